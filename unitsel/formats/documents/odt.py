"""Reads OpenDocument text."""

import re
from collections.abc import Iterator
from typing import Any

from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Block, Book
from unitsel.formats.documents.equations import linear
from unitsel.formats.documents.scripts import lowered, raised
from unitsel.language import VERSE_BREAK

_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NO_TEXT = re.compile(r".*\}(?:title|desc|page-number|note-citation|binary-data|change-info)")
_LEFT_OUT = {
    "note": "footnotes",
    "annotation": "comments",
    "tracked-changes": "deleted text",
    "table-of-content": "navigation",
    "ruby-text": "ruby",
    "hidden-text": "hidden text",
}
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": VERSE_BREAK}
_PARAGRAPHS = (f"{_TEXT}p", f"{_TEXT}h")


def read(archive: ZipDocument, name: str) -> Book:
    content, reader = archive.xml("content.xml"), _Reader(archive)
    for part in [*[archive.xml(own) for own in archive.names & {"styles.xml"}], content]:
        reader.learn_styles(part)
    blocks = list(reader.blocks(content.find("{*}body")))
    return Book.of([*blocks, *reader.left_out], *archive.about("meta.xml"))


class _Reader:
    def __init__(self, archive: ZipDocument) -> None:
        self._archive, self.left_out = archive, list[Block]()
        self._numberings: dict[str, str | None] = {}
        self._looks: dict[str, dict[str, str]] = {}  # each style's text properties

    def learn_styles(self, part: Any) -> None:
        for style in part.iter(f"{_TEXT}list-style"):
            if len(style):
                self._numberings[style.get(f"{_STYLE}name")] = style[0].get(f"{_STYLE}num-format")
        for style in part.iter(f"{_STYLE}style"):
            look = dict(self._looks.get(style.get(f"{_STYLE}parent-style-name"), {}))
            for properties in style.iterfind(f"{_STYLE}text-properties"):
                look |= properties.attrib
            self._looks[style.get(f"{_STYLE}name")] = look

    def blocks(self, node: Any) -> Iterator[Block]:
        style = node.get(f"{_TEXT}style-name")
        numbering = self._numberings.get(style) if node.tag == f"{_TEXT}list" else ""
        for number, child in enumerate(node, 1):
            if child.tag == f"{_TEXT}h":
                yield Block(self._text(child), int(child.get(f"{_TEXT}outline-level", 1)))
            elif child.tag == f"{_TEXT}p":
                yield Block(self._text(child), child.get(f"{_TEXT}style-name") == "Title")
            elif not self._leaves_out(child):
                is_lettered = numbering == "a" and number <= 26
                label = f"{chr(96 + number)}) " if is_lettered else f"{number}. "
                for place, block in enumerate(self.blocks(child)):
                    is_first = numbering and not place
                    yield block._replace(text=label + block.text) if is_first else block

    def _look(self, node: Any) -> dict[str, str]:
        return self._looks.get(node.get(f"{_TEXT}style-name"), {})

    def _leaves_out(self, node: Any) -> bool:
        is_hidden = "none" in (node.get(f"{_TEXT}display"), self._look(node).get(f"{_TEXT}display"))
        kind = _LEFT_OUT.get(str(node.tag).rpartition("}")[2], ("hidden text" if is_hidden else ""))
        if kind:
            self.left_out.append(Block(" ".join(node.itertext()), left_out_as=kind))
        return bool(kind or _NO_TEXT.fullmatch(str(node.tag)))

    def _text(self, node: Any) -> str:
        if self._leaves_out(node):
            return ""
        if str(node.tag).endswith("}object"):
            return self._equation(node.get("{http://www.w3.org/1999/xlink}href", ""))
        inner = (node.text or "") + "".join(self._text(own) + (own.tail or "") for own in node)
        if node.tag in _PARAGRAPHS:
            return f" {inner} "  # a text box has paragraphs within a paragraph
        position = self._look(node).get(f"{_STYLE}text-position", "0")
        if re.match("super|[1-9]|sub|-[1-9]", position):
            return lowered(inner) if position.startswith(("sub", "-")) else raised(inner)
        return _SPACES.get(node.tag) or inner

    def _equation(self, link: str) -> str:
        member = f"{link.removeprefix('./').rstrip('/')}/content.xml"
        root = self._archive.xml(member) if member in self._archive.names else None
        return f" {linear(root)} " if root is not None and root.tag.endswith("math") else ""
