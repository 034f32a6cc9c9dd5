"""Reads the text layer of a PDF, and finds its paragraphs from where the lines stand.

Lines are taken in the order in which the file draws them. A word processor draws in reading order,
cell by cell and column by column, which no analysis of the layout recovers as well.
"""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile
from typing import Any, NamedTuple

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTContainer
from pdfminer.pdfdocument import PDFPasswordIncorrect
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage

from unitsel.errors import TextError
from unitsel.formats.documents.book import Block, Book
from unitsel.formats.documents.scripts import lowered, raised
from unitsel.language import VERSE_BREAK

_MARGIN = 0.12  # of the page's height, where running heads stand
_SMALL, _LARGE = 0.9, 1.12  # of the body's type size
_WORD_GAP, _CELL_GAP = 0.14, 3.0  # of the type size
_PAGE_NUMBER = re.compile(
    r"\W*(?:(?:strona|str|s|page|p)\.? ?)?(?:\d+|[ivxlc]+)(?: ?(?:/|z|ze|of) ?\d+)?\W*", re.I
)
_BULLET = "[•·▪◦\uf000-\uf0ff]"
_UNNAMED = "\ufffd"  # stands for a sign whose font does not say what it is
_ITEM = re.compile(rf"{_BULLET}|\w{{1,2}}[.)] ")


class _Line(NamedTuple):
    text: str
    size: float
    left: float
    right: float
    height: float  # above the foot of the page
    is_marginal: bool


def read(data: bytes, name: str) -> Book:
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)  # it grumbles at most fonts
    try:
        pages = list(_pages(data))
    except PDFPasswordIncorrect as error:
        raise TextError(f"{name} has a password") from error
    sizes = Counter[float]()
    for line in (line for page in pages for line in page):
        sizes[line.size] += len(line.text)
    unnamed = sum(line.text.count(_UNNAMED) for page in pages for line in page)
    if unnamed > sizes.total() / 5:
        raise TextError(f"{name}: its fonts do not say which letters they show; it needs OCR")
    size = max(sizes, key=sizes.__getitem__, default=0.0)
    heads = Counter(h for page in pages for h in {_head(own) for own in page if own.is_marginal})
    body, left_out = [], [Block(f"{_UNNAMED} " * unnamed, left_out_as="signs with no letter")]
    for page in pages:
        for line, kind in zip(page, _kinds(page, size, heads), strict=True):
            left_out.append(Block(line.text, left_out_as=kind)) if kind else body.append(line)
    levels = sorted({line.size for line in body if line.size > _LARGE * size}, reverse=True)
    return Book.of([*_blocks(body, levels), *left_out])


def _pages(data: bytes) -> Iterator[list[_Line]]:
    device = PDFPageAggregator(resources := PDFResourceManager())
    interpreter = PDFPageInterpreter(resources, device)
    for page in PDFPage.get_pages(io.BytesIO(data)):
        interpreter.process_page(page)
        drawn = device.get_result()
        yield list(_with_drop_caps([_line(run, drawn.height) for run in _runs(drawn)]))


def _letters(item: Any) -> Iterator[LTChar]:
    if isinstance(item, LTChar):
        yield item
    elif isinstance(item, LTContainer):
        for child in item:
            yield from _letters(child)


def _runs(page: Any) -> Iterator[list[LTChar]]:
    """The letters of each line. A line of a table's cell is a line of its own."""
    run: list[LTChar] = []
    for letter in _letters(page):
        if run:
            last, size = run[-1], max(run[-1].size, letter.size)
            is_level = abs(letter.matrix[5] - last.matrix[5]) < 0.6 * size
            is_drop_cap = len(run) < 3 and last.size > 1.6 * letter.size
            is_next = -size < letter.x0 - last.x1 < _CELL_GAP * size
            if letter.upright and (is_drop_cap or not is_level or not is_next):
                yield run
                run = []
        if run or letter.get_text().strip():
            run.append(letter)
    yield from ([run] if run else [])


