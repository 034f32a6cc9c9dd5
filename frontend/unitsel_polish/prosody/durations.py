"""Durations of phones and pauses by the rules of data/prosody/durations.yaml."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from unitsel.phones import SILENCE
from unitsel.utterance import Accent, Pause, Phrase, Stress, Syllable, Utterance, Word
from unitsel_polish import resources

_FILE = "prosody/durations.yaml"
_LONGEST_CLUSTER, _LONGEST_FOOT = 4, 5


class Context(NamedTuple):
    """What a rule may ask about a phone. The data file explains each field."""

    phone: str
    before: str
    after: str
    word_edge: bool
    repeats: bool
    same_place: bool
    cluster: int
    status: str
    is_last: bool
    foot: int


class DurationRule(NamedTuple):
    factor: str
    conditions: tuple[tuple[int, frozenset[Any]], ...]  # a field of Context, and its values
    add: float
    times: float


def durations(utterance: Utterance) -> list[float]:
    """Seconds for each phone, and for the pause after each word that has one."""
    phones = iter(contexts(utterance))
    milliseconds = []
    for word in utterance.words:
        milliseconds += [_duration(next(phones)) for _ in word.phones]
        if word.pause:
            milliseconds.append(_pause(word))
    return [each / 1000 for each in milliseconds]


def rules_for(context: Context) -> list[DurationRule]:
    return [
        rule
        for rule in _rules(context.phone)
        if all(context[field] in values for field, values in rule.conditions)
    ]


def contexts(utterance: Utterance) -> Iterator[Context]:
    phone_set = resources.phone_set()
    symbols = [SILENCE]
    places = []  # of each phone: its index in `symbols`, whether it opens a word, its syllable
    for phrase in utterance.phrases:
        roles = _roles(phrase)
        for word in phrase.words:
            first = len(symbols)
            for syllable in word.syllables:
                role = next(roles)
                for symbol in syllable.phones:
                    places.append((len(symbols), len(symbols) == first, role))
                    symbols.append(symbol)
            if word.pause:
                symbols.append(SILENCE)
    symbols.append(SILENCE)

    clusters = []
    for is_consonant, run in groupby(symbols, lambda s: s != SILENCE and not phone_set[s].is_vowel):
        size = len(list(run))
        clusters += [min(size, _LONGEST_CLUSTER) * is_consonant] * size
    for index, word_edge, role in places:
        before, symbol, after = symbols[index - 1 : index + 2]
        same_place = phone_set[before].place == phone_set[symbol].place
        cluster = clusters[index] or clusters[index + 1]
        yield Context(
            symbol, before, after, word_edge, before == symbol, same_place, cluster, *role
        )


def _roles(phrase: Phrase) -> Iterator[tuple[str, bool, int]]:
    """For each syllable: its status, whether it is last, and the length of its foot."""
    syllables = [syllable for word in phrase.words for syllable in word.syllables]
    last = {len(syllables) - 1}
    count = 0
    for word in phrase.words:
        count += len(word.syllables)
        if word.pause:
            last.add(count - 1)
    nucleus = max((i for i, syllable in enumerate(syllables) if syllable.accent), default=-1)
    heads = [i for i, s in enumerate(syllables) if s.accent or s.stress == Stress.PRIMARY]
    for start, stop in zip([0, *heads], [*heads, len(syllables)], strict=True):
        foot = min(max(_vowel_count(syllables[start:stop]), 1), _LONGEST_FOOT)
        for index in range(start, stop):
            if syllables[index].accent:
                is_strong = index == nucleus or syllables[index].accent == Accent.EMPHATIC
                status = "nuclear" if is_strong else "accented"
            elif start in heads:
                status = "stressed" if index == start else "unstressed"
            else:
                status = "anacrusis"
            yield status, index in last, foot


def _vowel_count(syllables: Sequence[Syllable]) -> int:
    phone_set = resources.phone_set()
    return sum(phone_set[phone].is_vowel for syllable in syllables for phone in syllable.phones)


@lru_cache(maxsize=1 << 14)
def _duration(context: Context) -> float:
    milliseconds, least = resources.read_yaml(_FILE)["phones"][context.phone]
    for rule in rules_for(context):
        milliseconds = milliseconds * rule.times + rule.add
    return float(max(milliseconds, least))


def _pause(word: Word) -> float:
    pauses = resources.read_yaml(_FILE)["pauses"]
    usual = pauses["weights"][word.pause.name.lower()]
    marks = word.punctuation.replace("...", "…") if word.pause > Pause.LIGHT else ""
    marked = next((length for mark, length in pauses["marks"].items() if mark in marks), usual)
    return float(max(marked, usual))


@cache
def _rules(phone: str) -> list[DurationRule]:
    return [
        DurationRule(
            row["factor"],
            tuple(
                (Context._fields.index(name), _values(name, value))
                for name, value in row.items()
                if name not in ("factor", "phone", "add", "times")
            ),
            row.get("add", 0),
            row.get("times", 1),
        )
        for row in resources.read_yaml(_FILE)["rules"]
        if phone in _members(row["phone"])
    ]


def _values(field: str, value: Any) -> frozenset[Any]:
    if field in ("before", "after"):
        return _members(value)
    if isinstance(value, str):
        return frozenset(int(word) if word.isdigit() else word for word in value.split())
    return frozenset([value])


@cache
def _members(names: str) -> frozenset[str]:
    classes = resources.read_yaml(_FILE)["classes"]
    return frozenset[str]().union(
        *(
            _members(classes[name]) if name in classes else {resources.phone_set()[name].symbol}
            for name in names.split()
        )
    )
