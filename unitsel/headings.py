"""Finds the headings of a text that has no markup: "ROZDZIAŁ III", and the title under it."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

_LONGEST_TITLE = 80  # characters
_ROMAN = "(?=[IVXL])L?X{0,3}(?:IX|IV|V?I{0,3})|XL(?:IX|IV|V?I{0,3})"
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}
_NUMBER = re.compile(r"[IVXL]{1,7}(?=\.(?!\S)|\s*$)|0[0-9]{1,2}(?![^\s.]|\.\S)")
_LINE = re.compile(
    rf"(?:\A|(?<=\n))[ \t\ufeff]*(\S[^\r\n]{{0,{_LONGEST_TITLE}}}?)[ \t]*(?=\r?\n|\Z)"
)
_BLANK_LINE_BEFORE = re.compile(r"(?:\A|\n[ \t]*\r?\n|\f)\s*\Z")
_BLANK_LINE_AFTER = re.compile(r"[ \t]*\r?\n[ \t]*\r?\n")


def find_headings(
    text: str, words: Iterable[str], numerals: Iterable[str]
) -> Iterator[tuple[int, int, int]]:
    """The start, the end and the level of each, in order.

    `words` open a chapter's line, and `numerals` are patterns of its number in words.
    """
    word = "|".join(words) or "(?!)"
    number = "|".join(["[0-9]{1,3}", f"(?-i:{_ROMAN})", *numerals])
    chapter = re.compile(rf"(?=[^a-z])(?i:(?:{word})(?: +(?:{number})(?: ?[.:–—-] .*)?)?\.?)")
    title_at, has_words = None, False
    for line in _LINE.finditer(text):
        start, end = line.span(1)
        is_numeral = is_numeral_heading(text, start, end)
        if is_numeral or (chapter.fullmatch(line[1]) and _opens_text(text, start, end)):
            yield start, end, 2 if is_numeral and has_words else 1
            title_at, has_words = end, has_words or not is_numeral
        elif title_at and _BLANK_LINE_AFTER.match(text, end) and text[title_at:start].isspace():
            if line[1][0].isupper() and line[1][-1] not in ".,;:!?…":
                yield start, end, 3
            title_at = None


def is_numeral_heading(text: str, start: int, end: int) -> bool:
    """A Roman numeral that is a paragraph, but not a primer's "I" above "Igła"."""
    if not (_BLANK_LINE_AFTER.match(text, end) and _is_apart(text, start)):
        return False
    is_initial = re.compile(rf"\s*{re.escape(text[start:end])}\w*\s*(?:\n|\Z)").match(text, end)
    return bool(re.fullmatch(rf"(?:{_ROMAN})\.?", text[start:end]) and not is_initial)


def heading_number(text: str, start: int, end: int) -> tuple[int, int] | None:
    """The end and the value of the "V", "II." or "03" that opens a heading."""
    if not (found := _NUMBER.match(text, start, end)):
        return None
    values = [_ROMAN_VALUES.get(letter, 0) for letter in found[0]]
    roman = sum(-a if a < b else a for a, b in pairwise([*values, 0]))
    return found.end(), roman or int(found[0])


def _is_apart(text: str, start: int) -> bool:
    return bool(_BLANK_LINE_BEFORE.search(text[max(0, start - 80) : start]))


def _opens_text(text: str, start: int, end: int) -> bool:
    """A wrapped sentence would go on in lower case, and a lone line heads nothing."""
    following = text[end : end + 200].lstrip()[:1]
    return bool(following) and (_is_apart(text, start) or not following.islower())