def _line(run: list[LTChar], page_height: float) -> _Line:
    sizes = Counter(round(c.size * 2) / 2 for c in run if c.get_text().strip())
    # In a sum of powers, the commonest size is not the line's.
    least = max(sizes.values()) / (4 if run[0].upright else 1)
    size = max(own for own, count in sizes.items() if count >= least)
    bases = [round(c.matrix[5]) for c in run if round(c.size * 2) / 2 == size]
    base, beside = Counter(bases).most_common(1)[0][0], float(bases[0])

    def script(letter: LTChar) -> int:
        nonlocal beside  # a fraction's parts have baselines of their own
        if letter.size >= 0.85 * size or not letter.upright:
            beside = letter.matrix[5]
        shift = (letter.matrix[5] - beside) / (size or 1)
        return (shift > 0.15) - (shift < -0.08)

    text, edge = "", run[0].x0
    for place, letters in groupby(run, script):
        own = ""
        for letter in letters:
            own += (" " if letter.x0 - edge > _WORD_GAP * size else "") + letter.get_text()
            edge = letter.x1
        text += raised(own) if place > 0 else lowered(own) if place else own
    text = re.sub(r"\(cid:\d+\)", _UNNAMED, " ".join(text.split()))
    return _Line(text, size, run[0].x0, edge, base, not _MARGIN < base / page_height < 1 - _MARGIN)


def _with_drop_caps(lines: list[_Line]) -> Iterator[_Line]:
    """A large letter joins the highest of the lines that stand beside it, wherever it is drawn."""
    joined = dict(enumerate(lines))
    for place, cap in enumerate(lines):
        if not re.fullmatch(r"\W?[^\W\d]", cap.text) or not cap.text.isupper():
            continue
        beside = [
            (line.height, number)
            for number, line in joined.items()
            if 1.6 * line.size < cap.size and -2 < line.left - cap.right < cap.size
            if -2 < line.height - cap.height < cap.size
        ]
        if beside:
            line = joined[number := max(beside)[1]]
            joined[number] = line._replace(text=cap.text + line.text, left=cap.left)
            del joined[place]
    yield from joined.values()


def _head(line: _Line) -> tuple[str, int]:
    """What repeats from page to page. "Zadanie 1" and "Zadanie 2" are no running head."""
    words = re.sub(r"^\d+\W+|\W+\d+$", "", line.text)
    return words if len(words.split()) > 1 else line.text, round(line.height / 4)


def _kinds(page: list[_Line], size: float, heads: Counter[tuple[str, int]]) -> list[str]:
    """For each line, what it is if it is no part of the body."""
    kinds = {}
    heights = sorted(line.height for line in page)
    for line in page:
        is_outermost = line.height in (heights[0], heights[-1])
        if line.is_marginal and line.size <= _LARGE * size and is_outermost:
            is_alone = sum(own.height == line.height for own in page) <= 3
            kinds[line] = "page numbers" if is_alone and _PAGE_NUMBER.fullmatch(line.text) else ""
        if line.is_marginal and line.size <= _LARGE * size and heads[_head(line)] > 1:
            kinds[line] = kinds.get(line) or "running heads"
    rest = sorted((line for line in page if not kinds.get(line)), key=lambda line: line.height)
    notes = list(takewhile(lambda line: line.size < _SMALL * size, rest))
    if len(notes) < len(rest) and any(re.match(r"\W?[\d*]", line.text) for line in notes):
        kinds |= dict.fromkeys(notes, "footnotes")
    return [kinds.get(line, "") for line in page]


def _blocks(everything: list[_Line], levels: list[float]) -> Iterator[Block]:
    steps = Counter(round(a.height - b.height) for a, b in pairwise(everything))
    leading = next((step for step, _ in steps.most_common() if step > 0), 0)
    text, last = "", None
    for place, line in enumerate(everything):
        if last is None:
            glue = None
        else:
            near = everything[max(0, place - 12) : place + 12]
            column = [own for own in near if own.left < last.right and own.right > last.left]
            width = sorted(own.right - own.left for own in column or near)[len(column) * 4 // 5]
            glue = _glue(last, line, leading, width)
            if glue is None:
                yield Block(text, levels.index(last.size) + 1 if last.size in levels else 0)
        own = re.sub(rf"^{_BULLET}\s*|{_UNNAMED}", "", line.text)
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
    if has_stopped and step < -4 * leading:  # another page or column
        return None
    if step < 1 and line.left > last.right and not last.text.endswith("-"):
        is_label = step > -1 and len(last.text) < 4  # a list's number, set apart
        if is_label or is_short or has_stopped or step > -4 * leading:  # else, the next column
            return " " if is_label else None
    if is_short:
        return None if has_stopped or _ITEM.match(line.text) else VERSE_BREAK
    return None if has_stopped and step > 0 and line.left > last.left + letter else " "
