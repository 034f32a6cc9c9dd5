"""Reads units of measure, and the other nouns that are abbreviated after a number."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import GEN, LOC, NOM
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.numbers.numerals import cardinal, counted_form
from unitsel_polish.normalisation.numbers.units import MeasureUnit, find_unit
from unitsel_polish.normalisation.numbers.written_numbers import Number
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, say
from unitsel_polish.text import Token


def unit(context: Context) -> list[Candidate]:
    """In the form that the number before it asks for."""
    number = context.sentence.chosen.get(context.index - 1)
    if not (number and number.next_form and context.as_unit):
        return []
    return _in_form(context, context.as_unit, number.next_form)


def lone_unit(context: Context) -> list[Candidate]:
    """After a number in words, or after none: "5 mln zł", "pół kg", "za kg"."""
    if not (found := find_unit(context.token.text)):
        return []
    case = context.government.cases[0]
    if context.has("prev=@few"):
        case, plural = NOM, True
    elif context.has("after_amount"):
        case, plural = GEN, not context.has("prev=@half")
    else:
        case, plural = (LOC, True) if context.has("prev=w|we") else (case, case == GEN)
    return _in_form(context, found, Form(case, found.gender, plural))


def _in_form(context: Context, found: MeasureUnit, form: Form) -> list[Candidate]:
    form = form._replace(gender=found.gender)
    words = say(context.token, found.words(form), PartOfSpeech.NOUN)
    return [Candidate(("measure",), lambda: words, 1, form, found.lemma)]


def has_hundredths(money: MeasureUnit, number: Number) -> bool:
    return bool(money.hundredth) and len(number.decimals) == 2


def say_money(
    tokens: Sequence[Token], link: list[str], number: Number, case: str, money: MeasureUnit
) -> list[SpokenWord]:
    """The unit is said in the middle of the number, so the two tokens share a span."""
    cents, small = int(number.decimals), MeasureUnit("money", money.hundredth)
    amounts = [(number.whole, money._replace(per=""))] if number.whole or not cents else []
    amounts += [(cents, small)] if cents else []
    spoken = [*link, "minus"] if number.is_negative else [*link]
    for place, (count, each) in enumerate(amounts):
        spoken += ["i"] if place else []
        spoken += cardinal(count, case, each.gender)
        spoken += each.words(counted_form(count, case, each.gender))
    first, last = tokens
    both = first._replace(span=(first.span[0], last.span[1]), punctuation=last.punctuation)
    return say(both, spoken + money.per.split())
