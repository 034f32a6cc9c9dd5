"""A process that reads one document from standard input, and writes its text as JSON."""

import json
import os
import sys
import warnings
from typing import Any

from unitsel.errors import TextError
from unitsel.formats.documents import extract_book

LONGEST_TEXT = 3 * 10**6


def text_of(data: bytes, name: str) -> dict[str, Any]:
    """For the page, whose offsets count UTF-16 units."""
    book = extract_book(data, name)
    if not book.text.strip() or len(book.text) > LONGEST_TEXT:
        raise TextError(f"{name} must have 1 to {LONGEST_TEXT:,} characters")
    headings, done, units = [], 0, 0
    for heading in book.headings:
        units += len(book.text[done : heading.text_start].encode("utf-16-le", "replace")) // 2
        headings.append({"from": units, "level": heading.level})
        done = heading.text_start
    return {"text": book.text, "headings": headings}


def main() -> None:
    if sys.platform != "win32":
        os.nice(10)  # speech comes first
    warnings.simplefilter("ignore")
    name = json.loads(sys.stdin.buffer.readline())
    try:
        answer = text_of(sys.stdin.buffer.read(), name)
    except TextError as error:
        is_missing = isinstance(error.__cause__, ImportError)
        answer = {"code": "missing_extra" if is_missing else "bad_document", "message": str(error)}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
