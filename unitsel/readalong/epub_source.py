"""Keeps a source EPUB's pages, pictures and styles, and wraps each spoken word in its pages."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from html.entities import html5
from itertools import accumulate
from typing import Any, NamedTuple

from lxml import etree

from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.epub import member_at, package_of
from unitsel.runtime.textfile import decode_text

_XHTML = "http://www.w3.org/1999/xhtml"
_CONTEXT = 12  # letters and digits that must agree before a word is trusted to be further on


class Item(NamedTuple):
    member: str
    media_type: str
    properties: str = ""


class Source:
    def __init__(self, data: bytes) -> None:
        self.archive = ZipDocument(data, "the source EPUB")
        root = self.archive.xml(package := package_of(self.archive))
        listed = {
            item.get("id"): Item(
                member_at(package, item.get("href", "")),
                item.get("media-type", ""),
                item.get("properties", "").replace("cover-image", "").replace("nav", "").strip(),
            )
            for item in root.iterfind("{*}manifest/{*}item")
        }
        outdated = ("application/smil+xml", "application/x-dtbncx+xml")
        self.items = [
            item
            for item in dict.fromkeys(listed.values())
            if item.member in self.archive.names and item.media_type not in outdated
            if not item.member.startswith(("../", "/"))
        ]
        self.spine = {
            listed[own.get("idref")].member: own.get("properties", "")
            for own in root.iterfind("{*}spine/{*}itemref")
        }
        # These make a picture book's pages keep their layout.
        self.rendition = {
            meta.get("property"): meta.text or ""
            for meta in root.iter("{*}meta")
            if meta.get("property", "").startswith("rendition:") and not meta.get("refines")
        }

    def page(self, member: str) -> Any:
        text = decode_text(self.archive.read(member), member)
        text = re.sub(r"&(?!(?:amp|lt|gt|quot|apos);)(\w+;)", lambda m: html5.get(m[1], m[0]), text)
        try:
            parser = etree.XMLParser(resolve_entities=False, remove_comments=True, encoding="utf-8")
            return etree.fromstring(text.encode(), parser)
        except etree.XMLSyntaxError:
            page = html.parse(text, member)
            page.attrib.clear()
            page.set("xmlns", _XHTML)
            return etree.fromstring(etree.tostring(page), etree.XMLParser(recover=True))


def serialised(page: Any, style_sheet: str) -> bytes:
    for head in page.iterfind("{*}head"):
        etree.SubElement(head, f"{{{_XHTML}}}link", rel="stylesheet", href=style_sheet)
    return bytes(etree.tostring(page, encoding="utf-8", doctype="<!DOCTYPE html>"))


def wrap_words(page: Any, text: str, words: Sequence[tuple[int, int]]) -> set[int]:
    """Put a span with the id `uN` around the word of `text` at offset N. Returns those found."""
    holders = list(_holders(page))
    pieces = [getattr(node, side) for node, side in holders]
    shown, starts = "".join(pieces), [0, *accumulate(map(len, pieces))]
    places = [at for at, character in enumerate(shown) if character.isalnum()]
    letters, done = "".join(shown[at] for at in places), 0
    spans: dict[int, list[tuple[int, int, int]]] = {}
    for start, end in words:
        if not (found := _find(letters, done, text[start:end], text[end : end + 8 * _CONTEXT])):
            continue
        first, last, done = places[found[0]], places[found[1] - 1] + 1, found[1]
        number = bisect_right(starts, last - 1) - 1  # a drop cap stays outside
        zero = starts[number]
        spans.setdefault(number, []).append((max(first, zero) - zero, last - zero, start))
    for number, own in spans.items():
        _wrap(*holders[number], own)
    return {start for own in spans.values() for *_, start in own}


def _find(letters: str, done: int, word: str, after: str) -> tuple[int, int] | None:
    """The page lacks a little of the text, such as a list's numbers, and has a little more."""
    word, after = ("".join(filter(str.isalnum, own)) for own in (word, after))
    if not word:
        return None
    if letters.startswith(word, done):
        return done, done + len(word)
    if len(word) > 1 and letters.startswith(word[1:], done):
        return done, done + len(word) - 1  # its first letter is a picture
    at = letters.find(word + after[:_CONTEXT], done, done + 200 if done else None)
    return (at, at + len(word)) if at >= 0 else None


def _holders(node: Any) -> Iterator[tuple[Any, str]]:
    """Each piece of spoken text, as the element and the side of it that holds it."""
    if isinstance(node.tag, str) and not html.is_unspoken(node) and not node.tag.endswith("math"):
        yield from [(node, "text")] * bool(node.text)
        for child in node:
            yield from _holders(child)
            yield from [(child, "tail")] * bool(child.tail)


def _wrap(node: Any, side: str, spans: list[tuple[int, int, int]]) -> None:
    text = getattr(node, side)
    for first, last, offset in reversed(spans):
        span = etree.Element(f"{{{_XHTML}}}span", id=f"u{offset}")
        span.text, span.tail, text = text[first:last], text[last:], text[:first]
        parent = node if side == "text" else node.getparent()
        parent.insert(0 if side == "text" else parent.index(node) + 1, span)
    setattr(node, side, text)
