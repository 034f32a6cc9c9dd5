"""Reads days, years and decades."""

import re
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import ACC, GEN, INST, LOC, MASCULINE
from unitsel_polish.normalisation.calendar.points import in_cases
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.numbers.numerals import cardinal, ordinal
from unitsel_polish.normalisation.numbers.written_numbers import parse_roman
from unitsel_polish.normalisation.reading import Candidate, only, say
from unitsel_polish.resources import read_rows

_MONTH_FORMS = read_rows("normalisation/months.tsv")
MONTHS = [forms[1] for forms in _MONTH_FORMS]
_DAY_FIRST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2}|[IVX]{1,4})(?:\2([0-9]{4}|[0-9]{2}))?")
_YEAR_FIRST = re.compile(r"([0-9]{4})([./-])([0-9]{2})\2([0-9]{2})")
_SEASON = re.compile(r"((?:1[0-9]|20)[0-9]{2})/([0-9]{2}|[0-9]{4})")


def parse_date(text: str) -> tuple[int, int, int | None] | None:
    """Day, month and year."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = match.groups()
    elif match := _DAY_FIRST.fullmatch(text):
        day, mark, month, year = match.groups()
        is_short = len(year or "") < 4 and month.isdigit()
        if is_short and (len(month) < 2 or mark == "-" or (mark == "/" and not year)):
            return None
    else:
        return None
    number = int(month) if month.isdigit() else parse_roman(month) or 0
    if not (1 <= int(day) <= 31 and 1 <= number <= 12):
        return None
    return int(day), number, int(year) if year else None


def date_words(day: int | None, month: int | None, year: int | None, case: str) -> list[str]:
    words = ordinal(day, Form(case)) if day else []
    if month:
        words.append(_MONTH_FORMS[month - 1][1 if day else {GEN: 1, INST: 2, LOC: 3}.get(case, 0)])
    return words + ([] if year is None else ordinal(year, Form(GEN if words else case)))


def date(context: Context) -> list[Candidate]:
    fields = parse_date(context.token.text)
    return in_cases(context, "of_day", MASCULINE, partial(date_words, *fields)) if fields else []


def day(context: Context) -> list[Candidate]:
    words = partial(date_words, int(context.token.text), None, None)
    return in_cases(context, "of_day", MASCULINE, words)


def month(context: Context) -> list[Candidate]:
    """The month in "3 V 1791"."""
    name = MONTHS[(parse_roman(context.token.text) or 0) - 1]
    return [Candidate(("of_month",), partial(say, context.token, [name], PartOfSpeech.NOUN))]


def year(context: Context) -> list[Candidate]:
    words = partial(date_words, None, None, int(context.token.text))
    return in_cases(context, "of_year", MASCULINE, words)


def decade(context: Context) -> list[Candidate]:
    case = {"lat": GEN, "latach": LOC, "latami": INST}.get(context.word_at(context.before), ACC)
    words = ordinal(int(context.token.text), Form(case, MASCULINE, True))
    return [Candidate(("of_decade",), partial(say, context.token, words, PartOfSpeech.ADJ))]


def is_season(text: str) -> bool:
    return bool((years := _SEASON.fullmatch(text)) and (int(years[2]) - int(years[1])) % 100 == 1)


def season(context: Context) -> list[Candidate]:
    first, second = map(int, context.token.text.split("/"))
    return only(say(context.token, [*cardinal(first), "na", *cardinal(second)], PartOfSpeech.NUM))
