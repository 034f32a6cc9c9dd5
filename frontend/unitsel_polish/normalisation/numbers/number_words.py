"""Says a whole number, a decimal or a fraction in a given form."""

from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import (
    ACC,
    FEMININE,
    MASCULINE,
    NOM,
)
from unitsel_polish.normalisation.numbers.numerals import (
    cardinal,
    fraction,
    read_digits,
)
from unitsel_polish.normalisation.numbers.written_numbers import Number

_LONGEST_NAMED_DECIMALS = 3
_LONGEST_DECIMALS = 30


def number_words(number: Number, form: Form, is_amount: bool = False) -> list[str]:
    sign = ["minus"] if number.is_negative else []
    whole, case = number.whole, form.case
    if number.is_whole:
        return sign + cardinal(whole, case, form.gender)
    gender = FEMININE if form.gender == FEMININE else MASCULINE
    is_half = number.decimals == "5" or number.fraction == (1, 2)
    if is_half and is_amount and whole <= 1:
        return [*sign, ["pół", "półtorej" if gender == FEMININE else "półtora"][whole]]
    head = cardinal(whole, case, gender)
    if is_half and whole and (is_amount or number.fraction):
        return [*sign, *head, "i", "pół"]
    if number.fraction:
        return sign + ([*head, "i"] if whole else []) + fraction(*number.fraction, case)
    digits = number.decimals.lstrip("0")
    if not 0 < len(digits) <= _LONGEST_NAMED_DECIMALS or len(number.decimals) > _LONGEST_DECIMALS:
        tail = number.decimals
        is_short = len(tail) <= _LONGEST_NAMED_DECIMALS
        spoken = read_digits(tail) if is_short else [w for d in tail for w in cardinal(int(d))]
        return [*sign, *head, "przecinek", *spoken]
    head = [*head, "i"] if whole or case in (NOM, ACC) else []
    return sign + head + fraction(int(digits), 10 ** len(number.decimals), case)
