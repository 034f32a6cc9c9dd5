"""Keeps a source EPUB's pages, pictures and styles, and wraps each spoken word in its pages."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from html.entities import html5
from itertools import accumulate
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree

from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.epub import member_at, package_of
from unitsel.readalong.epub_fonts import ADOBE, IDPF, toggled
from unitsel.readalong.epub_upgrade import upgrade
from unitsel.runtime.textfile import decode_text

_XHTML = "http://www.w3.org/1999/xhtml"
_OVERLAY = "application/smil+xml"
_ENCRYPTION = "META-INF/encryption.xml"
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
        outdated = (_OVERLAY, "application/x-dtbncx+xml")
        narration = {
            member_at(item.member, audio.get("src", ""))
            for item in listed.values()
            if item.media_type == _OVERLAY and item.member in self.archive.names
            for audio in self.archive.xml(item.member).iter("{*}audio")
        }
        self.items = [
            item
            for item in dict.fromkeys(listed.values())
            if item.member in self.archive.names and item.media_type not in outdated
            if not item.member.startswith(("../", "/")) and item.member not in narration
        ]
        self.spine = {
            listed[own.get("idref")].member: {n: own.get(n, "") for n in ("linear", "properties")}
            for own in root.iterfind("{*}spine/{*}itemref")
        }
        names = sorted(
            root.iter("{*}identifier"),
            key=lambda own: own.get("id") != root.get("unique-identifier"),
        )
        self._identifiers = [own.text or "" for own in names]
        has_list = _ENCRYPTION in self.archive.names
        self.obfuscated = {
            unquote(cipher.get("URI", "")): method.get("Algorithm")
            for entry in (self.archive.xml(_ENCRYPTION) if has_list else ())
            for method in entry.iterfind("{*}EncryptionMethod")
            for cipher in entry.iter("{*}CipherReference")
            if method.get("Algorithm") in (IDPF, ADOBE)
        }
        # These make a picture book's pages keep their layout.
        self.rendition = {
            meta.get("property"): meta.text or ""
            for meta in root.iter("{*}meta")
            if meta.get("property", "").startswith("rendition:") and not meta.get("refines")
        }

    def plain_font(self, member: str) -> bytes:
        return toggled(self.archive.read(member), self.obfuscated[member], self._identifiers)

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


def serialised(page: Any, style_sheet: str, title: str) -> bytes:
    upgrade(page, _XHTML, title)
    for head in page.iterfind("{*}head"):
        etree.SubElement(head, f"{{{_XHTML}}}link", rel="stylesheet", href=style_sheet)
    return bytes(etree.tostring(page, encoding="utf-8", doctype="<!DOCTYPE html>"))


def wrap_words(page: Any, text: str, words: Sequence[tuple[int, int]]) -> dict[int, str]:
    """Put a span around each word of `text`. Returns the ids of those found, by their offsets."""
    taken, prefix = page.xpath("//@id"), "u"
    while any(re.fullmatch(rf"{prefix}\d+", own) for own in taken):
        prefix += "u"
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
        _wrap(*holders[number], own, prefix)
    return {start: f"{prefix}{start}" for own in spans.values() for *_, start in own}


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
        if node.text:
            yield node, "text"
        for child in node:
            yield from _holders(child)
            if child.tail:
                yield child, "tail"


def _wrap(node: Any, side: str, spans: list[tuple[int, int, int]], prefix: str) -> None:
    text = getattr(node, side)
    for first, last, offset in reversed(spans):
        span = etree.Element(f"{{{_XHTML}}}span", id=f"{prefix}{offset}")
        span.text, span.tail, text = text[first:last], text[last:], text[:first]
        parent = node if side == "text" else node.getparent()
        parent.insert(0 if side == "text" else parent.index(node) + 1, span)
    setattr(node, side, text)
