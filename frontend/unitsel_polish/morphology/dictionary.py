"""Looks words up in Morfeusz, where it is installed."""

import threading
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology.forms import CASES, COLLECTIVE, NEUTER, Analysis, Form
from unitsel_polish.resources import read_rows

_LONGEST_WORD = 40
_CLASSES = {
    tag: PartOfSpeech[name]
    for name, tags in read_rows("morphology/dictionary_tags.tsv")
    for tag in tags.split()
}
_ORDER = list(dict.fromkeys(_CLASSES.values()))
_RARE_LABELS = ("daw.", "przest.", "rzad.", "gwar.", "arch.", "pot.", "reg.", "środ.")
_COMMON_NOUN = "nazwa_pospolita"
_LOCK = threading.Lock()  # an analyser holds state, and so do the tables behind its tags


class _Reading(NamedTuple):
    rarity: int
    is_name: bool
    part_of_speech: PartOfSpeech
    forms: frozenset[Form]


@cache
def _morfeusz() -> Any:
    try:
        import morfeusz2

        # The wrapped object gives tags as numbers, which is several times faster.
        return morfeusz2.Morfeusz(generate=False, praet="composite")._morfeusz_obj
    except (ImportError, OSError, RuntimeError, AttributeError):
        return None


def is_installed() -> bool:
    with _LOCK:
        return _morfeusz() is not None


def look_up(word: str) -> Analysis | None:
    if len(word) > _LONGEST_WORD or not word.isalpha():
        return None
    with _LOCK:
        morfeusz = _morfeusz()
        if not morfeusz:
            return None
        # A word cut into segments ("gdzie|ś") is described by its first.
        tags = [
            (each.tagId, each.nameId, each.labelsId)
            for each in morfeusz.analyse(word)
            if each.startNode == 0
        ]
        return _combine(tuple(tags), word[0].isupper())


@lru_cache(maxsize=4096)
def _combine(tags: tuple[tuple[int, int, int], ...], is_capitalized: bool) -> Analysis | None:
    readings = [reading for tag in tags if (reading := _reading(*tag))]
    common = [reading for reading in readings if not reading.is_name]
    readings = common or readings
    if not readings:
        return None
    usual = min(reading.rarity for reading in readings)
    forms: dict[PartOfSpeech, frozenset[Form]] = {}
    for rarity, _, part_of_speech, more in readings:
        if rarity == usual:
            forms[part_of_speech] = forms.get(part_of_speech, frozenset()) | more
    classes = sorted(forms, key=_ORDER.index)
    return Analysis(
        (PartOfSpeech.PROPN,) if is_capitalized and not common else tuple(classes),
        forms.get(PartOfSpeech.NOUN, frozenset()),
        forms.get(PartOfSpeech.ADJ, frozenset()),
    )


@lru_cache(maxsize=4096)
def _reading(tag_id: int, name_id: int, labels_id: int) -> _Reading | None:
    tables = _morfeusz().getIdResolver()
    names, labels = tables.getName(name_id), tables.getLabelsAsUnicode(labels_id)
    kind, *fields = tables.getTag(tag_id).split(":")
    if kind in ("impt", "pred", "cond"):
        return _Reading(int(kind == "impt"), False, PartOfSpeech.VERB, frozenset())
    if kind not in _CLASSES:
        return None
    forms: frozenset[Form] = frozenset()
    if kind in ("subst", "ger", "adj", "ppas", "pact"):
        numbers, cases, genders = fields[:3]
        if NEUTER in genders.split(".") and kind != "ger":
            if kind != "subst":
                genders += f".{COLLECTIVE}"
            elif fields[-1] in ("col", "pt"):
                genders = COLLECTIVE
        if not (forms := _forms(numbers, cases, genders)):
            return None
    is_rare = any(rare in labels for rare in _RARE_LABELS)
    is_indeclinable = kind == "subst" and len(forms) >= 2 * len(CASES)
    is_name = bool(names) and _COMMON_NOUN not in names
    return _Reading(2 * (is_rare or is_indeclinable), is_name, _CLASSES[kind], forms)


@cache
def _forms(numbers: str, cases: str, genders: str) -> frozenset[Form]:
    """Each argument lists its values with dots between them."""
    return frozenset(
        Form(case, gender, number == "pl")
        for case, gender, number in product(
            *(each.split(".") for each in (cases, genders, numbers))
        )
        if case in CASES
    )
