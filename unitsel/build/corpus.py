"""Reads a corpus: audio files and what is said in them."""

from dataclasses import dataclass, field
from pathlib import Path

from unitsel.errors import CorpusError
from unitsel.formats.label_files import LABEL_SUFFIXES
from unitsel.textfile import read_text

AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3")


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


def read_corpus(folder: Path, work: Path) -> Corpus:
    files = sorted(folder.rglob("*"))
    audio = {path.stem: path for path in files if path.suffix.lower() in AUDIO_SUFFIXES}
    labels = {path.stem: path for path in files if path.suffix.lower() in LABEL_SUFFIXES}
    corpus = Corpus()
    table = folder / "metadata.csv"
    for number, line in enumerate(read_text(table).splitlines(), 1):
        if not line.strip():
            continue
        name, separator, text = line.partition("|")
        if not separator:
            raise CorpusError(f"{table}:{number}: expected `id|text`")
        if name in audio:
            corpus.takes.append(Take(name, text, audio[name], labels.get(name)))
        else:
            corpus.skipped[name] = f"{table}:{number}: no audio file has this name"
    return corpus
