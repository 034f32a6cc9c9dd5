"""A plain text, with what its markup asks for at each place."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from unitsel.language import Hint

LONGEST_BREAK = 60.0  # seconds


class Style(NamedTuple):
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    emphasis: int = 0
    mode: str = ""  # a teaching mode, in place of the one that the whole text has
    is_literal: bool = False
    voice: str = ""  # its key in the cast


class Event(NamedTuple):
    """A break of some seconds, or a mark with its name and its offset in the source."""

    at: int
    seconds: float | None = None
    mark: tuple[str, int] | None = None


class SourceSpans:
    """Where each character of the text stands in the markup. Arrays keep a book small."""

    def __init__(self) -> None:
        self.starts, self.ends = array("i"), array("i")

    def __len__(self) -> int:
        return len(self.starts)

    def add_run(self, start: int, count: int) -> None:
        self.starts.extend(range(start, start + count))
        self.ends.extend(range(start + 1, start + count + 1))

    def add_same(self, start: int, end: int, count: int) -> None:
        self.starts.extend([start] * count)
        self.ends.extend([end] * count)


@dataclass
class Document:
    """Offsets count characters of `text`; `source_spans` maps each one back to the markup."""

    text: str = ""
    source_spans: SourceSpans = field(default_factory=SourceSpans, repr=False)
    hints: list[Hint] = field(default_factory=list)
    styles: list[tuple[int, Style]] = field(default_factory=lambda: [(0, Style())])
    events: list[Event] = field(default_factory=list)
    bleeps: list[tuple[int, int]] = field(default_factory=list)
    paragraphs: list[int] = field(default_factory=list)  # where a <p> opens or closes

    def restyle(self, spans: Iterable[tuple[int, int]], change: Callable[[Style], Style]) -> None:
        """Change the style of each span. The spans are in order and do not overlap."""
        edges = [edge for span in spans for edge in span]
        offsets = [offset for offset, _ in self.styles]
        restyled = []
        for offset in sorted({*offsets, *edges}):
            style = self.styles[bisect_right(offsets, offset) - 1][1]
            restyled.append((offset, change(style) if bisect_right(edges, offset) % 2 else style))
        self.styles = restyled

    def style_at(self, offset: int) -> Style:
        return self.styles[bisect_right(self.styles, offset, key=lambda run: run[0]) - 1][1]

    def in_source(self, start: int, end: int) -> tuple[int, int]:
        spans = self.source_spans
        return (spans.starts[start], spans.ends[end - 1]) if spans else (start, end)

    def in_text(self, start: int, end: int) -> tuple[int, int]:
        """The characters that touch a span of the markup."""
        if not (spans := self.source_spans):
            return start, end
        return bisect_right(spans.ends, start), bisect_left(spans.starts, end)
