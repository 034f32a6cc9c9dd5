"""What a condition can ask of one token, as in `next=:verb`."""

import re
from collections.abc import Callable

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, analyse, closed_class
from unitsel_polish.morphology.forms import ACC, CASES, GEN, INST, LOC, PERSONAL
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS
from unitsel_polish.normalisation.context.government import PREPOSITIONS
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.normalisation.numbers.written_numbers import parse_roman
from unitsel_polish.text.tokens import BLANK, is_variable

Property = Callable[[Sentence, int], object]


def _may_be_person(sentence: Sentence, index: int) -> bool:
    text = sentence.text(index)
    analysis = analyse(text)
    is_man = any(form.gender == PERSONAL and not form.plural for form in analysis.noun)
    is_surname = analysis.adjective and re.search("[scz]k[iaą]", text)
    is_name = analysis.is_guessed or analysis.classes == (PartOfSpeech.PROPN,)
    return text[:1].isupper() and bool(is_man or is_surname or is_name)


def _is_term(sentence: Sentence, index: int) -> bool:
    """Whether it can stand beside an operator."""
    text = sentence.text(index)
    is_letter = len(text) == 1 and (text.isalpha() or text in BLANK + "²³√∞!⎸")
    is_measure = find_unit(text) and sentence.is_numeric(index - 1)
    return bool(is_letter or is_measure or is_variable(text) or sentence.is_numeric(index))


def _is_glued(sentence: Sentence, index: int) -> bool:
    """Whether no space stands before it."""
    if not index:
        return False
    earlier, token = sentence.tokens[index - 1 : index + 1]
    marks = len(earlier.punctuation + token.prepunctuation) + earlier.is_dotted
    return token.span[0] - earlier.span[1] <= marks


def _cases(sentence: Sentence, index: int) -> set[str]:
    return {form.case for form in sentence.analysis(index).noun}


def _is_means(sentence: Sentence, index: int) -> bool:
    """A noun that can only be instrumental."""
    is_noun = not sentence.analysis(index).adjective and index not in sentence.chosen
    return is_noun and _cases(sentence, index) & {INST, ACC} == {INST}


def _of_case(case: str) -> Property:
    return lambda s, at: case in _cases(s, at)


def _of_class(wanted: PartOfSpeech) -> Property:
    return lambda s, at: analyse(s.word(at)).classes[:1] == (wanted,)


def _of_unit(kind: str) -> Property:
    return lambda s, at: (unit := find_unit(s.text(at))) and unit.kind == kind


def _of_abbreviation(kind: str) -> Property:
    return lambda s, at: any(each.kind == kind for each in MEANINGS.get(s.word(at), ()))


PROPERTIES: dict[str, Property] = {
    "word": lambda s, at: s.text(at).isalpha() and len(s.text(at)) > 1,
    "lower": lambda s, at: s.text(at)[:1].islower(),
    "capital": lambda s, at: s.text(at)[:1].isupper(),
    "capitals": lambda s, at: s.text(at).isupper() and len(s.text(at)) > 1,
    "initial": lambda s, at: s.text(at).isupper() and len(s.text(at)) == 1,
    "dotted": lambda s, at: s.tokens[at].is_dotted,
    "opens_line": lambda s, at: s.tokens[at].opens_line,
    "joins": Sentence.joins,
    "glued": _is_glued,
    "numeric": Sentence.is_numeric,
    "natural": lambda s, at: s.natural(at) is not None,
    "fraction": lambda s, at: (number := s.number(at)) and number.fraction,
    "roman": lambda s, at: parse_roman(s.text(at)),
    "variable": lambda s, at: is_variable(s.text(at)),
    "term": _is_term,
    "element": lambda s, at: s.text(at) in listed("element"),
    "name": Sentence.is_name,
    "person": _may_be_person,
    "proper": lambda s, at: analyse(s.text(at)).classes == (PartOfSpeech.PROPN,),
    "guessed": lambda s, at: s.analysis(at).is_guessed,
    "function": lambda s, at: closed_class(s.word(at)),
    "preposition": lambda s, at: s.word(at) in PREPOSITIONS,
    "verb": Sentence.is_verb,
    "noun": lambda s, at: s.analysis(at).noun,
    "plural": lambda s, at: any(form.plural for form in s.analysis(at).noun),
    "many": lambda s, at: any(f.plural and f.case == GEN for f in s.analysis(at).noun),
    "means": _is_means,
    "place": lambda s, at: _cases(s, at) == {LOC} and not s.analysis(at).is_guessed,
    "attribute": lambda s, at: s.analysis(at).adjective,
    "masculine_attribute": lambda s, at: Form() in s.analysis(at).adjective,
    "unit": lambda s, at: find_unit(s.text(at)),
    "abbreviation": lambda s, at: s.word(at) in MEANINGS,
    **{case: _of_case(case) for case in CASES},
    **{name.lower(): _of_class(PartOfSpeech[name]) for name in ("ADJ", "ADV", "DET", "NUM")},
    **{kind: _of_unit(kind) for kind in ("money", "time", "distance", "share", "temperature")},
    **{kind: _of_abbreviation(kind) for kind in ("title", "direction")},
}
