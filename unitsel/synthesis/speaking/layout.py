"""Settles what a line break means, before the front end has to guess."""

import re

from unitsel.language import VERSE_BREAK

# One between two lines of text, unless it splits a word.
_LINE_BREAK = re.compile(r"(?<=\S)(?<!\w[-‐\xad])[ \t]*(?:\r\n|\r|\n)(?=[ \t]*\S)")


def with_layout(text: str, layout: str) -> str:
    """A text of the same length, so that offsets hold."""
    if layout == "auto":
        return text
    mark = VERSE_BREAK if layout == "verse" else " "
    return _LINE_BREAK.sub(lambda found: mark.rjust(len(found[0])), text)
