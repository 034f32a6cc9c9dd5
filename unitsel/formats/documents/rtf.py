"""Reads Rich Text Format."""

import re

from striprtf.striprtf import rtf_to_text

from unitsel.formats.documents.book import Block, Book
from unitsel.language import VERSE_BREAK

# The library gives plain text, so what must outlive it becomes a character for private use.
_LINE, _LEVELS = "\ue000", "\ue001\ue002\ue003\ue004\ue005\ue006"
_HEADING_STYLE = re.compile(r"\{\\s(\d+)[^{};]*? heading ([1-6]);", re.IGNORECASE)


def read(text: str, name: str) -> Book:
    for style, level in _HEADING_STYLE.findall(text)[:20]:
        text = re.sub(rf"(?<!\{{)(\\s{style})(?!\d)", rf"\1 {_LEVELS[int(level) - 1]}", text)
    text = re.sub(r"(?<!\\)\\line(?![a-z]) ?", _LINE, text)
    text = re.sub(r"\\(?:listtext|pntext)(?![a-z])", r"\\plain", text)  # keeps an item's number
    text = re.sub(r"\\(?:cell|row)(?![a-z])", r"\\par", text)
    text = re.sub(r"\\fldinst\s*\{?\s*HYPERLINK[^{}]*", r"\\fldinst", text)
    blocks = []
    for line in rtf_to_text(text, errors="replace").split("\n"):
        level = next((n for n, mark in enumerate(_LEVELS, 1) if mark in line), 0)
        plain = re.sub("[\ue000-\uf8ff]", "", line.replace(_LINE, VERSE_BREAK))
        blocks.append(Block(plain.lstrip(" \t•·"), level))
    return Book.of(blocks)
