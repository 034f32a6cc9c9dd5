"""The options of `synthesize` that describe a book and choose its chapters."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from unitsel.cli.running import PATH
from unitsel.errors import UnitselError
from unitsel.formats.documents import Book
from unitsel.runtime.textfile import read_bytes


def _chapter_range(written: str) -> tuple[int, int | None]:
    if not (found := re.fullmatch(r"([0-9]{1,6})(?:([-–])([0-9]{0,6}))?", written.strip())):
        raise ValueError(f"{written!r} is not a range such as 3, 3-5 or 3-")
    first, dash, last = found.groups()
    if last and int(last) < int(first):
        raise ValueError(f"{written!r} runs backwards")
    return int(first), int(last) if last else None if dash else int(first)


_OPTIONS = (
    click.option("--title", help="In place of the document's own."),
    click.option("--author", help="In place of the document's own."),
    click.option("--cover", type=PATH, metavar="FILE", help="A JPEG or PNG picture."),
    click.option("--list-chapters", is_flag=True, help="Number the chapters, and speak nothing."),
    click.option("--chapters", type=_chapter_range, metavar="N-M", help="Speak only these."),
    click.option("--split-chapters", is_flag=True, help="Write NAME-01.mp3 and so on."),
)


def book_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def described(book: Book, title: str | None, author: str | None, cover: Path | None) -> Book:
    if cover:
        from unitsel.formats.tags import is_picture

        book = replace(book, cover=read_bytes(cover))
        if not is_picture(book.cover):
            raise UnitselError(f"{cover} is not a JPEG or PNG picture, or is damaged")
    return replace(
        book,
        title=book.title if title is None else title,
        author=book.author if author is None else author,
    )
