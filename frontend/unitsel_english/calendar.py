"""Dates and times of day, in the American order."""

import datetime
import re

from unitsel_english.numbers import spell
from unitsel_english.resources import members, read_rows

_DATES = (
    r"(?P<year>[0-9]{4})([-/.])(?P<month>[0-9]{2})\2(?P<day>[0-9]{2})",
    r"(?P<month>[0-9]{1,2})/(?P<day>[0-9]{1,2})/(?P<year>[0-9]{4}|[0-9]{2})",
    r"(?P<day>[0-9]{1,2})([/.])(?P<month>[0-9]{1,2})\2(?P<year>[0-9]{4})",
    r"(?P<day>[0-9]{1,2})/(?P<month>[0-9]{1,2})/(?P<year>[0-9]{2})",
)
_TIME = re.compile(r"([01]?[0-9]|2[0-4])([:.])([0-5][0-9])(?::([0-5][0-9]))?")
_HALVES = ("am", "pm", "a.m", "p.m")
_MONTHS = next(row[1] for row in read_rows("word_lists.tsv") if row[0] == "months").split()


def read_calendar(written: str, earlier: list[str], following: str) -> str | None:
    """None if it is no date or time. `earlier` are the tokens before it, in lower case."""
    if not written[:1].isdigit():
        return None
    return _date(written, earlier, following) or _time(written, following)


def _date(written: str, earlier: list[str], following: str) -> str | None:
    """A date in digits, whose month comes first if it can, or the day of "5 May"."""
    if written.isascii() and written.isdigit() and len(written) < 3 and 0 < int(written) < 32:
        is_day = following.istitle() and following.lower() in members("months")
        article = "the " if earlier[-1:] != ["the"] else ""
        return f"{article}{spell(str(int(written)), 'ordinal')} of" if is_day else None
    for found in filter(None, (re.fullmatch(pattern, written) for pattern in _DATES)):
        year, month, day = (int(found[part]) for part in ("year", "month", "day"))
        try:
            datetime.date(year or 2000, month, day)
        except ValueError:
            continue
        said = _two_digits(found["year"]) if year < 100 else spell(str(year), "numbering-year")
        return f"{_MONTHS[month - 1]} {spell(str(day), 'ordinal')} {said}"
    return None


def _time(written: str, following: str) -> str | None:
    has_half = following.lower() in _HALVES
    if not (found := _TIME.fullmatch(written)) or (found[2] == "." and not has_half):
        return None
    hour, minutes, seconds = int(found[1]), found[3], int(found[4] or 0)
    if minutes != "00":
        rest = _two_digits(minutes)
    else:
        rest = "" if has_half else "o'clock" if 0 < hour <= 12 else "hundred"
    ending = f"and {spell(str(seconds))} second{'' if seconds == 1 else 's'}" if seconds else ""
    return f"{spell(str(hour))} {rest} {ending}"


def _two_digits(digits: str) -> str:
    return spell(digits).replace("zero", "oh")
