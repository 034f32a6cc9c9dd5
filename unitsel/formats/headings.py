"""Finds the headings of a text that has no markup: "ROZDZIAŁ III", and the title under it."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_LONGEST_TITLE = 80  # characters
_ROMAN = "(?=[IVXL])L?X{0,3}(?:IX|IV|V?I{0,3})|XL(?:IX|IV|V?I{0,3})"
# A numeral in words, which a chapter's word may have after it: "pierwszy", "dwudziesta druga".
_ORDINAL = r"(?:[^\W\d_]+(?:ty|ta|gi|ga|ci|cia|szy|sza|my|ma|tni|tnia) ?){1,2}"
_LINE = re.compile(
    rf"(?:\A|(?<=\n))[ \t\ufeff]*(\S[^\r\n]{{0,{_LONGEST_TITLE}}}?)[ \t]*(?=\r?\n|\Z)"
)
_BLANK_LINE_BEFORE = re.compile(r"(?:\A|\n[ \t]*\r?\n|\f)\s*\Z")
_BLANK_LINE_AFTER = re.compile(r"[ \t]*\r?\n[ \t]*\r?\n")


@cache
def _chapter_line() -> re.Pattern[str]:
    lines = Path(__file__).with_name("chapter_words.txt").read_text("utf-8").splitlines()
    word = "|".join(each for line in lines if line[0] != "#" for each in line.split())
    number = rf"[0-9]{{1,3}}|(?-i:{_ROMAN})|{_ORDINAL}"
    return re.compile(rf"(?-i:(?=[^a-z]))(?:{word})(?: +(?:{number})(?: ?[.:–—-] .*)?)?\.?", re.I)


def find_headings(text: str) -> Iterator[tuple[int, int, int]]:
    """The start, the end and the level of each, in order."""
    title_at, has_words = None, False
    for line in _LINE.finditer(text):
        start, end = line.span(1)
        is_apart = bool(_BLANK_LINE_BEFORE.search(text[max(0, start - 80) : start]))
        ends_paragraph = bool(_BLANK_LINE_AFTER.match(text, end))
        is_numeral = is_apart and ends_paragraph and re.fullmatch(rf"(?:{_ROMAN})\.?", line[1])
        if is_numeral or (_chapter_line().fullmatch(line[1]) and _opens_text(text, end, is_apart)):
            yield start, end, 2 if is_numeral and has_words else 1
            title_at, has_words = end, has_words or not is_numeral
        elif title_at is not None and text[title_at:start].isspace() and ends_paragraph:
            if line[1][0].isupper() and line[1][-1] not in ".,;:!?…":
                yield start, end, 3
            title_at = None


def _opens_text(text: str, end: int, is_apart: bool) -> bool:
    """A wrapped sentence would go on in lower case, and a lone line heads nothing."""
    following = text[end : end + 200].lstrip()[:1]
    return bool(following) and (is_apart or not following.islower())
