"""Reads EPUB."""

import posixpath
import re
from collections.abc import Iterator
from urllib.parse import unquote

from unitsel.errors import TextError
from unitsel.formats.documents import html
from unitsel.formats.documents.archive import ZipDocument
from unitsel.formats.documents.book import Block, Book
from unitsel.runtime.textfile import decode_text

_FRONT_MATTER = re.compile(
    "cover|title(?:[-_]?page)?|toc|nav|copyright(?:-page)?|colophon|notes|annotations"
)


def read(archive: ZipDocument, name: str) -> Book:
    package = archive.xml("META-INF/container.xml").find(".//{*}rootfile").get("full-path")
    titles = dict(_contents(archive, package, name))
    blocks = []
    for member in _chapters(archive, package, name):
        own = html.blocks(html.parse(decode_text(archive.read(member), name), name))
        title = titles.get(member, "")
        if own and not any(block.level for block in own) and own[0].text.split() == title.split():
            own[0] = Block(title, 2)  # a heading in all but its markup
        blocks += own
    return Book.of(blocks, archive.title(package))


def _place(base: str, link: str) -> str:
    folder = posixpath.dirname(base)
    return posixpath.normpath(posixpath.join(folder, unquote(link.partition("#")[0])))


def _chapters(archive: ZipDocument, package: str, name: str) -> Iterator[str]:
    root, locks = archive.xml(package), "META-INF/encryption.xml"
    items = {item.get("id"): item for item in root.iterfind("{*}manifest/{*}item")}
    apparatus = {
        _place(package, reference.get("href"))
        for reference in root.iterfind("{*}guide/{*}reference")
        if _FRONT_MATTER.fullmatch(reference.get("type", "")) and "#" not in reference.get("href")
    }
    ciphers = archive.xml(locks).iter("{*}CipherReference") if locks in archive.names else ()
    locked = {unquote(cipher.get("URI", "")) for cipher in ciphers}
    spine = (
        r.get("idref") for r in root.iterfind("{*}spine/{*}itemref") if r.get("linear") != "no"
    )
    for item in map(items.__getitem__, dict.fromkeys(spine)):
        if (member := _place(package, item.get("href"))) in locked:
            raise TextError(f"{name} is locked with DRM")
        stem = posixpath.splitext(posixpath.basename(member))[0].lower()
        is_apparatus = member in apparatus or "nav" in item.get("properties", "").split()
        if not is_apparatus and not _FRONT_MATTER.fullmatch(stem):
            yield member


def _contents(archive: ZipDocument, package: str, name: str) -> Iterator[tuple[str, str]]:
    """The files that the table of contents names, with their titles."""
    for item in archive.xml(package).iterfind("{*}manifest/{*}item"):
        member = _place(package, item.get("href", ""))
        if member.endswith(".ncx"):
            for point in archive.xml(member).iter("{*}navPoint"):
                link = point.find("{*}content").get("src")
                yield _place(member, link), point.findtext("{*}navLabel/{*}text") or ""
        elif "nav" in item.get("properties", "").split():
            for link in html.parse(decode_text(archive.read(member), name), name).iter("a"):
                yield _place(member, link.get("href", "")), "".join(link.itertext())
