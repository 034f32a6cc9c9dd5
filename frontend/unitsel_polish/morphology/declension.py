"""Inflects adjectives and the nouns in our lists."""

from functools import cache

from unitsel_polish.morphology.forms import (
    ANIMATE,
    CASES,
    FEMININE,
    NEUTER,
    PERSONAL,
    Form,
    parse_forms,
)
from unitsel_polish.resources import read_rows

ADJECTIVE_FORMS = {
    ending: parse_forms(forms, groups=True)
    for ending, forms in read_rows("morphology/adjectives.tsv")
}
_ADJECTIVE_ENDINGS = {form: ending for ending, forms in ADJECTIVE_FORMS.items() for form in forms}


def inflect_adjective(lemma: str, form: Form) -> str:
    ending = _ADJECTIVE_ENDINGS.get(form)
    if ending is None:
        rows = read_rows("morphology/personal_plurals.tsv")
        return next(lemma.removesuffix(old) + new for old, new in rows if lemma.endswith(old))
    if lemma[-1] == "y" or (lemma[-2] in "kg" and ending in "aą"):
        return lemma[:-1] + ending
    return lemma + ending.removeprefix("y")


def decline(lemma: str, case: str, plural: bool = False) -> str:
    return _paradigm(lemma)[CASES.index(case) + len(CASES) * plural].partition("/")[0]


def gender_of(lemma: str) -> str:
    return _genders()[lemma].removesuffix("u")


def listed_noun(word: str) -> tuple[str, frozenset[Form]] | None:
    """The lemma of a noun in our lists, and the forms that are spelt like `word`."""
    for stem, lemma in _lemmas_by_start().get(word[:2], ()):
        if word.startswith(stem) and (forms := _spellings(lemma).get(word)):
            return lemma, forms
    return None


@cache
def _irregular() -> dict[str, tuple[str, list[str]]]:
    nouns = {}
    for gender, *numbers in read_rows("morphology/irregular_nouns.tsv"):
        forms = [
            form
            for each in numbers
            for form in ([""] * len(CASES) if each == "-" else each.split())
        ]
        nouns[next(filter(None, forms))] = gender, forms
    return nouns


@cache
def _genders() -> dict[str, str]:
    rows = read_rows("morphology/nouns.tsv")
    irregular = {lemma: gender for lemma, (gender, _) in _irregular().items()}
    return irregular | {lemma: gender for gender, lemmas in rows for lemma in lemmas.split()}


@cache
def _lemmas_by_start() -> dict[str, list[tuple[str, str]]]:
    """Lemmas with what all their forms begin with, so that few need declining."""
    index: dict[str, list[tuple[str, str]]] = {}
    for lemma in _genders():
        forms = _paradigm(lemma) if lemma in _irregular() or len(lemma) < 5 else [lemma]
        for start in {form[:2] for form in forms}:
            index.setdefault(start, []).append((start if len(forms) > 1 else lemma[:-3], lemma))
    return index


@cache
def _spellings(lemma: str) -> dict[str, frozenset[Form]]:
    found: dict[str, frozenset[Form]] = {}
    for place, variants in enumerate(_paradigm(lemma)):
        form = Form(CASES[place % len(CASES)], gender_of(lemma), place >= len(CASES))
        for spelling in variants.split("/"):
            found[spelling] = found.get(spelling, frozenset()) | {form}
    return found


@cache
def _endings() -> dict[tuple[str, str], list[str]]:
    return {
        (gender, end.strip("0")): [each.strip("0") for each in endings.split()]
        for gender, end, endings in read_rows("morphology/declension.tsv")
    }


@cache
def _paradigm(lemma: str) -> list[str]:
    """The six singular and six plural forms."""
    if lemma in _irregular():
        return _irregular()[lemma][1]
    return _regular(lemma, _genders()[lemma])


def decline_feminine(lemma: str) -> list[str]:
    """Every form of a regular feminine noun that need not be in our lists."""
    return _regular(lemma, FEMININE)


def _regular(lemma: str, kind: str) -> list[str]:
    gender = kind.removesuffix("u")
    stem, locative, plural, genitive_plural, *genitive = next(
        [lemma[:cut] + ending for ending in _endings()[group, lemma[cut:]]]
        for cut in range(len(lemma) + 1)
        for group in (gender, gender[0])
        if (group, lemma[cut:]) in _endings()
    )
    instrumental = stem + ("iem" if stem[-1] in "kg" else "em")
    if gender == FEMININE:
        accusative = stem + "ę" if lemma[-1] == "a" else lemma
        singular = [lemma, genitive[0], locative, accusative, stem + "ą", locative]
    elif gender == NEUTER:
        singular = [lemma, stem + "a", stem + "u", lemma, instrumental, locative]
    else:
        of = stem + ("u" if kind.endswith("u") else "a")
        accusative = of if gender in (PERSONAL, ANIMATE) else lemma
        singular = [lemma, of, stem + "owi", accusative, instrumental, locative]
    objects = genitive_plural if gender == PERSONAL else plural
    return [*singular, plural, genitive_plural, stem + "om", objects, stem + "ami", stem + "ach"]
