"""Pairs recordings with their transcripts and labels."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from unitsel.builder.corpus.companions import TEXT_SUFFIXES, Companions
from unitsel.builder.corpus.files import FileIndex, composed, fold
from unitsel.builder.corpus.takes import Corpus, Take
from unitsel.errors import TextError
from unitsel.formats.audio import AUDIO_SUFFIXES
from unitsel.formats.timed_text import read_timed_text
from unitsel.runtime.textfile import LARGEST_FILE, read_text
from unitsel.tables.transcripts import TranscriptRow, read_entries

_TABLE_SUFFIXES = (".csv", ".tsv", ".psv", ".tab", ".txt", ".data", "")
_NOT_TRANSCRIPTS = re.compile(r"readme|licen[cs]e|copying|notice|changelog|.*sums?$|utt2|spk2")


class Pairing:
    """Collects the texts of the recordings under `root`. Messages show `root` as `shown`."""

    def __init__(self, root: Path, files: Sequence[Path], shown: Path) -> None:
        self._root, self._files, self._shown = root, files, shown
        self.audio = FileIndex(files, AUDIO_SUFFIXES)
        self._companions = Companions(files, self.audio)
        self._entries: dict[Path, TranscriptRow] = {}
        self._faults: dict[Path, str] = {}
        self._strays: list[tuple[str, str]] = []
        self._timed: dict[Path, Path] = {}
        self._tables: set[Path] = set()
        self.table_errors: list[str] = []

    @property
    def has_transcripts(self) -> bool:
        return bool(self._entries or self._strays or self._faults)

    def add_tables(self) -> None:
        """Use all tables. One named metadata hides the others in its folder: old copies, say."""
        candidates = [
            path
            for path in self._files
            if path.suffix.lower() in _TABLE_SUFFIXES
            and not _NOT_TRANSCRIPTS.match(fold(path.stem))
            and not (path.suffix.lower() == ".txt" and self.audio.has_stem(path.stem))
            and path.stat().st_size <= LARGEST_FILE
        ]
        settled = set()
        for path in sorted(candidates, key=lambda path: fold(path.stem) != "metadata"):
            is_main = fold(path.stem) == "metadata"
            try:
                if path.parent not in settled and self.add_table(path, is_main) and is_main:
                    settled.add(path.parent)
            except TextError as error:
                if is_main:
                    raise
                if path.suffix.lower() in (".csv", ".tsv"):
                    self.table_errors.append(str(error))
                    self._strays.append((path.name, str(error)))

    def add_table(self, path: Path, is_certain: bool) -> bool:
        """Returns whether the file was taken for a table of transcripts."""
        entries = read_entries(path, self.audio.certainty)
        found = [self.audio.find(entry.key, path.parent) for entry in entries]
        if not is_certain and not any(found):
            return False
        self._tables.add(path)
        if not entries:
            self.table_errors.append(f"{self._show(path)} has no rows with an id and a text")
        for entry, candidates in zip(entries, found, strict=True):
            if len(candidates) == 1:
                self._claim(candidates[0], entry)
                continue
            cause = "no audio file has this name"
            if candidates:
                cause = "it may mean " + " or ".join(map(self._show, candidates[:2]))
            self._strays.append((entry.key or f"line {entry.line}", f"{self._at(entry)}: {cause}"))
        return bool(entries)

    def add_sidecars(self) -> None:
        """Give a recording that no table lists the text of the file that shares its name."""
        has_table = bool(self._entries)
        listed = {(path.parent, fold(path.stem)) for path, e in self._entries.items() if e.text}
        for audio in sorted(
            self.audio.files, key=lambda path: (path.parent, path.stem, self.audio.preference(path))
        ):
            place = audio.parent, fold(audio.stem)
            if place in listed:
                continue
            timed = self._companions.timed_text(audio)
            if path := timed or self._companions.text(audio):
                try:
                    text = (
                        " ".join(c.text for c in read_timed_text(timed))
                        if timed
                        else read_text(path)
                    )
                    self._claim(audio, TranscriptRow(audio.stem, text, path, 1))
                    self._timed |= {audio: timed} if timed else {}
                    listed.add(place)
                except TextError as error:
                    self._faults[audio] = str(error)
        for path in () if has_table else self._files:
            if path.suffix.lower() not in TEXT_SUFFIXES:
                continue
            is_note = path in self._tables or _NOT_TRANSCRIPTS.match(fold(path.stem))
            if self._entries and not is_note and not self.audio.has_stem(path.stem):
                self._strays.append((path.stem, f"{self._show(path)}: no audio file has this name"))

    def corpus(self) -> Corpus:
        unlisted = self._unlisted()
        names = _Names([*self._entries, *unlisted])
        corpus, skipped = Corpus(), []
        for audio, entry in self._entries.items():
            if audio in self._faults:
                skipped.append((names.of(audio), self._faults[audio]))
            elif not entry.text:
                skipped.append((names.of(audio), f"{self._at(entry)}: the text is empty"))
            else:
                timed = self._timed.get(audio)
                labels = None if timed else self._companions.labels(audio)
                file = None if entry.file in self._tables else entry.file
                corpus.takes.append(
                    Take(names.of(audio), entry.text, audio, labels, entry.speaker, file, timed)
                )
        skipped += [(names.unique(name), cause) for name, cause in self._strays]
        for audio in unlisted:
            cause = self._faults.get(audio, f"{self._show(audio)} has no transcript")
            skipped.append((names.of(audio), cause))
        corpus.skipped = dict(skipped)
        return corpus

    def _claim(self, audio: Path, entry: TranscriptRow) -> None:
        entry = entry._replace(text=unicodedata.normalize("NFC", " ".join(entry.text.split())))
        earlier = self._entries.setdefault(audio, entry)
        if not earlier.text:
            self._entries[audio] = entry._replace(speaker=entry.speaker or earlier.speaker)
        elif earlier.file == entry.file and entry.text not in ("", earlier.text):
            self._faults[audio] = f"{self._at(entry)}: line {earlier.line} gives it another text"

    def _unlisted(self) -> list[Path]:
        """The recordings with no text, but for those that have it in another format."""
        formats: dict[tuple[str, Path | None], set[str]] = defaultdict(set)
        for audio, entry in self._entries.items():
            folder = None if entry.file in self._tables else audio.parent
            formats[fold(audio.stem), folder].add(audio.suffix.lower())

        def is_copy(audio: Path) -> bool:
            stem = fold(audio.stem)
            return bool(
                (formats[stem, None] | formats[stem, audio.parent]) - {audio.suffix.lower()}
            )

        return [
            path for path in self.audio.files if path not in self._entries and not is_copy(path)
        ]

    def _show(self, path: Path) -> str:
        return str(self._shown / path.relative_to(self._root))

    def _at(self, entry: TranscriptRow) -> str:
        return f"{self._show(entry.file)}:{entry.line}"


class _Names:
    """Hands out names that differ even as file names on a disk that ignores case."""

    def __init__(self, recordings: Sequence[Path]) -> None:
        self._stems = Counter(fold(path.stem) for path in recordings)
        self._taken: set[str] = set()
        self._copies: Counter[str] = Counter()

    def of(self, audio: Path) -> str:
        is_shared = self._stems[fold(audio.stem)] > 1
        return self.unique(f"{audio.parent.name}_{audio.stem}" if is_shared else audio.stem)

    def unique(self, wanted: str) -> str:
        letters = composed(wanted)
        name = base = "".join(c if c.isprintable() and c != "|" else "_" for c in letters)
        while fold(name) in self._taken:
            self._copies[fold(base)] += 1
            name = f"{base}~{self._copies[fold(base)] + 1}"
        self._taken.add(fold(name))
        return name
