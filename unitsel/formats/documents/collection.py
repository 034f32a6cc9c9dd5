"""A folder of documents."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.documents import read_document
from unitsel.formats.documents.book import Book, Heading, Omission, check_length

_SUFFIX = re.compile(r"\.(?:txt|md|markdown|x?html?|epub|docx|odt|rtf|pdf|srt|vtt)", re.IGNORECASE)


def documents_in(folder: Path) -> Iterator[Path]:
    """In the order of their numbers, without hidden files, lock files and links that lead out."""
    inside = folder.resolve()
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted((name for name in folders if name[0] != "."), key=_by_number)
        for name in sorted(files, key=_by_number):
            path = Path(parent, name)
            is_inside = inside in path.resolve().parents and name[0] not in ".~"
            if _SUFFIX.fullmatch(path.suffix) and is_inside and path.is_file():
                yield path


def read_collection(source: Path, without: Sequence[Path] = ()) -> Book:
    """A document, or a folder's as one book, of which each is a chapter."""
    if not source.is_dir():
        return read_document(source)
    text, headings, chapters, left_out = "", list[Heading](), [], list[Omission]()
    for path in documents_in(source):
        if any(path.resolve().is_relative_to(other.resolve()) for other in without):
            continue
        if (book := read_document(path)).text.strip():
            chapters.append(Heading(book.title or path.stem, 1, len(text)))
            headings += (h._replace(text_start=len(text) + h.text_start) for h in book.headings)
            left_out += book.left_out
            check_length(len(text := f"{text}{book.text.rstrip()}\n\n"))
    if not chapters:
        raise TextError(f"{source} has no texts or documents")
    name = source.resolve().name
    return Book(text, name, tuple(headings), left_out=tuple(left_out), _contents=tuple(chapters))


def _by_number(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]
