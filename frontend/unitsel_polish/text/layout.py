"""Tells a line break that ends a heading, a list item or a verse from one that wraps a sentence."""

import re
from itertools import pairwise

from unitsel_polish.text.tokens import LINE_BREAKS
from unitsel_polish.word_lists import word_list

NARROWEST_WRAP = 30
WIDEST_WRAP = 130
_LONGEST_VERSE = 64  # characters
_SHORTEST_VERSE = 3  # words, in most lines; fewer make a list
_STANZA_REACH = 500

_LINE_BREAK = re.compile(f"\r\n|[{LINE_BREAKS}]")
_RHYME = re.compile(r"([aąeęioóuy][^\Waąeęioóuy]*[aąeęioóuy]?[^\Waąeęioóuy]*)\W*$")


def is_deliberate_break(text: str, last_word: str, end: int, next_start: int) -> bool:
    """Whether the line whose last token stops at `end` was ended by its writer.

    A wrapped line breaks only when the next word does not fit in the width of its neighbours.
    """
    if _leans_on_next(last_word):
        return False
    reach = 2 * WIDEST_WRAP
    *earlier, line = _LINE_BREAK.split(text[max(0, end - reach) : end])
    next_line, *later = _LINE_BREAK.split(text[next_start : next_start + reach])
    if len(line) > WIDEST_WRAP or (line.isupper() and not next_line.isupper()):
        return True
    return _had_room(line, next_line, [*earlier[-1:], *later[:1]], NARROWEST_WRAP)


def is_verse(text: str, end: int, next_start: int) -> bool:
    """Whether the lines around a break are short, and capitalised, rhymed or ragged."""
    above = _LINE_BREAK.split(text[max(0, end - _STANZA_REACH) : end])[::-1]
    below = _LINE_BREAK.split(text[next_start : next_start + _STANZA_REACH])
    # The reach may have cut the furthest line short.
    above = above[: len(above) - (end > _STANZA_REACH)] or above
    below = below[: len(below) - (next_start + _STANZA_REACH < len(text))] or below
    lines = [*_until_blank(above)[::-1], *_until_blank(below)]
    sizes = sorted(len(line.split()) for line in lines)
    if len(lines) < 2 or max(map(len, lines)) > _LONGEST_VERSE:
        return False
    if sizes[len(sizes) // 2] < _SHORTEST_VERSE:
        return len(lines) > 2 and lines[-1][0].islower()
    if len(lines) > 2 and all(re.sub(r"^\W+", "", line)[:1].isupper() for line in lines):
        return True
    ends = [found[1] if (found := _RHYME.search(line.lower())) else line for line in lines]
    rhymed = sum(ends[max(0, n - 2) : n + 3].count(own) > 1 for n, own in enumerate(ends))
    ragged = sum(_had_room(a, b, lines, 0) for a, b in pairwise(lines) if a[-1] not in ".!?…:")
    is_wrapped = any(_leans_on_next(line.split()[-1]) for line in lines)
    return not is_wrapped and (2 * rhymed >= len(lines) or 3 * ragged >= len(lines) > 2)


def _until_blank(lines: list[str]) -> list[str]:
    stripped = [line.strip() for line in lines]
    return stripped[: [*stripped, ""].index("")]


def _had_room(line: str, next_line: str, others: list[str], narrowest: int) -> bool:
    width = max(narrowest, *map(len, [next_line, *others]))
    return len(line) + 1 + len(next_line.split(" ", 1)[0]) < width


def _leans_on_next(word: str) -> bool:
    classes = ("ADP", "CCONJ", "SCONJ")
    return any(word in word_list("tagging/closed_classes.tsv", name) for name in classes)
