"""Reads HTML, which Markdown, DOCX and EPUB also come down to."""

import re
from typing import Any

from lxml import etree

from unitsel.errors import TextError
from unitsel.formats.documents.book import SCENE_BREAK, Block, Book
from unitsel.formats.documents.equations import linear
from unitsel.formats.documents.scripts import LEVEL, LOWERED, RAISED
from unitsel.language import VERSE_BREAK

_EPUB = "http://www.idpf.org/2007/ops"
_NO_TEXT = re.compile("head|title|script|style|template|svg|iframe|object|audio|video|rp|textarea")
_INLINE = re.compile(
    "a|abbr|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|img|ins|kbd|label|mark|nobr|q|ruby|s|samp"
    "|small|span|strike|strong|su[bp]|time|tt|u|var|wbr|rt|math|button|select|acronym|input"
)
_BY_TAG = {"nav": "navigation", "del": "deleted text", "rt": "ruby", "noscript": "controls"}
_BY_TAG |= dict.fromkeys(("button", "select"), "controls")
# The standard words of epub:type and role.
_BY_ROLE = {
    "(?:foot|end|rear)notes?": "footnotes",
    "noteref|backlink": "note marks",
    "pagebreak|page-?list": "page numbers",
    "toc|landmarks|navigation": "navigation",
    "cover|titlepage|copyright-page|colophon|imprint": "front matter",
}
# The whole names that known programs give in class or id.
_BY_NAME = {
    r"(?:sd)?(?:foot|end)notes?(?:-?\d+)?": "footnotes",
    r"(?:sd)?(?:foot|end)note(?:-?ref|anc)(?:-\d+)?|noteref|annotation": "note marks",
    "pagenum": "page numbers",
    "pg-boilerplate": "licence",
    "theme-begin|theme-end|themes": "margin notes",
}
_CONTENTS = re.compile(r"toc|table of contents\d*", re.IGNORECASE)
_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all")
_NOTE_MARK = re.compile(r"\s*[\[(]?(?:\d{1,4}|[*†‡]+)[\])]?\s*")
_EMPTY_ELEMENT = re.compile(r"<(title|script|a|span|div|p|textarea|style)(\s[^<>]*)?/>")


def read(text: str, name: str) -> Book:
    root = parse(text, name)
    author = "".join(root.xpath("head/meta[@name='author'][1]/@content"))
    return Book.of(blocks(root), root.findtext("head/title") or "", author)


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
    if main is not None:
        main.clear(keep_tail=True)
        reader.blocks.append(Block(_all_text(root), left_out_as="text outside <main>"))
    return reader.blocks


def is_unspoken(node: Any) -> bool:
    return bool(_NO_TEXT.fullmatch(_tag(node)) or _left_out_as(node))


class _BlockReader:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._pieces: list[str] = []
        self._anchors: list[str] = []
        self._number = ""  # of a list's item, which waits for the item's text

    def read(self, node: Any, level: int, keeps_lines: bool) -> None:
        tag = _tag(node)
        is_block = not _INLINE.fullmatch(tag)
        if tag == "br":
            self._pieces.append(VERSE_BREAK)
        if tag == "br" or _NO_TEXT.fullmatch(tag):
            return
        if is_block:
            self._close(level)
        self._anchors += filter(None, (node.get("id"), node.get("name")))
        if kind := _left_out_as(node):
            self.blocks.append(Block(_all_text(node), left_out_as=kind))
        elif tag == "math":
            self._pieces.append(f" {linear(node)} ")
        else:
            level = int(tag[1]) if re.fullmatch("h[1-6]", tag) else level
            self._pieces.append(_opening(node, tag))
            self._read_inside(node, level, keeps_lines or tag == "pre")
            self._pieces.append(LEVEL if tag in ("sup", "sub") else "")
        if is_block:
            self._close(level)

    def _read_inside(self, node: Any, level: int, keeps_lines: bool) -> None:
        self._add(node.text, keeps_lines)
        number = int(start) if re.fullmatch("[0-9]{1,6}", start := node.get("start", "")) else 1
        for child in node:
            if node.tag == "ol" and child.tag == "li" and not _left_out_as(child):
                is_lettered = node.get("type") in ("a", "A") and 0 < number <= 26
                self._number = f"{chr(96 + number)}) " if is_lettered else f"{number}. "
                number += 1
            self.read(child, level, keeps_lines)
            self._add(child.tail, keeps_lines)

    def _add(self, text: str | None, keeps_lines: bool) -> None:
        if text:
            self._pieces.append(text.replace("\n", VERSE_BREAK) if keeps_lines else text)

    def _close(self, level: int) -> None:
        if (text := "".join(self._pieces)).strip():
            self.blocks.append(Block(self._number + text.lstrip(), level, "", tuple(self._anchors)))
            self._number, self._anchors = "", []
        self._pieces = []


