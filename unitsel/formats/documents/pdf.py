"""Reads the text layer of a PDF, and finds its paragraphs from where the lines stand."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

from pdfminer.high_level import extract_pages
from pdfminer.layout import LAParams, LTChar, LTContainer, LTTextLine
from pdfminer.pdfdocument import PDFPasswordIncorrect

from unitsel.errors import TextError
from unitsel.formats.documents.book import Block, Book
from unitsel.language import VERSE_BREAK

_MARGIN = 0.12  # of the page's height, where running heads stand
_SMALL, _LARGE = 0.9, 1.12  # of the body's type size
_PAGE_NUMBER = re.compile(r"\W*(?:\w{1,6}\.? )?(?:\d+|[ivxlc]+)(?: ?\S{1,2} ?\d+)?\W*", re.I)
_ITEM = re.compile(r"[•·▪◦\ue000-\uf8ff]|\w{1,2}[.)] ")


class _Line(NamedTuple):
    text: str
    size: float
    left: float
    right: float
    height: float  # above the foot of the page
    is_marginal: bool


def read(data: bytes, name: str) -> Book:
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)  # it grumbles at most fonts
    layout = LAParams(char_margin=4, all_texts=True)
    try:
        pages = [
            list(_lines(p, p.height)) for p in extract_pages(io.BytesIO(data), laparams=layout)
        ]
    except PDFPasswordIncorrect as error:
        raise TextError(f"{name} has a password") from error
    sizes = Counter[float]()
    for line in (line for page in pages for line in page):
        sizes[line.size] += len(line.text)
    if sum("(cid:" in line.text for page in pages for line in page) > sum(map(len, pages)) / 5:
        raise TextError(f"{name}: its fonts do not say which letters they show; it needs OCR")
    body = max(sizes, key=sizes.__getitem__, default=0.0)
    heads = Counter(h for page in pages for h in {_head(own) for own in page if own.is_marginal})
    levels = sorted((size for size in sizes if size > _LARGE * body), reverse=True)
    return Book.of(_blocks(_in_reading_order([_body(p, body, heads) for p in pages]), levels))


def _lines(item: Any, page_height: float) -> Iterator[_Line]:
    if isinstance(item, LTTextLine):
        letters = [c for c in item if isinstance(c, LTChar) and c.get_text().strip()]
        if not letters:
            return
        size = Counter(round(c.size * 2) / 2 for c in letters).most_common(1)[0][0]
        base = min(c.y0 for c in letters)
        marks = [c for c in letters if c.size < 0.8 * size and c.y0 > base + 0.2 * size]
        text = "".join(c.get_text() for c in item if c not in marks)
        is_marginal = not _MARGIN < item.y0 / page_height < 1 - _MARGIN
        text = re.sub(r"\(cid:\d+\)", "(cid:)", text).strip()
        yield _Line(text, size, item.x0, letters[-1].x1, base, is_marginal)
    elif isinstance(item, LTContainer):
        for child in item:
            yield from _lines(child, page_height)


def _head(line: _Line) -> tuple[str, int]:
    return re.sub(r"\d+", "", line.text), round(line.height / 4)


def _body(page: list[_Line], size: float, heads: Counter[tuple[str, int]]) -> list[_Line]:
    """Without running heads, page numbers, and the small print that closes the page."""
    lines = [
        line
        for line in page
        if not line.is_marginal
        or line.size > _LARGE * size
        or not (heads[_head(line)] > 1 or _PAGE_NUMBER.fullmatch(line.text))
    ]
    from_foot = sorted(lines, key=lambda line: line.height)
    notes = list(takewhile(lambda line: line.size < _SMALL * size, from_foot))
    is_noted = notes and len(notes) < len(lines) and any(re.match(r"[\d*]", n.text) for n in notes)
    return [line for line in lines if not (is_noted and line in notes)]


def _in_reading_order(pages: list[list[_Line]]) -> list[_Line]:
    """Columns keep the library's order. In a single one, a table is read by rows."""
    lines = [line for page in pages for line in page]
    span = max((n.right for n in lines), default=0) - min((n.left for n in lines), default=0)
    wide = sum(len(line.text) for line in lines if line.right - line.left > 0.6 * span)
    if 3 * wide < sum(len(line.text) for line in lines):
        return lines
    return [n for page in pages for n in sorted(page, key=lambda n: (-round(n.height / 3), n.left))]


def _blocks(everything: list[_Line], levels: list[float]) -> Iterator[Block]:
    steps = Counter(round(a.height - b.height) for a, b in pairwise(everything))
    leading = next((step for step, _ in steps.most_common() if step > 0), 0)
    widths = sorted(line.right - line.left for line in everything)
    text, last = "", None
    for line in everything:
        if last is None:
            glue = None
        else:
            glue = _glue(last, line, leading, widths[len(widths) * 9 // 10])
            if glue is None:
                yield Block(text, levels.index(last.size) + 1 if last.size in levels else 0)
        own = re.sub(r"^[•·▪◦\ue000-\uf8ff]\s*|\(cid:\)", "", line.text)
        if glue is None:
            text = own
        elif re.search(r"\w[-‐\xad]$", text[-2:]) and (own[:1].islower() or own[:1] == "-"):
            text = text[:-1] + own  # Polish repeats the hyphen of a compound on the next line
        else:
            text += glue + own
        last = line
    if last:
        yield Block(text, levels.index(last.size) + 1 if last.size in levels else 0)


def _glue(last: _Line, line: _Line, leading: float, width: float) -> str | None:
    """What stands between two lines; None between paragraphs."""
    step, letter = last.height - line.height, (line.right - line.left) / len(line.text)
    room = width - (last.right - last.left)
    is_short = room > letter * (len(line.text.split()[0]) + 4)
    has_stopped = bool(re.search(r"[.!?…:][”\"»)]?$", last.text))
    if line.size != last.size or step > max(1.2 * leading, 1.5 * line.size):
        return None
    if is_short:
        is_label = abs(step) < 1 and len(last.text) < 4  # a list's number, set apart
        return " " if is_label else None if has_stopped or _ITEM.match(line.text) else VERSE_BREAK
    return None if has_stopped and step > 0 and line.left > last.left + letter else " "
