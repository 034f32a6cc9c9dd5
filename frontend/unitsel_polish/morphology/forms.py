"""Grammatical categories, named as in the data files and in the National Corpus of Polish."""

from typing import NamedTuple

from unitsel.utterance import PartOfSpeech

CASES = NOM, GEN, DAT, ACC, INST, LOC = "nom", "gen", "dat", "acc", "inst", "loc"
# COLLECTIVE is the neuter of nouns that are counted with dwoje, troje…
GENDERS = PERSONAL, ANIMATE, MASCULINE, FEMININE, NEUTER, COLLECTIVE = (
    "m1", "m2", "m3", "f", "n", "col",
)  # fmt: skip

_GENDER_GROUPS = {"m": GENDERS[:3], "n": GENDERS[4:], "x": GENDERS[1:], "*": GENDERS}


class Form(NamedTuple):
    case: str = NOM
    gender: str = MASCULINE
    plural: bool = False


class Analysis(NamedTuple):
    """Every reading of a word out of context."""

    classes: tuple[PartOfSpeech, ...] = ()  # the likeliest first
    noun: frozenset[Form] = frozenset()
    adjective: frozenset[Form] = frozenset()
    lemma: str = ""  # only of the nouns in our own lists
    is_guessed: bool = False


def parse_forms(text: str, groups: bool = False) -> frozenset[Form]:
    """Read "nom.sg.f gen.pl.m3". With `groups`, a gender may stand for several."""
    return frozenset(
        Form(case, each, number == "pl")
        for case, number, gender in (form.split(".") for form in text.split())
        for each in (_GENDER_GROUPS.get(gender, (gender,)) if groups else (gender,))
    )
