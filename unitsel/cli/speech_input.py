"""What `synthesize` is given to say."""

import os
import re
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import click

from unitsel.cli.running import is_dash, read_input_bytes
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.documents import Book, extract_book
from unitsel.formats.documents.recognition import check_text_bytes
from unitsel.formats.labels.pho import looks_like_pho
from unitsel.formats.ssml import looks_like_ssml
from unitsel.runtime.textfile import decode_text


class SpeechInput(NamedTuple):
    book: Book
    name: str  # for messages
    is_pho: bool
    is_ssml: bool


def read_speech_input(text: str | None, source: Path | None, is_plain: bool) -> SpeechInput:
    if text is not None and source is not None:
        raise click.UsageError("give TEXT or -i, not both")
    if text is None and source is None and sys.stdin is not None and sys.stdin.isatty():
        raise click.UsageError('give some text, as in: synthesize "Ala ma kota."')
    is_file = source is not None and not is_dash(source)
    name = str(source) if is_file else "input"
    if text is not None:
        _hint_at_input_option(text)
        book = Book(text)
    elif is_plain:
        check_text_bytes(*(given := read_input_bytes(source)))
        book = Book(decode_text(*given))
    else:
        book = extract_book(*read_input_bytes(source))
    if not book.text.strip():
        raise TextError(f"{name} is empty" if is_file else "the text is empty")
    if is_plain:
        return SpeechInput(book, name, False, False)
    is_pho = name.lower().endswith(".pho") if is_file else looks_like_pho(book.text)
    return SpeechInput(book, name, is_pho, looks_like_ssml(book.text))


def _hint_at_input_option(text: str) -> None:
    if re.fullmatch(r"[^\0\n]{1,200}\.\w{2,8}", text) and os.path.isfile(text):  # noqa: PTH113
        message = f"speaking the name {text!r}; to read that file, write -i before it"
        warnings.warn(message, UnitselWarning, stacklevel=2)
