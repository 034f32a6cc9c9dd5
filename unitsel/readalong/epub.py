"""EPUB 3 with media overlays, which highlight each word as it is read."""

import hashlib
import posixpath
import re
import time
import uuid
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote
from xml.sax.saxutils import escape, quoteattr

from unitsel.formats.documents import Book
from unitsel.formats.tags import picture_type
from unitsel.language import VERSE_BREAK
from unitsel.readalong.audiobook import encode
from unitsel.readalong.epub_fonts import IDPF, encryption_list, toggled
from unitsel.runtime.atomic import replacing, scratch_beside
from unitsel.synthesis.speech import Speech

_XML = '<?xml version="1.0" encoding="utf-8"?>\n'
_CONTAINER = """<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="book.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>"""
_PAGE = """<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"
 lang="{language}" xml:lang="{language}">
<head><title>{title}</title><link rel="stylesheet" href="book.css"/></head><body>
{body}
</body></html>"""
_OVERLAY = '<smil xmlns="http://www.w3.org/ns/SMIL" version="3.0"><body>\n{}</body></smil>'
_PAIR = """<par><text src="{0}#{1}"/>\
<audio src="c{2}.mp3" clipBegin="{3:.3f}s" clipEnd="{4:.3f}s"/></par>\n"""
_PACKAGE = """<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:identifier id="id">{identifier}</dc:identifier>
<dc:title>{title}</dc:title><dc:language>{language}</dc:language>
<meta property="dcterms:modified">{now}</meta>
<meta property="media:active-class">-epub-media-overlay-active</meta>
<meta property="media:duration">{total:.3f}s</meta>
{metadata}</metadata>
<manifest>{items}</manifest><spine>{spine}</spine></package>"""
_STYLE = ".-epub-media-overlay-active { color: #22302d; background: #ffdf70; }\n"
_XHTML = "application/xhtml+xml"
_SOURCE = "source/"  # the folder that a source EPUB's files go to

Word = tuple[int, int, float]  # its span in the text, and its start in the page's sound


class _Spoken(NamedTuple):
    """A page that has sound."""

    start: int  # in the book's text
    words: list[Word]
    seconds: float


class _Package:
    """An EPUB that is being written."""

    def __init__(self, archive: zipfile.ZipFile, text: str) -> None:
        digest = hashlib.sha256(text.encode("utf-8", "replace")).digest()
        self.identifier = uuid.UUID(bytes=digest[:16], version=4).urn
        self.archive, self.metadata = archive, list[str]()
        self.items: dict[str, dict[str, str]] = {}  # each file's attributes in the manifest
        self.spine: dict[str, dict[str, str]] = {}  # each page's attributes there

    def add(self, name: str, content: bytes | str, media_type: str, properties: str = "") -> None:
        is_packed = media_type.startswith(("audio", "image/jpeg", "image/png"))
        self.archive.writestr(name, content, zipfile.ZIP_STORED if is_packed else None)
        self.declare(name, media_type, properties)

    def declare(self, name: str, media_type: str, properties: str = "") -> None:
        self.items[name] = {"id": f"i{len(self.items)}", "href": quote(name)}
        self.items[name] |= {"media-type": media_type, "properties": properties}

    def add_overlay(self, number: int, page: str, ids: dict[str, float], seconds: float) -> None:
        """Each word lasts until the next, or a reading system would skip the pauses."""
        times = [0.0, *list(ids.values())[1:], seconds]
        pairs = (
            _PAIR.format(quote(page), id, number, *times[n : n + 2]) for n, id in enumerate(ids)
        )
        self.add(
            name := f"c{number}.smil",
            _XML + _OVERLAY.format("".join(pairs)),
            "application/smil+xml",
        )
        self.items[page]["media-overlay"] = own = self.items[name]["id"]
        self.metadata.append(
            f'<meta property="media:duration" refines="#{own}">{seconds:.3f}s</meta>'
        )


def _in_parts(
    chunks: Iterable[Speech], starts: Sequence[int]
) -> Iterator[tuple[int, Iterator[Speech]]]:
    """The place in `starts` of each part of the text that says anything, and its chunks."""
    number = 0

    def part_of(chunk: Speech) -> int:
        nonlocal number
        if chunk.words:
            number = max(0, bisect_right(starts, chunk.words[0].text_start) - 1)
        return number

    return groupby(chunks, part_of)


