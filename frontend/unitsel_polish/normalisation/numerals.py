"""Builds numerals from the tables of their forms."""

from enum import Enum

from unitsel_polish.resources import read_rows


class Case(Enum):
    NOMINATIVE = "nom"


class Gender(Enum):
    MASCULINE = "m3"


_FORMS = {
    (int(value), case, gender): form
    for value, case, gender, form in read_rows("normalisation/cardinals.tsv")
}
_SCALES = {
    (int(power) // 3, case): forms for power, case, *forms in read_rows("normalisation/scales.tsv")
}
MAX_DIGITS = 3 * (max(scale for scale, _ in _SCALES) + 1)


def cardinal(
    number: int, case: Case = Case.NOMINATIVE, gender: Gender = Gender.MASCULINE
) -> list[str]:
    """The words for a number that is not negative and has at most `MAX_DIGITS` digits."""
    if number == 0:
        return [_form(0, case, gender)]
    words: list[str] = []
    scale = 0
    while number:
        number, group = divmod(number, 1000)
        if scale == 0:
            words = _below_thousand(group, case, gender)
        elif group:
            count = [] if group == 1 else _below_thousand(group, case, Gender.MASCULINE)
            words = [*count, agreeing(group, *_SCALES[scale, case.value]), *words]
        scale += 1
    return words


def agreeing(count: int, one: str, few: str, many: str) -> str:
    """The form of a noun that goes with `count`: tysiąc, dwa tysiące, pięć tysięcy."""
    if count == 1:
        return one
    return few if 2 <= count % 10 <= 4 and not 12 <= count % 100 <= 14 else many


def _below_thousand(number: int, case: Case, gender: Gender) -> list[str]:
    rest = number % 100
    values = [number - rest, *([rest] if rest < 20 else [rest - rest % 10, rest % 10])]
    return [_form(value, case, gender) for value in values if value]


def _form(value: int, case: Case, gender: Gender) -> str:
    return _FORMS.get((value, case.value, gender.value)) or _FORMS[value, case.value, "*"]
