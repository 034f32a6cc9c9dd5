"""Finds the text and label files that share a recording's name."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from unitsel.builder.corpus.files import FileIndex
from unitsel.errors import TextError
from unitsel.formats.labels.files import LABEL_SUFFIXES
from unitsel.formats.timed_text import SUBTITLE_SUFFIXES, is_timed_text, read_timed_text
from unitsel.runtime.textfile import read_lines

TEXT_SUFFIXES = (".txt", ".lab")
_SUFFIXES = (*LABEL_SUFFIXES[:-1], *SUBTITLE_SUFFIXES, *TEXT_SUFFIXES)  # best first
_MOST_NAMESAKES = 32  # more recordings than one folder has formats and spellings of one name
_NUMBER = re.compile(r"[\d.,;-]+(?:e-\d+)?")


class Companions:
    """Each file belongs to the one recording that is nearest to it, or to none."""

    def __init__(self, files: Iterable[Path], audio: FileIndex) -> None:
        self._owned: dict[tuple[Path, str], list[Path]] = defaultdict(list)
        for path in files:
            rivals = audio.nearest(path) if path.suffix.lower() in _SUFFIXES else []
            if not 0 < len(rivals) <= _MOST_NAMESAKES:
                continue
            ranks = {rival: (rival.stem != path.stem, audio.preference(rival)) for rival in rivals}
            best = min(ranks.values())
            owners = {(rival.parent, rival.stem) for rival in rivals if ranks[rival] == best}
            if len(owners) == 1:
                self._owned[owners.pop()].append(path)

    @classmethod
    def beside(cls, recording: Path) -> "Companions":
        audio = FileIndex([recording], [recording.suffix.lower()])
        return cls(sorted(recording.parent.iterdir()), audio)

    def labels(self, audio: Path) -> Path | None:
        files = (path for path in self._of(audio) if path.suffix.lower() not in SUBTITLE_SUFFIXES)
        return next((path for path in files if not holds_text(path)), None)

    def timed_text(self, audio: Path) -> Path | None:
        """A TextGrid counts if it has a tier of several sentences, or nothing else gives a text."""
        for path in self._of(audio):
            with suppress(TextError):
                if path.suffix.lower() == ".textgrid":
                    if len(read_timed_text(path)) > 1 or not self.text(audio):
                        return path
                elif is_timed_text(path):
                    return path
        return None

    def text(self, audio: Path) -> Path | None:
        return next(filter(holds_text, self._of(audio)), None)

    def _of(self, audio: Path) -> list[Path]:
        return sorted(
            self._owned.get((audio.parent, audio.stem), []),
            key=lambda path: (_SUFFIXES.index(path.suffix.lower()), path.parent != audio.parent),
        )


def holds_text(path: Path) -> bool:
    """A .lab file may hold labels, or the bare sentence as forced aligners want it."""
    if path.suffix.lower() != ".lab":
        return path.suffix.lower() == ".txt"
    try:
        rows = [line.split() for line in read_lines(path)]
    except TextError:
        return False  # the label reader will name the fault
    return not any(
        row == ["#"] or (len(row) > 2 and all(map(_NUMBER.fullmatch, row[:2] + row[3:])))
        for row in rows
    )
