"""A document as text, with its structure beside it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from unitsel.language import VERSE_BREAK


class Block(NamedTuple):
    """A paragraph, an item of a list or a stanza; with a `level` from 1 to 6, a heading."""

    text: str
    level: int = 0


class Heading(NamedTuple):
    title: str
    level: int
    text_start: int


@dataclass(frozen=True)
class Book:
    """A blank line parts the paragraphs of `text`, and U+2028 the lines within one."""

    text: str
    title: str = ""
    headings: tuple[Heading, ...] = ()

    @classmethod
    def of(cls, blocks: Iterable[Block], title: str = "") -> "Book":
        paragraphs, headings, length = [], [], 0
        for written, level in blocks:
            lines = (_plain(line) for line in written.split(VERSE_BREAK))
            if text := (" " if level else VERSE_BREAK).join(filter(None, lines)):
                headings += [Heading(text, min(level, 6), length)] * bool(level)
                paragraphs.append(text)
                length += len(text) + 2
        title = _plain(title) or (headings[0].title if headings else "")
        return cls("\n\n".join(paragraphs), title, tuple(headings))

    @property
    def chapters(self) -> list[Heading]:
        """The headings down to the first level that has several. The first starts the text."""
        levels = sorted(heading.level for heading in self.headings)
        deepest = next((a for a, b in pairwise(levels) if a == b), 6)
        chapters: list[Heading] = []
        for heading in (each for each in self.headings if each.level <= deepest):
            last = chapters[-1] if chapters else None
            if last and heading.text_start == last.text_start + len(last.title) + 2:
                heading = heading._replace(text_start=chapters.pop().text_start)  # nothing between
            chapters.append(heading)
        if not chapters or chapters[0].text_start:
            chapters.insert(0, Heading(self.title, 1, 0))
        return chapters


def _plain(text: str) -> str:
    return re.sub(r"[^\S\xa0]+", " ", re.sub("[\0-\x08\xad\ufeff]", "", text)).strip()
