"""Reads text files in whatever encoding people saved them."""

import codecs
import io
import re
import warnings
from pathlib import Path
from typing import IO

from unitsel.errors import TextError, UnitselWarning

LARGEST_FILE = 200 * 10**6  # bytes
# A Windows line ending that was converted twice has two carriage returns.
LINE_END = re.compile(r"\r{0,2}\n|\r")
_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "iso-8859-2", "cp852")
# The code pages differ in a few letters, so the right one shows more of these in their places.
_TELLING = re.compile(r"[ąćęłńóśźż]|(?<![a-ząćęłńóśźż])[ĄĆĘŁŃÓŚŹŻ„]|[”–—…](?![^\W\d])")
# What a program makes of letters that its code page lacks, and of UTF-8 that it takes for one.
_LOST_LETTERS = re.compile(
    r"(?<![\w/.?])[A-Za-z]{1,20}(?:\?[a-z]+\b(?![=&])|\? [a-z]{2,20}\?(?= |$|[.,]))", re.MULTILINE
)
_MISREAD_LETTERS = re.compile(
    "|".join(
        re.escape(wrong)
        for letter in "ąćęłńóśźżŚŻ"
        for page in ("cp1250", "cp1252")
        if "\ufffd" not in (wrong := letter.encode().decode(page, "replace"))
    )
)


def read_text(path: Path) -> str:
    """The text of a file, without a byte-order mark and with its line endings untouched."""
    return decode_text(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return read_stream(file, str(path))
    except OSError as error:
        raise TextError(f"cannot read {path}: {error.strerror}") from error


def read_stream(stream: IO[bytes], source: str) -> bytes:
    """A stream that is too long, or has no end, is refused."""
    data = io.BytesIO()  # which hands over its bytes with no copy
    while block := stream.read(_BLOCK):
        data.write(block)
        if data.tell() > LARGEST_FILE:
            raise TextError(f"{source}: a text file may have {LARGEST_FILE / 1e6:g} MB at most")
        if len(block) < _BLOCK:  # a terminal would wait for a second end of input
            break
    return data.getvalue()


def plain_lines(text: str) -> str:
    """With one kind of line end, and without the marks that DOS or joining files leaves."""
    return LINE_END.sub("\n", text).replace("\ufeff", "").rstrip("\x1a")


def read_lines(path: Path) -> list[str]:
    """The lines as an editor numbers them."""
    return plain_lines(read_text(path)).split("\n")


def decode_text(data: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a Polish code page; `source` names it in errors."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data[max(0, error.start - _BLOCK) : error.start + _BLOCK]):
            line = data.count(b"\n", 0, error.start) + 1
            raise TextError(f"{source}:{line}: broken {error.encoding.upper()} text") from error
        sample = data[max(0, error.start - 1) : error.start + _BLOCK // 8]
        page = max(_CODE_PAGES, key=lambda p: len(_TELLING.findall(sample.decode(p, "replace"))))
        text = data.decode(page, errors="replace")
    if "\0" in text:
        raise TextError(f"{source} is not a text file")
    _warn_of_damage(text, source)
    return text


def _warn_of_damage(text: str, source: str) -> None:
    sample = text[:_BLOCK]
    if found := (_LOST_LETTERS if sample.isascii() else _MISREAD_LETTERS).search(sample):
        line, word = sample.count("\n", 0, found.start()) + 1, found[0][:30]
        message = f"{source}:{line}: {word!r} has damaged letters: save the original as UTF-8"
        warnings.warn(message, UnitselWarning, stacklevel=3)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Latin text in UTF-16 has a 0 or a 1 in nearly every other byte.
    even, odd = (half.count(0) + half.count(1) for half in (data[0:4096:2], data[1:4096:2]))
    quarter = len(data[:4096]) / 4
    if min(even, odd) < quarter < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether this is damaged UTF-8, which a code page would silently turn into nonsense."""
    text = data.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - broken > broken
