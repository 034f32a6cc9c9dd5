"""The files of marks and of units that go with a sound."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

from unitsel.api import Voice
from unitsel.errors import UnitselError
from unitsel.formats.documents import Book
from unitsel.options import Options
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import replacing
from unitsel.synthesis.speech import Speech

Formatter = Callable[[Speech, float], str]  # from speech and its duration to a file's text


def formatters(
    marks: Path | None,
    cues: str,
    explain: Path | None,
    voice: Voice,
    book: Book | None,
    options: Options,
) -> dict[Path, Formatter]:
    """There is no `book` if the input is a .pho file."""
    found: dict[Path, Formatter] = {}
    if marks:
        from unitsel.synthesis.exports import marks_formatter
        from unitsel.synthesis.subtitles import sentence_cues

        cutter = partial(sentence_cues, text=book.text if book else "", is_markup=options.ssml)
        found[marks] = marks_formatter(marks, cutter if cues == "sentences" else None)
    if explain:
        from unitsel.workbench.explaining import explainer

        found[explain] = explainer(explain, voice._engine, book, options)
    return found


class SideFiles:
    """Their drafts are opened at once, so that a bad name is refused before the work."""

    def __init__(
        self, formatters: dict[Path, Formatter], stack: ExitStack, sample_rate: int
    ) -> None:
        self._drafts = [(stack.enter_context(replacing(p)), f) for p, f in formatters.items()]
        self._page = next((path for path in formatters if path.suffix.lower() == ".html"), None)
        self._whole, self._duration = Speech(np.zeros(0, np.float32), sample_rate), 0.0
        self._sounds: list[Floats] = []

    def note(self, chunk: Speech) -> None:
        if not self._drafts:
            return
        self._duration = chunk.start + chunk.duration
        for kind in ("units", "words", "sentences", "bookmarks"):
            getattr(self._whole, kind).extend(getattr(chunk, kind))
        if self._page:
            from unitsel.workbench.page import LONGEST_SECONDS

            self._sounds.append(chunk.samples)
            if self._duration > LONGEST_SECONDS:
                limit = f"can show {LONGEST_SECONDS} s of speech"
                raise UnitselError(f"{self._page} {limit}: shorten the text")

    def write(self) -> None:
        self._whole.samples = np.concatenate([self._whole.samples, *self._sounds])
        for draft, formatter in self._drafts:
            draft.write_bytes(formatter(self._whole, self._duration).encode("utf-8", "replace"))
