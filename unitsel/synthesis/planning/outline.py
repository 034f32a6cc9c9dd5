"""Cuts a document into passages, and writes into each what it needs from the others."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any

from unitsel.document import Document
from unitsel.language import (
    LETTER_READING,
    Hint,
)
from unitsel.options import Options
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.messages import MessageSpan
from unitsel.synthesis.passage import Passage
from unitsel.synthesis.pauses import Boundary, closing_seconds
from unitsel.synthesis.planning.cutting import cuts, gap_start, word_end
from unitsel.synthesis.planning.structure import layout_boundaries

Span = tuple[int, int]
_WORD = re.compile(r"[^\W_]")


@dataclass(frozen=True)
class Outline:
    document: Document
    narrator: Engine
    options: Options
    titles: Sequence[int]
    chapters: Sequence[int]
    messages: Sequence[MessageSpan]
    span: Span

    def passages(self, longest: int) -> Iterator[Passage]:
        text, closings = self.document.text, self._closings()
        wanted = (own for own in self._spans(closings, longest) if self._touches(*own))
        chapter_cuts = [gap_start(text, start) for start in self.chapters]
        closing = closing_seconds(self.options.pauses, self.options.rate)
        for place, ((start, end), following) in enumerate(pairwise(chain(wanted, [None]))):  # type: ignore[misc]
            is_whole = self.span[0] <= start and end <= self.span[1]
            boundaries = self._boundaries(start, end, start in closings)
            first, last = (bisect_left(self.titles, at) for at in (start + bool(start), end + 1))
            edges = [start] if first % 2 else []
            yield Passage(
                start,
                max(0, bisect_right(chapter_cuts, start) - 1),
                self._part(start, end),
                sorted((at - start, kind) for at, kind in boundaries),
                [at - start for at in (*edges, *self.titles[first:last])],
                [
                    found._replace(start=found.start - start, end=found.end - start)
                    for found in _between(self.messages, start, end)
                ],
                None if is_whole else (max(0, self.span[0] - start), self.span[1] - start),
                not place,
                closing if following and end in closings else 0.0,
            )

    def _closings(self) -> set[int]:
        """The cuts before chapters, and before the titles that follow no other."""
        text, titles = self.document.text, self.titles
        after_text = (at for at in titles[::2] if not bisect_left(titles, word_end(text, at)) % 2)
        return {gap_start(text, at) for at in chain(after_text, self.chapters)} - {0}

    def _spans(self, closings: set[int], longest: int) -> Iterator[Span]:
        document = self.document
        whole = [hint.span for hint in document.hints if hint.kind != LETTER_READING]
        whole += [*document.bleeps, *((found.start, found.end) for found in self.messages)]
        starts, ends = (sorted(span[side] for span in whole) for side in (0, 1))

        def may_cut(at: int) -> bool:
            return bisect_left(starts, at) <= bisect_right(ends, at)

        edges = [0, *sorted(filter(may_cut, closings)), len(document.text)]
        for start, end in pairwise(edges):
            if start < self.span[1] and self.span[0] < end:
                found = cuts(document.text, start, end, self.narrator.front_end, may_cut, longest)
                for own in pairwise(chain([start], found)):
                    if own[0] < self.span[1]:
                        yield own
                    else:
                        return

    def _touches(self, start: int, end: int) -> bool:
        """A span that only reaches into the gap before a passage does not touch it."""
        first, last = self.span
        if (start <= first and last <= end) or (first <= start and end <= last):
            return True
        return bool(_WORD.search(self.document.text, max(start, first), min(end, last)))

    def _boundaries(self, start: int, end: int, opens: bool) -> Iterator[tuple[int, Boundary]]:
        yield from layout_boundaries(self.document, start, end)
        marks, ends = self.document.paragraphs, self.titles[1::2]
        for kind, places in ((Boundary.PARAGRAPH, marks), (Boundary.TITLE_END, ends)):
            inside = places[bisect_left(places, start) : bisect_left(places, end)]
            yield from ((at, kind) for at in inside)
        if opens:
            yield start, Boundary.CHAPTER

    def _part(self, start: int, end: int) -> Document:
        whole = self.document
        # A mark or a break after a passage's last word stands before the next word.
        is_last = end == len(whole.text)
        due = word_end(whole.text, start), end + 1 if is_last else word_end(whole.text, end)
        hints = whole.hints[bisect_right(whole.hints, start, key=_hint_end) :]
        return Document(
            whole.text[start:end],
            hints=[
                hint._replace(
                    span=(max(hint.span[0], start) - start, min(hint.span[1], end) - start)
                )
                for hint in hints[: bisect_left(hints, end, key=_hint_start)]
            ],
            styles=[
                (0, whole.style_at(start)),
                *((at - start, style) for at, style in _between(whole.styles, start + 1, end)),
            ],
            events=[e._replace(at=max(0, e.at - start)) for e in _between(whole.events, *due)],
            bleeps=[(a - start, b - start) for a, b in _between(whole.bleeps, start, end)],
        )


def _between(items: Sequence[Any], start: int, end: int) -> Sequence[Any]:
    """Those whose first field, by which they are sorted, is in a range."""
    first, last = (bisect_left(items, at, key=itemgetter(0)) for at in (start, end))
    return items[first:last]


def _hint_start(hint: Hint) -> int:
    return hint.span[0]


def _hint_end(hint: Hint) -> int:
    return hint.span[1]
