"""Tells a line break that ends a heading or a list item from one that only wraps a sentence."""

import re

from unitsel_polish.text.tokens import LINE_BREAKS
from unitsel_polish.word_lists import word_list

NARROWEST_WRAP = 30
WIDEST_WRAP = 130

_LINE_BREAK = re.compile(f"\r\n|[{LINE_BREAKS}]")


def is_deliberate_break(text: str, last_word: str, end: int, next_start: int) -> bool:
    """Whether the line whose last token stops at `end` was ended by its writer.

    A wrapped line breaks only when the next word does not fit in the width of its neighbours.
    """
    if last_word.islower() and any(
        last_word in word_list("tagging/closed_classes.tsv", name)
        for name in ("ADP", "CCONJ", "SCONJ")
    ):
        return False
    reach = 2 * WIDEST_WRAP
    *earlier, line = _LINE_BREAK.split(text[max(0, end - reach) : end])
    next_line, *later = _LINE_BREAK.split(text[next_start : next_start + reach])
    if len(line) > WIDEST_WRAP or (line.isupper() and not next_line.isupper()):
        return True
    width = max(NARROWEST_WRAP, *map(len, [next_line, *earlier[-1:], *later[:1]]))
    return len(line) + 1 + len(next_line.split(" ", 1)[0]) < width
