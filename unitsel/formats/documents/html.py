"""Reads HTML, which Markdown, DOCX and EPUB also come down to."""

import re
from typing import Any

from lxml import etree

from unitsel.errors import TextError
from unitsel.formats.documents.book import Block, Book
from unitsel.language import VERSE_BREAK

_UNSPOKEN = re.compile(
    "head|title|script|style|template|noscript|nav|svg|iframe|object|audio|video|select|button|rt|rp"
)
_INLINE = re.compile(
    "a|abbr|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|img|ins|kbd|label|mark|nobr|q|ruby|s|samp"
    "|small|span|strike|strong|su[bp]|time|tt|u|var|wbr"
)
# In epub:type, role, class or id.
_APPARATUS = re.compile(
    r"(?:^|[\s_])(?:doc-)?(?:(?:sd)?(?:foot|end|rear)notes?(?:-ref|anc|\d+)?|noteref|pagebreak"
    r"|pagenum|toc|titlepage|copyright-page|colophon|imprint|frontmatter|cover|landmarks"
    r"|pg-boilerplate|navigation)(?:\s|$|-\d)|^table of contents",
    re.IGNORECASE,
)
_NOTE_MARK = re.compile(r"\s*[\[(]?(?:\d{1,4}|[*†‡]+)[\])]?\s*")
_EMPTY_ELEMENT = re.compile(r"<(title|script|a|span|div|p|textarea|style)(\s[^<>]*)?/>")


def read(text: str, name: str) -> Book:
    root = parse(text, name)
    return Book.of(blocks(root), root.findtext("head/title") or "")


def parse(text: str, name: str) -> Any:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    text = _EMPTY_ELEMENT.sub(r"<\1\2></\1>", text)  # XHTML's, which HTML would leave open
    root = etree.fromstring(text.encode("utf-8", "replace") or b" ", parser)
    if fatal := parser.error_log.filter_from_fatals():
        cause = "nested too deeply" if "depth" in fatal[0].message else fatal[0].message.strip()
        raise TextError(f"{name}:{fatal[0].line}: {cause}")
    return etree.Element("html") if root is None else root


def blocks(root: Any) -> list[Block]:
    """A page that marks its main content is read for that alone."""
    main, reader = root.find(".//main"), _BlockReader()
    reader.read(root if main is None else main, 0, False)
    return reader.blocks


class _BlockReader:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._pieces: list[str] = []
        self._number = ""  # of a list's item, which waits for the item's text

    def read(self, node: Any, level: int, keeps_lines: bool) -> None:
        tag = str(node.tag)
        if tag == "br":
            self._pieces.append(VERSE_BREAK)
        if tag == "br" or _is_unspoken(node, tag):
            return
        if not _INLINE.fullmatch(tag):
            self._close(level)
        level = int(tag[1]) if re.fullmatch("h[1-6]", tag) else level
        keeps_lines = keeps_lines or tag == "pre"
        if tag == "sup" and node.text in ("2", "3"):
            node.text = "²³"[int(node.text) - 2]
        self._add(node.text, keeps_lines)
        number = int(start) if re.fullmatch("[0-9]{1,6}", start := node.get("start", "")) else 1
        for child in node:
            if tag == "ol" and child.tag == "li":
                is_lettered = node.get("type") in ("a", "A") and 0 < number <= 26
                self._number = f"{chr(96 + number)}) " if is_lettered else f"{number}. "
                number += 1
            self.read(child, level, keeps_lines)
            self._add(child.tail, keeps_lines)
        if not _INLINE.fullmatch(tag):
            self._close(level)

    def _add(self, text: str | None, keeps_lines: bool) -> None:
        if text:
            self._pieces.append(text.replace("\n", VERSE_BREAK) if keeps_lines else text)

    def _close(self, level: int) -> None:
        if (text := "".join(self._pieces)).strip():
            self.blocks.append(Block(self._number + text.lstrip(), level))
            self._number = ""
        self._pieces = []


def _is_unspoken(node: Any, tag: str) -> bool:
    if _UNSPOKEN.fullmatch(tag) or "hidden" in node.attrib or node.get("aria-hidden") == "true":
        return True
    if re.search(r"display\s*:\s*none", node.get("style", "")):
        return True
    if tag == "div" and node.get("title") in ("header", "footer"):  # LibreOffice's running heads
        return True
    if (
        tag == "a"
        and "#" in node.get("href", "")
        and _NOTE_MARK.fullmatch("".join(node.itertext()))
    ):
        return True
    is_page = tag in ("html", "body")  # whose classes tell of the site's theme
    keys = ("epub:type",) if is_page else ("epub:type", "role", "class", "id")
    return any(_APPARATUS.search(node.get(key, "")) for key in keys)
