"""Tells a document's format by its content, and failing that by its name."""

import re
from importlib import import_module
from pathlib import Path, PurePath

from unitsel.errors import TextError
from unitsel.formats.documents import plain
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Block, Book
from unitsel.language import LONGEST_TEXT
from unitsel.runtime.textfile import decode_text, plain_lines, read_bytes

_OPENINGS = {
    "rtf": r"\{\\rtf",
    "subtitles": r"WEBVTT|(?:\d+\s*\n)?[\d:,.]+ *--> *[\d:,.]+",
    "html": r"(?i)(?:<\?xml[^>]*>\s*|<!--(?:[^-]|-(?!->))*-->\s*)*"
    r"<(?:!doctype html|html|head|body|meta|h1|p|div)\b",
    "markdown": r"---\r?\n\w+: ",
}
_SUFFIXES = {
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    **dict.fromkeys((".srt", ".vtt"), "subtitles"),
}
_MARKDOWN_SIGNS = (r"^#{1,6} \S", r"\*\*\S[^*\n]*\*\*", r"^```", r"^\|? *-{3,} *\|")
_MARKDOWN_LINK = r"\[[^\[\]\n]+\]\((?:https?:|[\w./-]+\.\w+\))"
_OLD_WORD = b"\xd0\xcf\x11\xe0"
_GLANCE = 20_000


def read_document(path: str | Path) -> Book:
    """The text of an EPUB, HTML, Markdown, DOCX, ODT, RTF, PDF, SRT, WebVTT or plain file."""
    return extract_book(read_bytes(Path(path)), str(path))


def extract_book(data: bytes, name: str) -> Book:
    """Offsets into plain text, SSML and .pho files stay as they are."""
    if data.startswith(_OLD_WORD):
        raise TextError(f"{name} is a .doc file, or has a password: save it as DOCX")
    if re.search(rb"%PDF-\d", data[:1024]) and data.lstrip()[:1] == b"%":
        return _read("pdf", data, name)
    if data.startswith(b"PK\3\4"):
        archive = ZipDocument(data, name)
        return _read(archive.kind, archive, name)
    glance = data[:_GLANCE].decode("ascii", "ignore").replace("\0", "").lstrip()
    if _text_format(glance, name) not in ("html", "rtf"):  # which may be mostly pictures
        check_text_bytes(data, name)
    text = decode_text(data, name)
    if (kind := _text_format(text[:_GLANCE].lstrip(), name)) == "subtitles":
        return _subtitles(text, name)
    if kind:
        return _read(kind, text, name)
    return Book(text) if text.lstrip().startswith("<") else plain.read(text, name)


def check_text_bytes(data: bytes, name: str) -> None:
    """Decoding takes several times the memory, and no character has more than four bytes."""
    if len(data) > 4 * (LONGEST_TEXT + 1):
        raise TextError(f"{name}: the text is longer than {LONGEST_TEXT:,} characters")


def _text_format(opening: str, name: str) -> str | None:
    suffix = PurePath(name).suffix.lower()
    kind = next((k for k, pattern in _OPENINGS.items() if re.match(pattern, opening)), None)
    if kind or suffix == ".txt":
        return None if (kind, suffix) == ("markdown", ".txt") else kind
    signs = sum(bool(re.search(sign, opening, re.M)) for sign in _MARKDOWN_SIGNS)
    is_markdown = signs > 1 or re.search(_MARKDOWN_LINK, opening)
    by_content = "markdown" if is_markdown and not opening.startswith("<") else None
    return _SUFFIXES.get(suffix, by_content)


def _read(kind: str, content: object, name: str) -> Book:
    try:
        book: Book = import_module(f"{__package__}.{kind}").read(content, name)
    except ImportError as error:
        advice = "in unitsel's folder, pip install '.[documents]'"
        raise TextError(f"{name}: reading {kind.upper()} needs an extra: {advice}") from error
    except TextError as error:
        raise (error if name in str(error) else TextError(f"{name}: {error}")) from None
    except MemoryError:
        raise
    except Exception as error:  # each library has errors of its own, and lets others through
        raise TextError(f"{name} is damaged, or is nested too deeply: {error!s:.100}") from error
    if not book.text:
        raise TextError(
            f"{name} has no text" + ("; a scan needs OCR first" if kind == "pdf" else "")
        )
    return book


def _subtitles(text: str, name: str) -> Book:
    from unitsel.formats.timed_text import parse_subtitles

    paragraphs, end, shown = [""], 0.0, list[str]()
    is_rolling = bool(re.search(r"<[0-9:.]+><c>|^Kind: captions", text, re.M))
    for cue in parse_subtitles(plain_lines(text).split("\n"), name):
        words = cue.text.split()
        repeated = _overlap(shown, words) if cue.start - end < 0.1 else 0
        if not is_rolling and (repeated < 3 or repeated == len(words)):
            repeated = 0  # a speaker may repeat a word
        if cue.start - end > 1 or paragraphs[-1].endswith(tuple(".!?")):
            paragraphs.append("")
        paragraphs[-1], end, shown = " ".join([paragraphs[-1], *words[repeated:]]), cue.end, words
    return Book.of(map(Block, paragraphs))


def _overlap(shown: list[str], words: list[str]) -> int:
    """How many words a rolling caption keeps from the one before."""
    return next((n for n in range(len(words), 0, -1) if shown[-n:] == words[:n]), 0)
