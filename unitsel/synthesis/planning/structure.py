"""Finds a document's titles, and the boundaries of its paragraphs and scenes."""

import re
from collections.abc import Iterator, Sequence

from unitsel.document import Document
from unitsel.headings import heading_number
from unitsel.language import Hint, headings_in
from unitsel.synthesis.pauses import Boundary
from unitsel.synthesis.planning.cutting import WIDEST_WRAP

_GAP = re.compile(r"[\r\n\f\u2029][\W_]*")
_SCENE_BREAK = re.compile(r"\n[ \t]*(?:(?:[-*_~#•·=–—][ \t]*){3,40}|[*⁂❦][ \t]*)\r?\n")
_PARAGRAPH_BREAK = re.compile(r"\n[ \t]*\r?\n|\r[ \t]*\r|[\f\u2029]|\n(?:\t| {2}|[-–—] )")
_LINE = re.compile(r"[^\r\n]*")


def title_edges(text: str, starts: Sequence[int] | None) -> list[int]:
    """The start and the end of each title in turn. With no `starts`, they are looked for."""
    if starts is None:
        return [edge for start, end, _ in headings_in(text) for edge in (start, end)]
    inside = sorted({at for at in starts if 0 <= at < len(text)}, reverse=True)
    ends = {line.end(): at for at in inside if (line := _LINE.match(text, at))}
    return sorted([*ends.values(), *ends])


def add_title_numbers(document: Document, edges: Sequence[int]) -> None:
    """ "V", "II. Pole" and "03" are numbers in a title, though they may not be elsewhere."""
    taken = [hint.span for hint in document.hints]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        found = heading_number(document.text, start, end)
        if found and not any(a < found[0] and start < b for a, b in taken):
            document.hints.append(Hint((start, found[0]), "alias", str(found[1])))
    document.hints.sort()


def layout_boundaries(document: Document, start: int, end: int) -> Iterator[tuple[int, Boundary]]:
    """In markup, only its own tags make paragraphs."""
    text = document.text
    for gap in _GAP.finditer(text, start, end):
        at = gap.start()
        is_long = at > WIDEST_WRAP and "\n" not in text[at - WIDEST_WRAP : at] and "\n" in gap[0]
        if _SCENE_BREAK.search(gap[0]):
            yield at, Boundary.SCENE
        elif not document.source_spans and (is_long or _PARAGRAPH_BREAK.search(gap[0])):
            yield at, Boundary.PARAGRAPH
