"""A document as text, with its structure beside it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from unitsel.errors import TextError
from unitsel.formats.documents.scripts import settle_scripts
from unitsel.language import LONGEST_TEXT, OLD_STYLE_DIGITS, VERSE_BREAK

SCENE_BREAK = "* * *"


class Block(NamedTuple):
    """A paragraph, an item of a list or a stanza; with a `level` from 1 to 6, a heading."""

    text: str
    level: int = 0
    left_out_as: str = ""  # what it is, if it is no part of the body
    anchors: tuple[str, ...] = ()  # the names by which links point at it


class Heading(NamedTuple):
    title: str
    level: int
    text_start: int


class Omission(NamedTuple):
    kind: str
    text: str


class SourceEpub(NamedTuple):
    data: bytes
    pages: tuple[tuple[str, int], ...]  # each file that has text, and where that text starts


@dataclass(frozen=True)
class Book:
    """A blank line parts the paragraphs of `text`, and U+2028 the lines within one."""

    text: str
    title: str = ""
    headings: tuple[Heading, ...] = ()
    author: str = ""
    left_out: tuple[Omission, ...] = ()
    cover: bytes = field(default=b"", repr=False)  # a JPEG or PNG file
    _contents: tuple[Heading, ...] = ()  # the chapters, if headings do not tell them
    _anchors: dict[str, int] = field(default_factory=dict, repr=False, compare=False)
    _epub: SourceEpub | None = field(default=None, repr=False)

    @classmethod
    def of(cls, blocks: Iterable[Block], title: str = "", author: str = "") -> "Book":
        paragraphs, headings, length = list[str](), [], 0
        left_out, anchors = list[Omission](), dict[str, int]()
        for written, level, kind, names in _without_stray_breaks(blocks):
            written, note_marks = settle_scripts(written.translate(OLD_STYLE_DIGITS))
            lines = (_plain(line) for line in written.split(VERSE_BREAK))
            text = (" " if level or kind else VERSE_BREAK).join(filter(None, lines))
            anchors |= dict.fromkeys(names, length)
            if text and kind:
                left_out.append(Omission(kind, text))
            elif text:
                headings += [Heading(text, min(level, 6), length)] if level else []
                paragraphs.append(text)
                check_length(length := length + len(text) + 2)
            left_out += (Omission("note marks", mark) for mark in note_marks)
        title = _plain(title) or (headings[0].title if headings else "")
        text = "\n\n".join(paragraphs)
        return cls(text, title, tuple(headings), _plain(author), tuple(left_out), _anchors=anchors)

    @property
    def chapters(self) -> list[Heading]:
        """The headings down to the first level that has several. The first starts the text."""
        headings = self._contents or self.headings
        levels = sorted(heading.level for heading in headings)
        deepest = next((a for a, b in pairwise(levels) if a == b), 6)
        chapters: list[Heading] = []
        for heading in (each for each in headings if each.level <= deepest):
            last = chapters[-1] if chapters else None
            if last and self.text[last.text_start : heading.text_start].strip() in ("", last.title):
                heading = heading._replace(text_start=chapters.pop().text_start)  # nothing between
            chapters.append(heading)
        if chapters and not self.text[: chapters[0].text_start].strip():
            chapters[0] = chapters[0]._replace(text_start=0)
        else:
            chapters.insert(0, Heading(self.title, 1, 0))
        return chapters


def chapter_lines(book: Book) -> Iterator[str]:
    """The number, the length and the title of each chapter."""
    chapters = book.chapters
    ends = [*(chapter.text_start for chapter in chapters[1:]), len(book.text)]
    for number, (chapter, end) in enumerate(zip(chapters, ends, strict=True), 1):
        words = len(book.text[chapter.text_start : end].split())
        yield f"{number:3}  {words:7,} words  {chapter.title}".rstrip()


def chapter_span(book: Book, first: int, last: int | None) -> tuple[int, int]:
    """The offsets of a range of chapters, counted from 1."""
    starts = [chapter.text_start for chapter in book.chapters]
    if not 1 <= first <= (last or len(starts)) <= len(starts):
        raise TextError(f"the chapters are 1 to {len(starts)}; --list-chapters shows them")
    return starts[first - 1], [*starts, len(book.text)][last or len(starts)]


def cut_to(book: Book, start: int, end: int) -> Book:
    def inside(headings: tuple[Heading, ...]) -> tuple[Heading, ...]:
        kept = (each for each in headings if start <= each.text_start < end)
        return tuple(each._replace(text_start=each.text_start - start) for each in kept)

    epub = book._epub and book._epub._replace(
        pages=tuple((name, at - start) for name, at in book._epub.pages)
    )
    own = {"headings": inside(book.headings), "_contents": inside(book._contents), "_epub": epub}
    return replace(book, text=book.text[start:end], **own)  # type: ignore[arg-type]


def summarise(left_out: Iterable[Omission]) -> str:
    """As in "footnotes (120 words), hidden text (1 word)"."""
    words: dict[str, int] = {}
    for kind, text in left_out:
        words[kind] = words.get(kind, 0) + len(text.split())
    return ", ".join(f"{kind} ({n:,} word{'' if n == 1 else 's'})" for kind, n in words.items())


def check_length(characters: int) -> None:
    if characters > LONGEST_TEXT + 2:
        raise TextError(f"the text is longer than {LONGEST_TEXT:,} characters")


def _without_stray_breaks(blocks: Iterable[Block]) -> Iterator[Block]:
    """A rule parts two scenes only between two paragraphs."""
    after_paragraph = is_due = False
    for block in blocks:
        if block.text == SCENE_BREAK and not block.left_out_as:
            is_due = after_paragraph
            block = block._replace(text="")
        elif block.text.strip() and not block.left_out_as:
            yield from ([Block(SCENE_BREAK)] if is_due and not block.level else [])
            after_paragraph, is_due = not block.level, False
        yield block


def _plain(text: str) -> str:
    return re.sub(r"[^\S\xa0]+", " ", re.sub("[\0-\x08\xad\ufeff]", "", text)).strip()
