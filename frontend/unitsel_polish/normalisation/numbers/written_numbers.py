"""Parses numbers as they are written."""

import re
from functools import lru_cache
from typing import NamedTuple

from unitsel_polish.normalisation.numbers.numerals import MAX_DIGITS

_NUMBER = re.compile(
    r"(-)?(?:([1-9][0-9]{0,2}(?:[ .][0-9]{3})+|0|[1-9][0-9]*)(?:[,.]([0-9]+))?"
    r"|(?:([0-9]{1,3}) )?([0-9]{1,4})/([1-9][0-9]{0,3}))"
)
_ROMAN = re.compile("M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_DIGITS = dict(zip("IVXLCDM", (1, 5, 10, 50, 100, 500, 1000), strict=True))


class Number(NamedTuple):
    whole: int
    is_negative: bool = False
    decimals: str = ""
    fraction: tuple[int, int] | None = None

    @property
    def is_whole(self) -> bool:
        return not self.decimals and not self.fraction

    @property
    def is_natural(self) -> bool:
        return self.is_whole and not self.is_negative


@lru_cache(maxsize=1024)
def parse_number(text: str) -> Number | None:
    """A whole number, a decimal or a fraction; not a code such as "007"."""
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_DIGITS else None
    if not match:
        return None
    sign, whole, decimals, mixed, numerator, denominator = match.groups()
    if denominator:
        return Number(int(mixed or 0), bool(sign), "", (int(numerator), int(denominator)))
    return Number(int(whole.replace(" ", "").replace(".", "")), bool(sign), decimals or "")


@lru_cache(maxsize=1024)
def parse_roman(text: str) -> int | None:
    if not text or not _ROMAN.fullmatch(text):
        return None
    values = [_ROMAN_DIGITS[letter] for letter in text]
    pairs = zip(values, [*values[1:], 0], strict=True)
    return sum(-value if value < following else value for value, following in pairs)
