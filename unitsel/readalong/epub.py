"""EPUB 3 with media overlays, which highlight each word as it is read."""

import hashlib
import re
import tempfile
import time
import uuid
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.sax.saxutils import escape

from unitsel.formats.documents import Book
from unitsel.language import VERSE_BREAK
from unitsel.readalong.audiobook import by_chapter, encode
from unitsel.runtime.atomic import replacing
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
_PAIR = """<par><text src="c{0}.xhtml#w{1}"/>\
<audio src="c{0}.mp3" clipBegin="{2:.3f}s" clipEnd="{3:.3f}s"/></par>\n"""
_ITEMS = """<item id="c{0}" href="c{0}.xhtml" media-type="application/xhtml+xml"
 media-overlay="o{0}"/>
<item id="o{0}" href="c{0}.smil" media-type="application/smil+xml"/>
<item id="a{0}" href="c{0}.mp3" media-type="audio/mpeg"/>\n"""
_PACKAGE = """<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:identifier id="id">urn:uuid:{identifier}</dc:identifier>
<dc:title>{title}</dc:title><dc:language>{language}</dc:language>
<meta property="dcterms:modified">{now}</meta>
<meta property="media:active-class">-epub-media-overlay-active</meta>
<meta property="media:duration">{total:.3f}s</meta>
{durations}</metadata>
<manifest><item id="css" href="book.css" media-type="text/css"/>
<item id="nav" href="nav.xhtml" media-type="application/xhtml+xml" properties="nav"/>
{items}</manifest><spine>{spine}</spine></package>"""
_STYLE = ".-epub-media-overlay-active { color: #22302d; background: #ffdf70; }\n"

Word = tuple[int, int, float]  # its span in the text, and its start in the chapter's sound


def write_epub(chunks: Iterable[Speech], book: Book, path: Path, rate: int, language: str) -> None:
    title, chapters = _text(book.title or path.stem), book.chapters
    spoken: list[tuple[int, list[Word], float]] = []
    with (
        replacing(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive,
        tempfile.TemporaryDirectory(prefix=".", dir=draft.parent) as scratch,
    ):
        archive.writestr("mimetype", "application/epub+zip", zipfile.ZIP_STORED)
        for number, own in by_chapter(chunks, book):
            words, ends = list[Word](), list[float]()
            encode(_noted(own, words, ends), sound := Path(scratch, "c.mp3"), sound, rate, "")
            archive.write(sound, f"c{len(spoken)}.mp3", zipfile.ZIP_STORED)
            spoken.append((number, words, round(ends[-1], 3)))

        files = {"META-INF/container.xml": _CONTAINER}
        edges = [0, *(chapters[number].text_start for number, *_ in spoken[1:]), len(book.text)]
        names = [_text(chapters[number].title) or title for number, *_ in spoken]
        for n, (_, words, seconds) in enumerate(spoken):
            body = "\n".join(_paragraphs(book, edges[n], edges[n + 1], words))
            files[f"c{n}.xhtml"] = _PAGE.format(language=language, title=names[n], body=body)
            # Each word lasts until the next, or a reading system would skip the pauses.
            times = [0.0, *(start for *_, start in words[1:]), seconds]
            pairs = (_PAIR.format(n, w[0], *times[i : i + 2]) for i, w in enumerate(words))
            files[f"c{n}.smil"] = _OVERLAY.format("".join(pairs))
        links = "".join(f'<li><a href="c{n}.xhtml">{name}</a></li>' for n, name in enumerate(names))
        contents = f'<nav epub:type="toc"><ol>{links}</ol></nav>'
        files["nav.xhtml"] = _PAGE.format(language=language, title=title, body=contents)
        files["book.opf"] = _package(book, title, language, [seconds for *_, seconds in spoken])
        for name, content in files.items():
            archive.writestr(name, _XML + content)
        archive.writestr("book.css", _STYLE)


def _noted(chunks: Iterable[Speech], words: list[Word], ends: list[float]) -> Iterator[Speech]:
    zero = None
    for chunk in chunks:
        zero = chunk.start if zero is None else zero
        words += [(word.text_start, word.text_end, word.start - zero) for word in chunk.words]
        ends[:] = [chunk.start + chunk.duration - zero]
        yield chunk


def _package(book: Book, title: str, language: str, durations: list[float]) -> str:
    digest = hashlib.sha256(book.text.encode("utf-8", "replace")).digest()
    refinement = '<meta property="media:duration" refines="#o{}">{:.3f}s</meta>\n'
    return _PACKAGE.format(
        identifier=uuid.UUID(bytes=digest[:16], version=4),
        title=title,
        language=language,
        now=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        total=sum(durations),
        durations="".join(refinement.format(*pair) for pair in enumerate(durations)),
        items="".join(map(_ITEMS.format, range(len(durations)))),
        spine="".join(f'<itemref idref="c{n}"/>' for n in range(len(durations))),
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
        pieces += [f'<span id="w{first}">{_text(book.text[first:last])}</span>'] * (last > first)
        done = last
    if "".join(pieces).strip():
        yield f"<{tag}>{''.join(pieces)}</{tag}>"


def _text(written: str) -> str:
    legal = re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", written)
    return escape(legal).replace(VERSE_BREAK, "<br/>")
