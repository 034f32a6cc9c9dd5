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
_OWN_VOWEL, _FRENCH_SIGN = 2.0, 4.0  # nats
_NOUN_ENDINGS = ("a", "u", "em", "iem", "kiem", "owi", "ów", "om", "ami", "ach")
_LIKE_A_GENITIVE = re.compile("[aeiouy][bdfklmnprst]a$")
_SOFTENED = {"k": ["c"], "t": ["c"], "g": ["dz"], "ł": ["l"]}
# Not a drawn-out cry, nor a word with Polish or Czech letters at its start.
_POSSIBLE = re.compile(
    r"(?!.*(?:(.)\1\1|[čřšžě]))[^\Wąćęłńśźż\d_]{2}[^\W\d_]{1,28}(?:'\w+)?|[od]'\w+"
)


class Split(NamedTuple):
    stem: str
    ending: str
    cost: float
    softened: str = ""  # the stem's last letter, which the ending replaces: Oxfor|dzie


def respell_foreign(word: str, is_name: bool) -> tuple[str, Step] | None:
    """A lower-case word in Polish spelling, if it is foreign. `is_name` tells of a capital."""
    if not _may_be_foreign(word, is_name):
        return None
    is_declined = is_name and "'" not in word
    advantage, origin, split = _by_stem(word) if is_declined else _likeliest_origin(word, is_name)
    if not origin or (advantage < 0 and "'" not in word):
        return None
    spelling = inflected(_respelt(split.stem + split.softened, origin, split.ending), split)
    note = f"{split.stem}{split.softened} is taken for {origin}, and the word is read {spelling}"
    return spelling, Step("", (), note, f"foreign/{origin}")


def _may_be_foreign(word: str, is_name: bool) -> bool:
    if not (is_name or compiled("<faint-sign>").search(word)) or not _POSSIBLE.fullmatch(word):
        return False
    return not _is_native(word) and not compiled("<native-sign>").search(word)


def _by_stem(name: str) -> tuple[float, str, Split]:
    """A name is judged without its ending, so that it is the same in every case."""
    advantage, origin, split = _likeliest_origin(name, True)
    is_unknown, stem = analyse(name.capitalize()).is_guessed, split.stem + split.softened
    if split.ending in _NOUN_ENDINGS and not _is_native(stem):
        own = _likeliest_origin(stem, True)[0]
        is_close = advantage > -_OWN_VOWEL and not analyse(stem.capitalize()).is_guessed
        return own if is_unknown else max(own, advantage) if is_close else advantage, origin, split
    if is_unknown and advantage < _OWN_VOWEL and _LIKE_A_GENITIVE.search(name):
        advantage, origin, bare = _likeliest_origin(name[:-1], True)
        return -1 if bare.ending else advantage, origin, bare._replace(ending="a")
    return advantage, origin, split


def _likeliest_origin(word: str, is_name: bool) -> tuple[float, str, Split]:
    """The best foreign reading, and the nats by which it beats the Polish one and its margin."""
    is_faint = compiled("<faint-sign>").search(word)
    sign = 0 if compiled("<foreign-sign>").search(word) else 1 if is_faint else 2
    if (margin := _margins(word, is_name)[sign]) == _NEVER:
        return -_NEVER, "", Split("", "", 0)
    costs, readings = word_costs(word.replace("'", "")), []
    for split in splits(word):
        whole = split.stem + split.softened
        fits = costs[len(whole) - 1] if word.startswith(whole) else word_costs(whole)[-1]
        bonus = {"fr": _FRENCH_SIGN} if compiled("<french-sign>").search(whole) else {}
        readings += [
            (
                fits[ORIGINS.index(origin)] + rarity + split.cost - bonus.get(origin, 0),
                origin,
                split,
            )
            for origin, rarity in _RARITY.items()
        ]
    cost, origin, split = min(readings, default=(_NEVER, "", Split("", "", 0)))
    return costs[-1][0] - cost - margin, origin, split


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


def splits(word: str) -> Iterator[Split]:
    stem, apostrophe, ending = word.rpartition("'")
    if apostrophe and compiled("<ending>$").match(ending):
        yield Split(stem, ending, 0.0)
        return
    word = word.replace("'", "")
    for ending, cost, before, softened in _endings():
        stem = word.removesuffix(ending)
        fits = word.endswith(ending) and len(stem + softened) >= _SHORTEST_STEM
        if fits and compiled(f"(?:{before})$").search(stem) and not set(stem) & set("ąćęłńśźż"):
            yield Split(stem, ending, cost, softened)


def _respelt(stem: str, origin: str, ending: str) -> str:
    if origin == "en":
        head, stem = ("mak", stem[2:]) if stem.startswith("mc") else ("", stem)
        pieces = [head, *respell_english(stem)]
    else:
        pieces = ["".join(step.phones) for step in read_letters(stem, f"foreign/{origin}.txt")]
    if origin == "fr" and not ending:
        last = max((n for n, p in enumerate(pieces) if re.search("[aąeiouy]", p)), default=0)
        pieces[last] = re.sub("(?=[aąeiouy][^aąeiouy]*$)", '"', pieces[last], count=1)
    elif origin == "fr" and stem[-1] in "rstd" and "".join(pieces)[-1:] in "aeiouąn":
        pieces.append(stem[-1])  # an ending makes a silent consonant heard
    joined = re.sub(r"([^\W_])\|\1(?![zż])", r"\1", "|".join(filter(None, pieces)))
    joined = re.sub(r"(?<=[rscd])\|(?=[zż])|(?<=c)\|(?=h)", "'", joined).replace("|", "")
    joined = joined.replace('"', "", max(0, joined.count('"') - 1))
    return re.sub(r'((?<![csr])z|[sc])(?="?i)', r"\1'", joined)


def inflected(spelling: str, split: Split) -> str:
    said = tuple({"a": "aeo", "c": "k", "e": ""}.get(split.softened, split.softened))
    return with_ending(spelling[:-1] if spelling.endswith(said) else spelling, split.ending)
