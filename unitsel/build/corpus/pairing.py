"""Pairs recordings with their transcripts and labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from unitsel.build.corpus.files import FileIndex, composed, fold, shared_start
from unitsel.build.corpus.metadata import read_entries
from unitsel.build.corpus.takes import Corpus, Entry, Take
from unitsel.errors import TextError
from unitsel.formats.audio import AUDIO_SUFFIXES
from unitsel.formats.label_files import LABEL_SUFFIXES
from unitsel.textfile import read_text

_TABLE_SUFFIXES = (".csv", ".tsv", ".psv", ".tab", ".txt", ".data", "")
_NOT_TRANSCRIPTS = re.compile(r"readme|licen[cs]e|copying|notice|changelog|.*sums?$|utt2|spk2")
_LARGEST_TABLE = 200 * 10**6  # bytes
_TIMED_LINE = re.compile(r"^[ \t]*[\d.]+[ \t]+[\d.]+[ \t]+\S+[ \t\d.;-]*\r?$|^#\s*$", re.MULTILINE)


class Pairing:
    """Collects the texts of the recordings under `root`. Messages show `root` as `shown`."""

    def __init__(self, root: Path, files: Sequence[Path], shown: Path) -> None:
        self._root, self._files, self._shown = root, files, shown
        self.audio = FileIndex(files, AUDIO_SUFFIXES)
        self._labels = FileIndex(files, LABEL_SUFFIXES)
        self._sidecars = FileIndex(files, (".txt", ".lab"))
        self._entries: dict[Path, Entry] = {}
        self._faults: dict[Path, str] = {}
        self._strays: list[tuple[str, str]] = []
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
            and not (path.suffix.lower() == ".txt" and self.audio.with_stem(path.stem))
            and path.stat().st_size < _LARGEST_TABLE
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
        listed = {(path.parent, fold(path.stem)) for path in self._entries}
        for audio in sorted(self.audio.files, key=_quality):
            if (audio.parent, fold(audio.stem)) in listed:
                continue
            for path in self._companions(audio, self._sidecars):
                try:
                    if path.suffix.lower() == ".txt" or not _is_timed(path):
                        self._claim(audio, Entry(audio.stem, read_text(path), path, 1))
                        listed.add((audio.parent, fold(audio.stem)))
                        break
                except TextError as error:
                    self._faults[audio] = str(error)
        for path in () if has_table else self._sidecars.files:
            is_note = path in self._tables or _NOT_TRANSCRIPTS.match(fold(path.stem))
            if self._entries and not is_note and not self.audio.with_stem(path.stem):
                self._strays.append((path.stem, f"{self._show(path)}: no audio file has this name"))

    def corpus(self) -> Corpus:
        unlisted = [p for p in self.audio.files if p not in self._entries and not self._is_copy(p)]
        names = _Names([*self._entries, *unlisted])
        corpus, skipped = Corpus(), []
        for audio, entry in self._entries.items():
            if audio in self._faults:
                skipped.append((names.of(audio), self._faults[audio]))
            elif not entry.text:
                skipped.append((names.of(audio), f"{self._at(entry)}: the text is empty"))
            else:
                corpus.takes.append(Take(names.of(audio), entry.text, audio, self._label(audio)))
        skipped += [(names.unique(name), cause) for name, cause in self._strays]
        for audio in unlisted:
            cause = self._faults.get(audio, f"{self._show(audio)} has no transcript")
            skipped.append((names.of(audio), cause))
        corpus.skipped = dict(skipped)
        return corpus

    def _claim(self, audio: Path, entry: Entry) -> None:
        entry = entry._replace(text=unicodedata.normalize("NFC", " ".join(entry.text.split())))
        earlier = self._entries.setdefault(audio, entry)
        if not earlier.text:
            self._entries[audio] = entry
        elif earlier.file == entry.file and entry.text not in ("", earlier.text):
            self._faults[audio] = f"{self._at(entry)}: line {earlier.line} gives it another text"

    def _is_copy(self, audio: Path) -> bool:
        """Whether this is a recording that has its text, in another format."""
        return any(
            other.suffix.lower() != audio.suffix.lower()
            and (other.parent == audio.parent or self._entries[other].file in self._tables)
            for other in self.audio.with_stem(audio.stem)
            if other in self._entries
        )

    def _label(self, audio: Path) -> Path | None:
        paths = self._companions(audio, self._labels)
        return next((p for p in paths if p.suffix.lower() != ".lab" or _is_timed(p)), None)

    def _companions(self, audio: Path, index: FileIndex) -> list[Path]:
        """The files of the same name that no other recording is nearer to, best first."""
        rivals = self.audio.with_stem(audio.stem)
        own = [
            path
            for path in index.with_stem(audio.stem)
            if all(
                _nearness(path, audio) > _nearness(path, rival)
                for rival in rivals
                if (rival.parent, rival.stem) != (audio.parent, audio.stem)
            )
        ]
        order = (*LABEL_SUFFIXES[:-1], ".txt", LABEL_SUFFIXES[-1])
        return sorted(own, key=lambda p: (order.index(p.suffix.lower()), p.parent != audio.parent))

    def _show(self, path: Path) -> str:
        return str(self._shown / path.relative_to(self._root))

    def _at(self, entry: Entry) -> str:
        return f"{self._show(entry.file)}:{entry.line}"


class _Names:
    """Hands out names that differ even as file names on a disk that ignores case."""

    def __init__(self, recordings: Sequence[Path]) -> None:
        self._stems = Counter(fold(path.stem) for path in recordings)
        self._taken: set[str] = set()

    def of(self, audio: Path) -> str:
        is_shared = self._stems[fold(audio.stem)] > 1
        return self.unique(f"{audio.parent.name}_{audio.stem}" if is_shared else audio.stem)

    def unique(self, wanted: str) -> str:
        letters = composed(wanted)
        name = base = "".join(c if c.isprintable() and c != "|" else "_" for c in letters)
        copy = 1
        while fold(name) in self._taken:
            name = f"{base}~{(copy := copy + 1)}"
        self._taken.add(fold(name))
        return name


def _quality(audio: Path) -> tuple[Path, str, int]:
    return audio.parent, audio.stem, AUDIO_SUFFIXES.index(audio.suffix.lower())


def _nearness(path: Path, audio: Path) -> tuple[int, ...]:
    ours, theirs = path.parent.parts, audio.parent.parts
    return (
        ours == theirs,
        shared_start(ours, theirs),
        shared_start(ours[::-1], theirs[::-1]),  # txt/anna/1.txt goes with wav/anna/1.wav
        path.stem == audio.stem,
        -_quality(audio)[2],
    )


def _is_timed(lab: Path) -> bool:
    """Whether a .lab file holds labels, and not the sentence as forced aligners want it."""
    try:
        return bool(_TIMED_LINE.search(read_text(lab)))
    except TextError:
        return True  # the label reader will name the fault