def _opening(node: Any, tag: str) -> str:
    """What an element adds to the text before its content."""
    if tag == "img":
        letter = node.get("alt", "")
        is_drop_cap = len(letter) == 1 and letter.isupper()
        return letter if is_drop_cap else (" " if (node.tail or " ")[0].isalnum() else "")
    if tag == "span" and (before := node.getprevious()) is not None and not before.tail:
        # Two fields that a style sheet sets apart, such as an author and a title.
        edge = "".join(before.itertext())[-1:] + "".join(node.itertext())[:1]
        is_new = len(edge) == 2 and (edge[0].islower() or edge[0] in ".,!?") and edge[1].isupper()
        return " " if is_new and before.get("class") != node.get("class") else ""
    return {"sup": RAISED, "sub": LOWERED, "hr": SCENE_BREAK}.get(tag, "")


def _left_out_as(node: Any) -> str:
    """What the markup says that an element is, if that is no part of the body."""
    tag = _tag(node)
    if tag in _BY_TAG or not node.attrib:
        return _BY_TAG.get(tag, "")
    is_hidden = "hidden" in node.attrib or node.get("aria-hidden") == "true"
    if is_hidden or _HIDING.search(node.get("style", "")):
        return "hidden text"
    if tag == "div" and node.get("title") in ("header", "footer"):  # as LibreOffice writes
        return "running heads"
    if tag == "a" and _is_note_link(node):
        return "note marks"
    roles = [node.get(key, "") for key in ("epub:type", f"{{{_EPUB}}}type", "role")]
    is_page = tag in ("html", "body")  # whose classes tell of the site's theme
    names = [] if is_page else [*node.get("class", "").split(), node.get("id", "")]
    for table, words in ((_BY_ROLE, " ".join(roles).split()), (_BY_NAME, names)):
        for pattern, kind in table.items():
            if any(re.fullmatch(pattern, word.lower().removeprefix("doc-")) for word in words):
                return kind
    if any(map(_CONTENTS.fullmatch, names)):
        linked = sum(len(_all_text(link)) for link in node.iter("{*}a"))
        return "navigation" if 2 * linked > len(_all_text(node)) else ""
    return ""


def _is_note_link(link: Any) -> bool:
    """A linked number is a note's mark only if it is raised, bracketed or stuck to a word."""
    text = "".join(link.itertext())
    if "#" not in link.get("href", "") or not _NOTE_MARK.fullmatch(text):
        return False
    parent, previous = link.getparent(), link.getprevious()
    before = (parent.text if previous is None else previous.tail) or " "
    is_raised = _tag(parent) == "sup" or link.find(".//{*}sup") is not None
    is_stuck = before[-1].isalnum() or before[-1] in ".,;!?”"
    return is_raised or is_stuck or not text.strip(" ()").isdigit()


def _tag(node: Any) -> str:
    return str(node.tag).rpartition("}")[2].removeprefix("m:")


def _all_text(node: Any) -> str:
    if _NO_TEXT.fullmatch(_tag(node)):
        return ""
    inner = "".join(_all_text(child) + (child.tail or "") for child in node)
    return " ".join(f"{node.text or ''}{inner}".split()) + (
        " " if not _INLINE.fullmatch(_tag(node)) else ""
    )
