"""Reads OpenDocument text."""

import re
from collections.abc import Iterator
from typing import Any

from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Block, Book
from unitsel.language import VERSE_BREAK

_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_UNSPOKEN = re.compile(
    r".*\}(?:note|annotation|tracked-changes|table-of-content|title|desc|page-number|ruby-text)"
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": VERSE_BREAK}


def read(archive: ZipDocument, name: str) -> Book:
    content = archive.xml("content.xml")
    parts = [content, *([archive.xml("styles.xml")] if "styles.xml" in archive.names else [])]
    numberings = {
        style.get(f"{_STYLE}name"): style[0].get(f"{_STYLE}num-format")
        for part in parts
        for style in part.iter(f"{_TEXT}list-style")
        if len(style)
    }
    return Book.of(_blocks(content.find("{*}body"), numberings), archive.title("meta.xml"))


def _blocks(node: Any, numberings: dict[str, str | None]) -> Iterator[Block]:
    numbering = numberings.get(node.get(f"{_TEXT}style-name")) if node.tag == f"{_TEXT}list" else ""
    for number, child in enumerate(node, 1):
        if child.tag == f"{_TEXT}h":
            yield Block(_text(child), int(child.get(f"{_TEXT}outline-level", 1)))
        elif child.tag == f"{_TEXT}p":
            yield Block(_text(child), child.get(f"{_TEXT}style-name") == "Title")
        elif not _UNSPOKEN.fullmatch(str(child.tag)):
            label = f"{chr(96 + number)}) " if numbering == "a" and number <= 26 else f"{number}. "
            for place, block in enumerate(_blocks(child, numberings)):
                yield block._replace(text=label + block.text) if numbering and not place else block


def _text(node: Any) -> str:
    if _UNSPOKEN.fullmatch(str(node.tag)):
        return ""
    inner = "".join(_text(child) + (child.tail or "") for child in node)
    edge = " " * (node.tag == f"{_TEXT}p")  # a text box has paragraphs within a paragraph
    return _SPACES.get(node.tag) or edge + (node.text or "") + inner + edge
