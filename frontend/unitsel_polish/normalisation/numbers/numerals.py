"""Builds numerals from the tables of their forms."""

from typing import NamedTuple

from unitsel_polish.morphology import Form, inflect_adjective
from unitsel_polish.morphology.forms import (
    ACC,
    CASES,
    COLLECTIVE,
    DAT,
    FEMININE,
    GEN,
    INST,
    LOC,
    MASCULINE,
    NOM,
    PERSONAL,
)
from unitsel_polish.resources import read_rows

# In place of a gender: "dwaj chłopcy" beside "dwóch chłopców", and "jedne drzwi".
AGREEING = "agreeing"
PLURAL_ONLY = "plural"


class _Numeral(NamedTuple):
    nominative: str
    genitive: str
    instrumental: str
    ordinal: str
    prefix: str
    collective: str
    noun: str


_NUMERALS = {
    int(value): _Numeral(*forms) for value, *forms in read_rows("normalisation/cardinals.tsv")
}
_SPECIAL = {
    (int(value), case, gender): form
    for value, case, gender, form in read_rows("normalisation/special_numerals.tsv")
}
_SCALES = {int(power) // 3: name for power, name in read_rows("normalisation/scales.tsv")}
MAX_DIGITS = 3 * (max(_SCALES) + 1)
_COLLECTIVE_ENDINGS = {GEN: "ga", DAT: "gu", LOC: "gu", INST: "giem"}


def cardinal(number: int, case: str = NOM, gender: str = MASCULINE) -> list[str]:
    """The words for a number that is not negative and has at most `MAX_DIGITS` digits."""
    if number == 0:
        return [_form(0, case, MASCULINE)]
    if number == 1:
        return [_one(case, gender)]
    words: list[str] = []
    scale = 0
    while number:
        number, group = divmod(number, 1000)
        if scale == 0:
            words = _below_thousand(group, case, gender)
        elif group:
            count = [] if group == 1 else _below_thousand(group, case, MASCULINE)
            words = [*count, _scale(scale, counted_form(group, case, MASCULINE)), *words]
        scale += 1
    return words


def counted_form(count: int, case: str, gender: str) -> Form:
    """The form of a noun after a numeral: jeden kot, dwa koty, pięć kotów, pięciu kotom."""
    if count == 1:
        return Form(case, gender)
    is_few = 2 <= count % 10 <= 4 and not 12 <= count % 100 <= 14
    if count % 1000 == 0:
        agrees = False
    elif gender == COLLECTIVE:
        agrees = case in (DAT, LOC)
    else:
        agrees = case not in (NOM, ACC) or (is_few and gender != PERSONAL)
    return Form(case if agrees else GEN, gender, True)


def ordinal(number: int, form: Form) -> list[str]:
    """Only tens and units inflect, or else the last word: "tysiąc dziewięćsetny"."""
    if number % 100 or not number:
        inflected = number % 100
        lemmas = [_NUMERALS[value].ordinal for value in _values(inflected) or [0]]
    elif number % 1000:
        inflected = number % 1000
        lemmas = [_NUMERALS[inflected].ordinal]
    else:
        scale = next(scale for scale in _SCALES if number // 1000**scale % 1000)
        group = number // 1000**scale % 1000
        inflected = group * 1000**scale
        lemmas = [("" if group == 1 else prefix(group)) + _scale_adjective(scale)]
    head = cardinal(number - inflected) if number > inflected else []
    return head + [inflect_adjective(lemma, form) for lemma in lemmas]


def prefix(number: int) -> str:
    """The first part of a compound, for a number below a million: "dwudziestopięcio"."""
    thousands, rest = divmod(number, 1000)
    head = "" if not thousands else "tysiąc" if thousands == 1 else prefix(thousands) + "tysięczno"
    return head + "".join(_NUMERALS[value].prefix for value in _values(rest)) or "zero"


def number_noun(number: int) -> str | None:
    """The noun that names a number: "dwójka"."""
    return _NUMERALS[number].noun if number in _NUMERALS else None


def digit_by_digit(digits: str) -> list[str]:
    return [_NUMERALS[int(digit)].nominative for digit in digits]


def read_digits(digits: str) -> list[str]:
    """Leading zeros are said, and a number too large to have a name goes digit by digit."""
    significant = digits.lstrip("0")
    if not significant or len(significant) > MAX_DIGITS:
        return digit_by_digit(digits)
    return cardinal(0) * (len(digits) - len(significant)) + cardinal(int(significant))


def fraction(numerator: int, denominator: int, case: str = NOM) -> list[str]:
    """Both parts are feminine, as if counting "część": "dwie trzecie", "pięć ósmych"."""
    form = counted_form(numerator, case, FEMININE)
    if denominator == 0:
        return [*cardinal(numerator), "przez", "zero"]
    return cardinal(numerator, case, FEMININE) + ordinal(denominator, form)


def _one(case: str, gender: str) -> str:
    if gender == PLURAL_ONLY:
        return inflect_adjective("jedny", Form(case, COLLECTIVE, True))
    word = inflect_adjective("jedny", Form(case, gender))
    return {"jedny": "jeden", "jedne": "jedno"}.get(word, word)


def _scale(scale: int, form: Form) -> str:
    name = _SCALES[scale]
    if scale == 1:
        singular = ["", "a", "owi", "", "em", "u"]
        plural = ["e", "", "om", "e", "ami", "ach"]
        if form.plural and form.case == GEN:
            return "tysięcy"
    else:
        singular = ["", "a", "owi", "", "em", "zie" if name.endswith("d") else "ie"]
        plural = ["y", "ów", "om", "y", "ami", "ach"]
    return name + (plural if form.plural else singular)[CASES.index(form.case)]


def _scale_adjective(scale: int) -> str:
    return "tysięczny" if scale == 1 else _SCALES[scale] + "owy"


def _values(number: int) -> list[int]:
    rest = number % 100
    values = [number - rest, *([rest] if rest < 20 else [rest - rest % 10, rest % 10])]
    return [value for value in values if value]


def _below_thousand(number: int, case: str, gender: str) -> list[str]:
    values = _values(number)
    earlier = MASCULINE if gender == COLLECTIVE else gender
    return [_form(value, case, gender if value == values[-1] else earlier) for value in values]


def _form(value: int, case: str, gender: str) -> str:
    numeral = _NUMERALS[value]
    if gender == COLLECTIVE and numeral.collective != "-":
        ending = _COLLECTIVE_ENDINGS.get(case)
        return numeral.collective[:-1] + ending if ending else numeral.collective
    if special := _SPECIAL.get((value, case, gender)) or _SPECIAL.get((value, case, "*")):
        return special
    if case in (NOM, ACC) and gender != PERSONAL:
        return numeral.nominative
    return numeral.instrumental if case == INST else numeral.genitive
