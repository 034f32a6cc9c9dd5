"""What a corpus consists of."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


@dataclass(frozen=True)
class Take:
    """One recording as it lies on disk."""

    name: str
    text: str
    audio: Path
    labels: Path | None = None


@dataclass
class Corpus:
    takes: list[Take] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)  # a name, and why it cannot be used


class TranscriptRow(NamedTuple):
    """A transcript, before its audio is looked for."""

    key: str  # how the file names its recording
    text: str
    file: Path
    line: int
