"""Finds the noun after a number, and the forms in which a number can stand with it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Analysis, Form, analyse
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
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.normalisation.numbers.numerals import AGREEING, PLURAL_ONLY, counted_form

_MOST_ADJECTIVES = 4
_LIKELY_GENDERS = (
    MASCULINE,
    FEMININE,
    ANIMATE,
    PERSONAL,
    NEUTER,
    COLLECTIVE,
    AGREEING,
    PLURAL_ONLY,
)


class Head(NamedTuple):
    """A noun, with the forms that its adjectives leave it."""

    forms: frozenset[Form] = frozenset()
    place: int | None = None
    is_guessed: bool = False


def head_after(sentence: Sentence, index: int) -> Head:
    allowed: frozenset[Form] | None = None
    best = Head()
    for place in range(index + 1, index + 2 + _MOST_ADJECTIVES):
        earlier, analysis = sentence.tokens[place - 1], _as_head(sentence, place)
        is_listed = earlier.punctuation == "," and (
            allowed or (earlier.is_dotted and analysis.adjective)
        )
        if not (sentence.joins(place - 1) or is_listed):
            break
        noun = analysis.noun if allowed is None else analysis.noun & allowed
        adjective = analysis.adjective if allowed is None else analysis.adjective & allowed
        if noun:
            best = Head(_without_doubtful_collectives(noun), place, analysis.is_guessed)
        elif adjective:  # it may stand for a noun: "5 rannych"
            best = Head(_without_doubtful_collectives(adjective), place, True)
        if adjective:
            allowed = adjective
        elif noun:
            return best
        elif not _may_intervene(sentence, place, after_adjective=bool(allowed)):
            break
    return _past_participle(sentence, best) if allowed and best.is_guessed else best


def _may_intervene(sentence: Sentence, place: int, after_adjective: bool) -> bool:
    word, following = sentence.word(place), sentence.word(place + 1)
    if word in listed("parenthetic") or (word, following) == ("z", "kolei"):
        return True
    is_link = after_adjective and word in listed("conjunction")
    return is_link or sentence.analysis(place).classes == (PartOfSpeech.ADV,)


def _past_participle(sentence: Sentence, adjective: Head) -> Head:
    """The noun of "2 stojące w kącie szafy"."""
    start = adjective.place or 0
    for place in range(start + 3, start + 2 + _MOST_ADJECTIVES):
        if not all(map(sentence.joins, range(start, place))) or sentence.is_verb(place - 1):
            break
        is_free = sentence.analysis(place - 1).classes != (PartOfSpeech.ADP,)
        if is_free and (forms := sentence.analysis(place).noun & adjective.forms):
            return Head(forms, place, sentence.analysis(place).is_guessed)
    return adjective


def _without_doubtful_collectives(forms: frozenset[Form]) -> frozenset[Form]:
    return frozenset(form for form in forms if form.gender != COLLECTIVE) or forms


def _as_head(sentence: Sentence, place: int) -> Analysis:
    text, word, analysis = sentence.text(place), sentence.word(place), sentence.analysis(place)
    if "-" in word and word[-1].isalpha():
        ending = word.rpartition("-")[2]
        # An acronym takes the endings of a masculine noun: "2 SMS-y".
        return analyse(f"numer{ending}" if text[:2].isupper() else ending)
    is_acronym = text.isupper() and analysis.is_guessed and len(word) < 5
    is_no_noun = word in listed("operator") or word in listed("parenthetic")
    return Analysis() if len(word) == 1 or is_acronym or is_no_noun else analysis


@lru_cache(maxsize=4096)
def counting_forms(count: int, nouns: frozenset[Form], is_guessed: bool = False) -> frozenset[Form]:
    """The cases and genders in which `count` can count a noun that has one of these forms."""
    found = {
        form
        for gender in {noun.gender for noun in nouns}
        for case in CASES
        if (form := _counting_form(count, nouns, case, gender))
    }
    if is_guessed and 2 <= count % 10 <= 4 and Form(GEN, MASCULINE, True) in nouns:
        # Only people are counted so in these cases: "dwóch kominiarzy".
        found |= {Form(NOM, PERSONAL), Form(ACC, PERSONAL)}
    return frozenset(found)


def _counting_form(count: int, nouns: frozenset[Form], case: str, gender: str) -> Form | None:
    if counted_form(count, case, gender) in nouns:
        return Form(case, gender)
    if Form(case, gender, True) not in nouns:
        return None
    if gender == PERSONAL and case == NOM and 2 <= count <= 4:
        return Form(case, AGREEING)
    if gender == COLLECTIVE and count == 1:
        return Form(case, PLURAL_ONLY)
    if gender == COLLECTIVE and counted_form(count, case, NEUTER).case == case:
        return Form(case, NEUTER)  # "z trzema dziećmi"
    return Form(case, gender) if count % 1000 == 0 and case not in (NOM, ACC) else None


def pick(forms: Iterable[Form], cases: Sequence[str], only: bool = False) -> Form | None:
    """The form in the likeliest case, singular before plural. With `only`, in no other case."""
    fitting = (form for form in forms if not only or form.case in cases)
    return min(fitting, key=partial(plainness, cases=cases), default=None)


def plainness(form: Form, cases: Sequence[str] = ()) -> tuple[int, bool, int]:
    """A key that sorts the likelier forms first."""
    return [*cases, *CASES].index(form.case), form.plural, _LIKELY_GENDERS.index(form.gender)


def singular(forms: Iterable[Form]) -> list[Form]:
    return [form for form in forms if not form.plural]