def write_epub(chunks: Iterable[Speech], book: Book, path: Path, rate: int, language: str) -> None:
    title, spoken = _text(book.title or path.stem), list[_Spoken]()
    starts = [chapter.text_start for chapter in book.chapters]
    starts = [start for _, start in book._epub.pages] if book._epub else starts
    with (
        replacing(path) as draft,
        scratch_beside(draft) as scratch,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        archive.writestr("mimetype", "application/epub+zip", zipfile.ZIP_STORED)
        archive.writestr("META-INF/container.xml", _XML + _CONTAINER)
        package = _Package(archive, book.text)
        for number, own in _in_parts(chunks, starts):
            words, ends = list[Word](), list[float]()
            encode(
                (chunk.samples for chunk in _noted(own, words, ends)),
                sound := scratch / "c.mp3",
                path.with_suffix(".mp3"),
                rate,
                {},
            )
            archive.write(sound, name := f"c{len(spoken)}.mp3", zipfile.ZIP_STORED)
            package.declare(name, "audio/mpeg")
            spoken.append(_Spoken(starts[number], words, round(ends[-1], 3)))
        links = (
            _source_pages(package, book, spoken)
            if book._epub
            else _own_pages(package, book, spoken, title, language)
        )
        contents = f'<nav epub:type="toc"><ol>{"".join(_entries(book, links, title))}</ol></nav>'
        package.add(
            "nav.xhtml",
            _XML + _PAGE.format(language=language, title=title, body=contents),
            _XHTML,
            "nav",
        )
        package.add("book.css", _STYLE, "text/css")
        if kind := picture_type(book.cover):
            package.add(f"cover.{kind.partition('/')[2]}", book.cover, kind, "cover-image")
        total = sum(own.seconds for own in spoken)
        archive.writestr("book.opf", _XML + _description(package, book, title, language, total))


def _entries(book: Book, links: dict[int, str], title: str) -> Iterator[str]:
    places = sorted(links)
    for chapter in book.chapters:
        if (next_word := bisect_left(places, chapter.text_start)) < len(places):
            link = quoteattr(links[places[next_word]])
            yield f"<li><a href={link}>{_text(chapter.title) or title}</a></li>"


def _own_pages(
    package: _Package, book: Book, spoken: list[_Spoken], title: str, language: str
) -> dict[int, str]:
    """Make a page for each chapter. Returns the link to each word, by its offset."""
    edges, links = [0, *(own.start for own in spoken[1:]), len(book.text)], {}
    for number, (_, words, seconds) in enumerate(spoken):
        body = "\n".join(_paragraphs(book, edges[number], edges[number + 1], words))
        page = _XML + _PAGE.format(language=language, title=title, body=body)
        package.add(name := f"c{number}.xhtml", page, _XHTML)
        package.add_overlay(number, name, {f"w{at}": time for at, _, time in words}, seconds)
        package.spine[name], links[words[0][0]] = {}, name
    return links


def _source_pages(package: _Package, book: Book, spoken: list[_Spoken]) -> dict[int, str]:
    """The same, but the pages are the source's own, and all its other files come too."""
    from unitsel.readalong.epub_source import Source, serialised, wrap_words

    assert book._epub
    source, links = Source(book._epub.data), dict[int, str]()
    members = {start: member for member, start in book._epub.pages}
    numbers = {members[own.start]: number for number, own in enumerate(spoken)}
    for member, media_type, properties in source.items:
        name = _SOURCE + member
        if member in source.obfuscated:
            font = toggled(source.plain_font(member), IDPF, [package.identifier])
            package.add(name, font, media_type, properties)
            continue
        if media_type != _XHTML:
            package.add(name, source.archive.read(member), media_type, properties)
            continue
        page, number = source.page(member), numbers.get(member, -1)
        words = spoken[number].words if member in numbers else []
        found = wrap_words(page, book.text, [(start, end) for start, end, _ in words])
        style_sheet = posixpath.relpath("book.css", posixpath.dirname(name))
        if page.find(".//{*}svg") is not None and "svg" not in properties:
            properties = f"{properties} svg".strip()
        package.add(name, serialised(page, style_sheet, book.title or member), _XHTML, properties)
        if ids := {found[at]: time for at, _, time in words if at in found}:
            package.add_overlay(number, name, ids, spoken[number].seconds)
        links |= {at: f"{quote(name)}#{own}" for at, own in found.items()} or {
            own[0]: quote(name) for own in words[:1]
        }
    if fonts := [_SOURCE + own for own in source.obfuscated if _SOURCE + own in package.items]:
        package.archive.writestr("META-INF/encryption.xml", _XML + encryption_list(fonts))
    package.spine = {
        _SOURCE + m: own for m, own in source.spine.items() if _SOURCE + m in package.items
    }
    package.metadata += [
        f"<meta property={quoteattr(k)}>{_text(v)}</meta>" for k, v in source.rendition.items()
    ]
    return links


def _noted(chunks: Iterable[Speech], words: list[Word], ends: list[float]) -> Iterator[Speech]:
    zero = None
    for chunk in chunks:
        zero = chunk.start if zero is None else zero
        words += [(word.text_start, word.text_end, word.start - zero) for word in chunk.words]
        ends[:] = [chunk.start + chunk.duration - zero]
        yield chunk


def _description(package: _Package, book: Book, title: str, language: str, seconds: float) -> str:
    def tag(name: str, attributes: dict[str, str]) -> str:
        written = (f"{key}={quoteattr(value)}" for key, value in attributes.items() if value)
        return f"<{name} {' '.join(written)}/>\n"

    author = [f"<dc:creator>{_text(book.author)}</dc:creator>"] if book.author else []
    return _PACKAGE.format(
        identifier=package.identifier,
        title=title,
        language=language,
        now=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        total=seconds,
        metadata="\n".join([*author, *package.metadata]),
        items="".join(tag("item", item) for item in package.items.values()),
        spine="".join(
            tag("itemref", {"idref": package.items[name]["id"], **attributes})
            for name, attributes in package.spine.items()
        ),
    )


def _paragraphs(book: Book, start: int, end: int, words: list[Word]) -> Iterator[str]:
    levels = {heading.text_start: heading.level for heading in book.headings}
    pieces, tag, done = list[str](), f"h{levels[start]}" if start in levels else "p", start
    for first, last, _ in [*words, (end, end, 0.0)]:
        for gap in re.compile(r"\s*?\n\s*\n\s*").finditer(book.text, done, first):
            yield f"<{tag}>{''.join(pieces)}{_text(book.text[done : gap.start()])}</{tag}>"
            pieces, done = [], gap.end()
            tag = f"h{levels[done]}" if done in levels else "p"
        pieces.append(_text(book.text[done:first]))
        pieces += (
            [f'<span id="w{first}">{_text(book.text[first:last])}</span>'] if last > first else []
        )
        done = last
    if "".join(pieces).strip():
        yield f"<{tag}>{''.join(pieces)}</{tag}>"


def _text(written: str) -> str:
    legal = re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", written)
    return escape(legal).replace(VERSE_BREAK, "<br/>")
