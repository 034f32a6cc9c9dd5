"""Numbers as words, through the Unicode CLDR's rules in the package unicode-rbnf."""

import re
from functools import cache
from typing import Any

from unitsel_english.resources import members, read_rows

_NUMBER = re.compile(r"([-−]?)([$£€]?)([0-9][-0-9,.:/]*)(st|nd|rd|th|'?s)?")
_MOST_DIGITS = 15


@cache
def symbols(kind: str) -> dict[str, list[str]]:
    return {row[1]: row[2:] for row in read_rows("symbols.tsv") if row[0] == kind}


def read_number(written: str, earlier: list[str], following: str) -> str | None:
    """None if it is no number. `earlier` are the tokens before it, in lower case."""
    if not (match := _NUMBER.fullmatch(written)):
        return None
    sign, currency, digits, ending = match.groups()
    plain, previous = digits.replace(",", ""), earlier[-1] if earlier else ""
    is_year = len(digits) == 4 and digits.isdigit() and "1100" <= digits < "2100"
    if currency:
        said = _money(plain, *symbols("currency")[currency])
    elif not plain.isdigit():
        said = _compound(plain)
    elif ending in ("s", "'s"):
        said = re.sub("y$", "ie", spell(plain, "numbering-year" if is_year else "numbering")) + "s"
    elif ending or (previous in members("months") and len(plain) < 3 and 0 < int(plain) < 32):
        said = spell(plain, "ordinal")
    else:
        is_dated = previous in members("before-year") or members("months") & set(earlier[-2:])
        is_year = is_year and bool(is_dated or not following) and following not in symbols("unit")
        said = spell(plain, "numbering-year" if is_year else "numbering")
    return ("minus " if sign else "") + said


def spell(digits: str, rules: str = "numbering") -> str:
    """A code, which starts with 0 or is very long, is read digit by digit."""
    if len(digits) > _MOST_DIGITS or (len(digits) > 1 and digits[0] == "0"):
        return " ".join(map(spell, digits))
    text: str = _engine().format_number(int(digits), ruleset_names=[f"spellout-{rules}"]).text
    return text.replace("-", " ").replace(",", "")


def _compound(written: str) -> str:
    if fraction := re.fullmatch(r"([1-9][0-9]?)/([2-9]|[1-9][0-9]{1,2})", written):
        above, below = fraction.groups()
        one, many = {"2": ("half", "halves"), "4": ("quarter", "quarters")}.get(
            below, (spell(below, "ordinal"), spell(below, "ordinal") + "s")
        )
        return f"{spell(above)} {one if above == '1' else many}"
    if decimal := re.fullmatch(r"([0-9]+)\.([0-9]+)", written):
        return " ".join([spell(decimal[1]), "point", *map(spell, decimal[2])])
    parts = re.split("[-.:/]", written)
    return (" point " if "." in written else " ").join(map(spell, filter(None, parts)))


def _money(amount: str, one: str, many: str, hundredth: str, hundredths: str) -> str:
    if not (match := re.fullmatch(r"([0-9]+)(?:\.([0-9]{2}))?", amount)):
        return f"{_compound(amount)} {many}"
    whole, cents = match[1], (match[2] or "").lstrip("0")
    parts = [f"{spell(whole)} {one if whole == '1' else many}"] if whole != "0" or not cents else []
    if cents:
        parts.append(f"{spell(cents)} {hundredth if cents == '1' else hundredths}")
    return " ".join(parts)


@cache
def _engine() -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language("en")
