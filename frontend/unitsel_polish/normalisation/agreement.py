"""Chooses the form of a numeral that agrees with its noun."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, analyse
from unitsel_polish.morphology.forms import (
    ACC,
    ANIMATE,
    CASES,
    COLLECTIVE,
    FEMININE,
    GEN,
    MASCULINE,
    NEUTER,
    NOM,
    PERSONAL,
)
from unitsel_polish.normalisation.numbers.numerals import AGREEING, PLURAL_ONLY, counted_form
from unitsel_polish.normalisation.sentence import Sentence, governing, listed

_MOST_ADJECTIVES = 4
_LIKELY_GENDERS = (MASCULINE, FEMININE, ANIMATE, PERSONAL, NEUTER, COLLECTIVE)


class Head(NamedTuple):
    """The noun after a number, with the forms that its adjectives leave it."""

    forms: frozenset[Form] = frozenset()
    lemma: str = ""
    is_guessed: bool = False
    word: str = ""


def head_after(sentence: Sentence, index: int) -> Head:
    allowed: frozenset[Form] | None = None
    best = Head()
    for place in range(index + 1, index + 2 + _MOST_ADJECTIVES):
        if not sentence.joins(place - 1) and not (
            allowed and sentence.tokens[place - 1].punctuation == ","
        ):
            break
        word = sentence.word(place)
        if word in listed("operator"):
            break
        analysis = sentence.analysis(place)
        if "-" in word and word[-1].isalpha():
            # An acronym takes the endings of a masculine noun: "2 SMS-y".
            is_acronym = sentence.text(place)[:2].isupper()
            analysis = analyse("numer" * is_acronym + word.rpartition("-")[2])
        elif len(word) == 1 or (
            sentence.text(place).isupper() and analysis.is_guessed and len(word) < 5
        ):
            break
        noun = analysis.noun if allowed is None else analysis.noun & allowed
        if noun:
            best = Head(noun, analysis.lemma, analysis.is_guessed, word)
        adjective = analysis.adjective if allowed is None else analysis.adjective & allowed
        if adjective:
            allowed = adjective
            if not noun:  # it may stand for a noun: "5 rannych"
                best = Head(adjective, "", True, word)
        elif noun or not (
            analysis.classes == (PartOfSpeech.ADV,)
            or (allowed and word in governing("conjunction"))
        ):
            break
    return best


def cardinal_form(count: int, head: Head, cases: Iterable[str]) -> Form | None:
    """The first of `cases` in which `count` can stand before the noun, with its gender."""
    genders = [gender for gender in _LIKELY_GENDERS if any(f.gender == gender for f in head.forms)]
    for case in cases:
        for gender in genders:
            if counted_form(count, case, gender) in head.forms:
                return Form(case, gender)
            agreeing = Form(case, gender, True)
            if agreeing not in head.forms:
                continue
            if gender == PERSONAL and case == NOM and 2 <= count <= 4:
                return Form(case, AGREEING)
            if gender == COLLECTIVE and count == 1:
                return Form(case, PLURAL_ONLY)
            if gender == COLLECTIVE and counted_form(count, case, NEUTER).case == case:
                return Form(case, NEUTER)  # "z trzema dziećmi"
            if count % 1000 == 0 and case not in (NOM, ACC):
                return Form(case, gender)
    if head.is_guessed and 2 <= count % 10 <= 4 and Form(GEN, MASCULINE, True) in head.forms:
        # Only people are counted so in these cases: "dwóch kominiarzy".
        return next((Form(case, PERSONAL) for case in cases if case in (NOM, ACC)), None)
    return None


def pick(forms: Iterable[Form], cases: Sequence[str], only: bool = False) -> Form | None:
    """The form in the likeliest case, singular before plural. With `only`, in no other case."""
    order = [*cases, *CASES]
    return min(
        (form for form in forms if not only or form.case in cases),
        key=lambda form: (order.index(form.case), form.plural, _LIKELY_GENDERS.index(form.gender)),
        default=None,
    )


def singular(forms: Iterable[Form]) -> list[Form]:
    return [form for form in forms if not form.plural]
