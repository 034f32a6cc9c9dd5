"""Reads text files in whatever encoding people saved them."""

import codecs
from pathlib import Path

from unitsel.errors import TextError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "iso-8859-2")
# The two code pages differ in a few letters, so the right one shows more of these.
_TELLING_CHARACTERS = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ„”–—…"


def read_text(path: Path) -> str:
    """The text of a file, without a byte-order mark and with its line endings untouched."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise TextError(f"cannot read {path}: {error.strerror}") from error
    return decode_text(data, str(path))


def decode_text(data: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32, Windows-1250 or ISO-8859-2; `source` names it in errors."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise TextError(f"{source}:{line}: broken {error.encoding.upper()} text") from error
        readings = [data.decode(page, errors="replace") for page in _CODE_PAGES]
        text = max(readings, key=lambda reading: sum(map(reading.count, _TELLING_CHARACTERS)))
    if "\0" in text:
        raise TextError(f"{source} is not a text file")
    return text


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
