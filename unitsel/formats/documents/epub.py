"""Reads EPUB."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

from unitsel.errors import TextError
from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Book, Heading, SourceEpub
from unitsel.runtime.textfile import decode_text

# The types in a package's guide that are no part of the body.
_APPARATUS = {"toc": "navigation", "notes": "footnotes"}
_APPARATUS |= dict.fromkeys(("cover", "title-page", "copyright-page", "colophon"), "front matter")
_LONGEST_TITLE = 100  # characters


def read(archive: ZipDocument, name: str) -> Book:
    package = package_of(archive)
    root, blocks, members = archive.xml(package), [], []
    for member, kind in _spine(archive, package, name):
        members.append(member)
        own = html.blocks(html.parse(decode_text(archive.read(member), name), name))
        for number, block in enumerate(own):
            anchors = (
                *([member] if number == 0 else []),
                *(f"{member}#{each}" for each in block.anchors),
            )
            blocks.append(block._replace(anchors=anchors, left_out_as=kind or block.left_out_as))
    book = Book.of(blocks, *archive.about(package))
    starts = {book._anchors[member]: member for member in members if member in book._anchors}
    source = SourceEpub(archive.data, tuple((member, at) for at, member in starts.items()))
    book = replace(book, cover=_cover(archive, package, root), _epub=source)
    return _with_contents(book, list(_contents(archive, package, name)))


def package_of(archive: ZipDocument) -> str:
    return str(archive.xml("META-INF/container.xml").find(".//{*}rootfile").get("full-path"))


def member_at(base: str, link: str) -> str:
    folder = posixpath.dirname(base)
    return posixpath.normpath(posixpath.join(folder, unquote(link.partition("#")[0])))


def _spine(archive: ZipDocument, package: str, name: str) -> Iterator[tuple[str, str]]:
    """Each file in reading order, and what it is if the package sets it apart from the body."""
    root, locks = archive.xml(package), "META-INF/encryption.xml"
    items = {item.get("id"): item for item in root.iterfind("{*}manifest/{*}item")}
    apparatus = {
        member_at(package, reference.get("href")): _APPARATUS.get(reference.get("type"), "")
        for reference in root.iterfind("{*}guide/{*}reference")
        if "#" not in reference.get("href", "#")
    }
    ciphers = archive.xml(locks).iter("{*}CipherReference") if locks in archive.names else ()
    locked = {unquote(cipher.get("URI", "")) for cipher in ciphers}
    spine = {own.get("idref"): own.get("linear") for own in root.iterfind("{*}spine/{*}itemref")}
    for key, linear in spine.items():
        item = items[key]
        if (member := member_at(package, item.get("href"))) in locked:
            raise TextError(f"{name} is locked with DRM")
        if re.search("html|xml", item.get("media-type", "html")):
            kind = "navigation" if "nav" in item.get("properties", "").split() else ""
            yield member, kind or apparatus.get(member) or ("side pages" if linear == "no" else "")


def _cover(archive: ZipDocument, package: str, root: Any) -> bytes:
    named = {own.get("content") for own in root.iter("{*}meta") if own.get("name") == "cover"}
    for item in root.iterfind("{*}manifest/{*}item"):
        member = member_at(package, item.get("href", ""))
        is_cover = item.get("id") in named or "cover-image" in item.get("properties", "")
        if is_cover and item.get("media-type") in ("image/jpeg", "image/png"):
            return archive.read(member) if member in archive.names else b""
    return b""


def _contents(archive: ZipDocument, package: str, name: str) -> Iterator[tuple[str, str, int]]:
    """The link, the title and the depth of each entry in the tables of contents."""

    def target(base: str, link: str) -> str:
        return "#".join([member_at(base, link), *map(unquote, link.split("#")[1:2])])

    for item in archive.xml(package).iterfind("{*}manifest/{*}item"):
        member = member_at(package, item.get("href", ""))
        if member.endswith(".ncx") and member in archive.names:
            for point in archive.xml(member).iter("{*}navPoint"):
                depth = len(list(point.iterancestors("{*}navPoint")))
                title = point.findtext("{*}navLabel/{*}text") or ""
                yield target(member, point.find("{*}content").get("src")), title, depth + 1
        elif "nav" in item.get("properties", "").split():
            page = html.parse(decode_text(archive.read(member), name), name)
            for link in page.xpath("(//nav)[1]//a[@href]"):
                depth = len(list(link.iterancestors("li")))
                yield target(member, link.get("href")), "".join(link.itertext()), depth


def _with_contents(book: Book, entries: list[tuple[str, str, int]]) -> Book:
    """A paragraph that is its entry's title is a heading, whatever its markup.

    If headings still lack for most entries, the table itself gives the chapters.
    """
    contents = {}
    for link, title, depth in reversed(entries):
        start = book._anchors.get(link, book._anchors.get(link.partition("#")[0], len(book.text)))
        if start < len(book.text) and title.strip():
            contents[start] = Heading(" ".join(title.split()), min(max(depth, 1), 6), start)
    headings = {heading.text_start: heading for heading in book.headings}
    usual = 2 if len(headings) == 1 else min((own.level for own in headings.values()), default=1)
    for start, entry in contents.items():
        paragraph = book.text[start : start + _LONGEST_TITLE].partition("\n")[0]
        if paragraph.casefold().split() == entry.title.casefold().split():
            headings.setdefault(start, Heading(paragraph, min(usual + entry.level - 1, 6), start))
    is_needed = len(contents) > 1 and 2 * len(headings) <= len(contents)
    return replace(
        book,
        headings=tuple(map(headings.__getitem__, sorted(headings))),
        _contents=tuple(map(contents.__getitem__, sorted(contents))) if is_needed else (),
    )
