"""Finds the written tokens of a text and the punctuation between them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from unitsel_polish.resources import read_rows
from unitsel_polish.text.skipped import Skipped

LINE_BREAKS = "\n\r\v\x85\u2028"
_PAGE_BREAKS = "\f\u2029"

_LETTER = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿﬀ-ﬆ"
_INVISIBLE = "\u00ad\u200b-\u200f\u2060\ufeff"
_GROUP_SPACE = "[ \u00a0\u2009\u202f]"
_WRAP = r"[ \t]*(?:\r\n?|\n)[ \t]*"
_SYMBOLS = re.escape("".join(row[0] for row in read_rows("normalisation/symbols.tsv")))

_TOKEN = re.compile(
    rf"""
    (?: (?<![^\s(=]) [-−] (?=[0-9]) )?                                  # a minus sign
    (?: [1-9][0-9]{{0,2}} (?: {_GROUP_SPACE} [0-9]{{3}} (?![0-9]) )+    # 12 000
      | [0-9{_LETTER}] )
    (?: [0-9{_LETTER}\u0300-\u036f]+
      | (?: [{_INVISIBLE}]+
          | [-‐‑'’ʼ]                                                    # e-mail, Harry'ego
          | (?<=[0-9]) [.,:/–] (?=[0-9])                                # 3,5 and 12:30
          | (?<![0-9]) [-‐\u00ad] {_WRAP} -?                            # split at a line's end
        ) [0-9{_LETTER}]
    )*
    | [{_SYMBOLS}]
    """,
    re.VERBOSE,
)
_SPLIT_WORD = re.compile(rf"[-‐\u00ad]{_WRAP}(.)")
_HIDDEN = re.compile(f"[{_INVISIBLE}]")
_PLAIN_FORMS = str.maketrans("‐‑−’ʼ", "---''")
_LONG_ELLIPSIS = re.compile(r"\.(?: ?\.)+")


@dataclass(frozen=True, slots=True)
class Token:
    """A written word, number, compound ("7-letni", "12:30") or symbol."""

    text: str  # composed, without soft hyphens and line breaks
    span: tuple[int, int]
    prepunctuation: str = ""
    punctuation: str = ""
    is_dotted: bool = False  # followed by the dot of an abbreviation, initial or ordinal


def find_tokens(text: str) -> Iterator[tuple[str, tuple[int, int]]]:
    """Yield the cleaned text and the span of each token."""
    for match in _TOKEN.finditer(text):
        written = match[0]
        if not written.isalnum():
            written = _HIDDEN.sub("", _SPLIT_WORD.sub(_rejoin, written)).translate(_PLAIN_FORMS)
        if len(written) > 1 or written.isalpha():
            written = unicodedata.normalize("NFKC", written)
        yield written, match.span()


def _rejoin(split: re.Match[str]) -> str:
    is_compound = split[0][0] != "\u00ad" and (split[1].isupper() or split[1].isdigit())
    return "-" + split[1] if is_compound else split[1]


def clean_gap(gap: str, skipped: Skipped) -> str:
    """Reduce what stands between two tokens to punctuation, spaces and line feeds."""
    pieces = []
    for kind, characters in groupby(gap.replace("\r\n", "\n"), _kind):
        run = "".join(characters)
        if kind == "punctuation":
            pieces.append(run)
        elif kind == "unspeakable":
            skipped.add(run)
            pieces.append(" ")
        elif kind != "silent":
            pieces.append(kind * len(run) if kind == "\n" else kind)
    return _LONG_ELLIPSIS.sub("…", "".join(pieces))


def _kind(character: str) -> str:
    if character in LINE_BREAKS:
        return "\n"
    if character in _PAGE_BREAKS:
        return "\n\n"
    if character.isspace():
        return " "
    category = unicodedata.category(character)
    if category[0] == "P":
        return "punctuation"
    if category in ("Cf", "Cc") or "\ufe00" <= character <= "\ufe0f":
        return "silent"
    return "unspeakable"
