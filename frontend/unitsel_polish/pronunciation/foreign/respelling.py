"""Parts a foreign stem from its Polish ending, and respells the stem by its language's rules."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import analyse
from unitsel_polish.morphology.analyser import has_dictionary
from unitsel_polish.pronunciation.foreign.english import respell_english
from unitsel_polish.pronunciation.foreign.origins import ORIGINS, word_costs
from unitsel_polish.pronunciation.letters import Step, read_letters
from unitsel_polish.pronunciation.morphemes import with_ending
from unitsel_polish.pronunciation.tables import compiled, rows

_SHORTEST_STEM = 3
# Nats against each language, beside English.
_RARITY = {"en": 0.0, "de": 0.7, "fr": 1.5, "it": 0.7, "es": 0.7, "other": 0.7}
# Nats by which a foreign reading must beat the Polish one: with a sure sign of a foreign word,
# with a faint one, and with none.
_NEVER = float("inf")
_NAME, _KNOWN_NAME, _WORD_AS_NAME = (-2.0, -0.5, 2.0), (-0.5, 3.5, 6.0), (1.0, 4.5, 7.0)
_WORD, _KNOWN_WORD = (2.0, 9.0, _NEVER), (2.5, _NEVER, _NEVER)
_SOFTENED = {"k": ["c"], "t": ["c"], "g": ["dz"], "ł": ["l"]}
# Not a drawn-out cry, nor a word with Polish or Czech letters at its start.
_POSSIBLE = re.compile(
    r"(?!.*(?:(.)\1\1|[čřšžě]))[^\Wąćęłńśźż\d_]{2}[^\W\d_]{1,28}(?:'\w+)?|[od]'\w+"
)


class _Split(NamedTuple):
    stem: str
    ending: str
    cost: float
    softened: str = ""  # the stem's last letter, which the ending replaces: Oxfor|dzie


def respell_foreign(word: str, is_name: bool) -> tuple[str, Step] | None:
    """A lower-case word in Polish spelling, if it is foreign. `is_name` tells of a capital."""
    is_faint = compiled("<faint-sign>").search(word)
    if not (is_name or is_faint) or not _POSSIBLE.fullmatch(word) or _is_native(word):
        return None
    sign = 0 if compiled("<foreign-sign>").search(word) else 1 if is_faint else 2
    if (margin := _margins(word, is_name)[sign]) == _NEVER:
        return None
    costs, readings = word_costs(word.replace("'", "")), []
    for split in _splits(word):
        whole = split.stem + split.softened
        fits = costs[len(whole) - 1] if word.startswith(whole) else word_costs(whole)[-1]
        readings += [
            (fits[ORIGINS.index(origin)] + rarity + split.cost, origin, split)
            for origin, rarity in _RARITY.items()
        ]
    cost, origin, split = min(readings, default=(_NEVER, "", _Split("", "", 0)))
    if not origin or (cost + margin > costs[-1][0] and "'" not in word):
        return None
    spelling = _inflected(_respelt(split.stem + split.softened, origin, split.ending), split)
    note = f"{split.stem}{split.softened} is taken for {origin}, and the word is read {spelling}"
    return spelling, Step("", (), note, f"foreign/{origin}")


@cache
def _native_stems() -> frozenset[str]:
    """With the changes that an ending brings: Jacka, Monice, Robercie."""
    stems = set()
    for name in (name for _, names in rows("foreign/native_names.txt") for name in names):
        stem = re.sub("[aeoy]$", "", re.sub("ek$", "k", name))
        stems |= {name, stem, *(stem[:-1] + soft for soft in _SOFTENED.get(stem[-1], ()))}
    return frozenset(stems)


def _is_native(word: str) -> bool:
    ending = compiled("(?:<ending>)?$")
    cuts = range(max(1, len(word) - 4), len(word) + 1)
    return any(word[:cut] in _native_stems() and ending.match(word, cut) for cut in cuts)


def _margins(word: str, is_name: bool) -> tuple[float, float, float]:
    analysis = analyse(word.capitalize() if is_name else word)
    if analysis.is_guessed and not has_dictionary():
        return _KNOWN_NAME if is_name else _KNOWN_WORD
    if analysis.is_guessed or not is_name:
        return _NAME if is_name else _WORD if analysis.is_guessed else _KNOWN_WORD
    return _KNOWN_NAME if analysis.classes == (PartOfSpeech.PROPN,) else _WORD_AS_NAME


@cache
def _endings() -> list[tuple[str, float, str, str]]:
    return [
        (ending.strip("-"), float(cost), before, softened.strip("-"))
        for _, (cost, before, softened, *endings) in rows("foreign/endings.txt")
        for ending in endings
    ]


def _splits(word: str) -> Iterator[_Split]:
    stem, apostrophe, ending = word.rpartition("'")
    if apostrophe and compiled("<ending>$").match(ending):
        yield _Split(stem, ending, 0.0)
        return
    word = word.replace("'", "")
    for ending, cost, before, softened in _endings():
        stem = word.removesuffix(ending)
        fits = word.endswith(ending) and len(stem + softened) >= _SHORTEST_STEM
        if fits and compiled(f"(?:{before})$").search(stem) and not set(stem) & set("ąćęłńśźż"):
            yield _Split(stem, ending, cost, softened)


def _respelt(stem: str, origin: str, ending: str) -> str:
    if origin == "en":
        head, stem = ("mak", stem[2:]) if stem.startswith("mc") else ("", stem)
        pieces = [head, *respell_english(stem)]
    else:
        pieces = ["".join(step.phones) for step in read_letters(stem, f"foreign/{origin}.txt")]
    if origin == "fr" and not ending:
        last = max((n for n, p in enumerate(pieces) if re.search("[aąeiouy]", p)), default=0)
        pieces[last] = re.sub("(?=[aąeiouy][^aąeiouy]*$)", '"', pieces[last], count=1)
    elif origin == "fr" and stem[-1] in "rstd" and "".join(pieces)[-1:] in "aeiouą":
        pieces.append(stem[-1])  # an ending makes a silent consonant heard
    joined = re.sub(r"([^\W_])\|\1(?![zż])", r"\1", "|".join(filter(None, pieces)))
    joined = re.sub(r"(?<=[rscd])\|(?=[zż])|(?<=c)\|(?=h)", "'", joined).replace("|", "")
    joined = joined.replace('"', "", max(0, joined.count('"') - 1))
    return re.sub(r'((?<![csr])z|[sc])(?="?i)', r"\1'", joined)


def _inflected(spelling: str, split: _Split) -> str:
    said = tuple("aeo" if split.softened == "a" else split.softened)
    return with_ending(spelling[:-1] if spelling.endswith(said) else spelling, split.ending)
