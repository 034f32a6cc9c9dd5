"""The texts of a class: a teacher's folder, and those that were given a link."""

import hashlib
import os
import re
from collections import OrderedDict
from functools import lru_cache
from pathlib import Path
from typing import Any

from unitsel.errors import TextError
from unitsel.formats.documents import Book, extract_book
from unitsel.runtime.textfile import read_bytes
from unitsel.web.hosting import Refusal

LARGEST_DOCUMENT = 20 * 10**6  # bytes
LONGEST_TEXT, _SHARED_CHARACTERS = 3 * 10**6, 12 * 10**6
_SUFFIX = re.compile(r"\.(?:txt|md|markdown|x?html?|epub|docx|odt|rtf|pdf|srt|vtt)", re.IGNORECASE)
_MOST_NAMES = 2000


class Shelf:
    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder and folder.resolve()
        self._shared: OrderedDict[str, dict[str, Any]] = OrderedDict()

    def names(self) -> list[str]:
        """Hidden files, Word's lock files and links that lead outside are not offered."""
        found: list[str] = []
        for parent, folders, files in os.walk(self._folder) if self._folder else ():
            folders[:] = sorted(name for name in folders if name[0] != ".")
            for path in (Path(parent, name) for name in sorted(files) if name[0] not in ".~"):
                is_inside = self._folder in path.resolve().parents
                if _SUFFIX.fullmatch(path.suffix) and is_inside and path.is_file():
                    found.append(path.relative_to(self._folder or "").as_posix())
            if len(found) >= _MOST_NAMES:
                break
        return [name for name in found[:_MOST_NAMES] if name.isprintable()]

    def text(self, name: str) -> dict[str, Any]:
        if shared := self._shared.get(name):
            return shared
        if not self._folder or name not in self.names():
            raise Refusal(404, "not_found", "there is no such text")
        return _read(self._folder / name, name, (self._folder / name).stat().st_mtime_ns)

    def share(self, text: str, headings: list[Any]) -> str:
        """The name by which it is kept until the server stops, or newer texts need its room."""
        name = hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:12]
        self._shared.pop(name, None)
        self._shared[name] = {"text": text, "headings": headings}
        while sum(len(own["text"]) + 10_000 for own in self._shared.values()) > _SHARED_CHARACTERS:
            self._shared.popitem(last=False)
        return name


@lru_cache(maxsize=8)  # a whole class opens the same one
def _read(path: Path, name: str, changed: int) -> dict[str, Any]:
    try:
        return text_of(read_bytes(path), name)
    except TextError as error:
        raise Refusal(400, "bad_document", f"cannot read {name}") from error


def text_of(data: bytes, name: str) -> dict[str, Any]:
    """For the page, whose offsets count UTF-16 units."""
    try:
        book: Book = extract_book(data, name)
    except TextError as error:
        raise Refusal(400, "bad_document", str(error)) from error
    if not book.text.strip() or len(book.text) > LONGEST_TEXT:
        raise Refusal(400, "bad_document", f"{name} must have 1 to {LONGEST_TEXT:,} characters")
    headings, done, units = [], 0, 0
    for heading in book.headings:
        units += len(book.text[done : heading.text_start].encode("utf-16-le", "replace")) // 2
        headings.append({"from": units, "level": heading.level})
        done = heading.text_start
    return {"text": book.text, "headings": headings}
