"""What the three steps hand to each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from unitsel.document import Document
from unitsel.options import Options
from unitsel.synthesis.cast import NARRATOR, Speaker
from unitsel.synthesis.digests import digest, release
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.messages import MessageSpan
from unitsel.synthesis.pauses import Boundary, Ending, Opening
from unitsel.synthesis.speech import Speech


class Passage(NamedTuple):
    """Whole sentences, with all that they need from their neighbours. Offsets are its own."""

    start: int  # in the whole text
    chapter: int
    document: Document
    boundaries: Sequence[tuple[int, Boundary]]
    titles: Sequence[int]  # the start and the end of each in turn
    messages: Sequence[MessageSpan]
    span: tuple[int, int] | None  # only the words that touch it are said
    is_first: bool
    closing: float  # seconds of silence after it, where a chapter ends

    @property
    def end(self) -> int:
        return self.start + len(self.document.text)

    @property
    def digest(self) -> str:
        """The same wherever it stands in a text."""
        return digest(self._replace(start=0, chapter=0))


@dataclass(frozen=True)
class Direction:
    """Who speaks each passage of a text, and how."""

    cast: Mapping[str, Speaker]  # by the key that styles give
    options: Options  # without those that the planner has used up
    has_marks: bool = True

    @property
    def narrator(self) -> Engine:
        return self.cast[NARRATOR].engine

    @property
    def digest(self) -> str:
        voices = {key: speaker.engine.files_digest for key, speaker in self.cast.items()}
        options = replace(self.options, threads=1, explain=False)
        return digest(release(), voices, self.narrator.reading_digest, options)


class Plan(NamedTuple):
    direction: Direction
    document: Document  # the whole
    passages: Iterable[Passage]  # cut as they are asked for


class Stretch(NamedTuple):
    """A part of a spoken passage, from one pause to the next."""

    speech: Speech  # timed from the passage's start, and without the silence before it
    gap: int  # the samples of that silence
    opening: Opening
    ending: Ending
    pins: Mapping[str, tuple[int, int]]  # the samples of each that was used
