"""Lists a corpus's files, and finds the one that an id means."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from unitsel.voice.manifest import MANIFEST

_JUNK = ("__macosx", "thumbs.db", "desktop.ini")
# A spreadsheet turns 007 into 7 or 7.0, unless it is written '007 or ="007".
_NUMBER = re.compile(r"""(?:'|=")?0*([1-9][0-9]*|0)(?:[.,]0+)?"?""")


def is_junk(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _JUNK


def list_files(root: Path) -> list[Path]:
    """Every file under `root`, but for hidden ones and those of built voices."""
    files, seen = [], set()
    for parent, folders, names in os.walk(root, followlinks=True):
        real = Path(parent).resolve()
        if real in seen or MANIFEST in names:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not is_junk(name))
        files += [Path(parent, name) for name in sorted(names) if not is_junk(name)]
    return [path for path in files if path.is_file()]


def composed(name: str) -> str:
    """A name as it is typed: macOS stores letters decomposed, and an ASCII locale escapes them."""
    decoded = name.encode(errors="surrogateescape").decode(errors="surrogateescape")
    return unicodedata.normalize("NFC", decoded).strip()


def fold(name: str) -> str:
    return composed(name).casefold()


class Namesakes:
    """Files of one name. Each of a thousand folders may have a 1.wav, so none is searched for."""

    def __init__(self) -> None:
        self.paths: list[Path] = []
        self._by_folder: dict[int, dict[str, Namesakes]] = {}

    def starting_like(self, folders: Sequence[str]) -> "Namesakes":
        """Those whose folders, from the root, agree with these for longest."""
        return self._narrowed(enumerate((*folders, "")))

    def ending_like(self, folders: Sequence[str]) -> "Namesakes":
        return self._narrowed((~depth, name) for depth, name in enumerate(reversed(folders)))

    def _narrowed(self, steps: Iterable[tuple[int, str]]) -> "Namesakes":
        group = self
        for place, name in steps:
            if len(group.paths) < 2 or not (nearer := group._split(place).get(fold(name))):
                break
            group = nearer
        return group

    def _split(self, place: int) -> dict[str, "Namesakes"]:
        if place not in self._by_folder:
            groups = self._by_folder[place] = defaultdict(Namesakes)
            for path in self.paths:
                folders = path.parent.parts
                name = folders[place] if -len(folders) <= place < len(folders) else ""
                groups[fold(name)].paths.append(path)
        return self._by_folder[place]


class FileIndex:
    """The files that have one of `suffixes`, which are listed best first."""

    def __init__(self, files: Iterable[Path], suffixes: Sequence[str]) -> None:
        self._suffixes = suffixes
        self.files = [path for path in files if path.suffix.lower() in suffixes]
        self._by_stem: dict[str, Namesakes] = defaultdict(Namesakes)
        self._by_number: dict[str, Namesakes] = defaultdict(Namesakes)
        self._found: dict[tuple[Namesakes, str, str], list[Path]] = {}
        for path in self.files:
            self._by_stem[fold(path.stem)].paths.append(path)
            if number := _NUMBER.fullmatch(path.stem):
                self._by_number[number[1]].paths.append(path)

    def preference(self, path: Path) -> int:
        """0 for a file with the best suffix."""
        return self._suffixes.index(path.suffix.lower())

    def has_stem(self, stem: str) -> bool:
        return fold(stem) in self._by_stem

    def nearest(self, other: Path) -> list[Path]:
        """The files with its stem whose folders are most like its own, from the root or else
        from the end: txt/anna/1.txt goes with wav/anna/1.wav.
        """
        group, folders = self._by_stem.get(fold(other.stem)), other.parent.parts
        return group.starting_like(folders).ending_like(folders).paths if group else []

    def certainty(self, key: str) -> int:
        """2 if a file has this name, 1 if it has with other leading zeros, and otherwise 0."""
        stem = self._parse(key)[1]
        return 2 if self.has_stem(stem) else int(bool(self._with_number(stem)))

    def find(self, key: str, near: Path) -> list[Path]:
        """The files that fit an id best; more than one means that it is ambiguous."""
        folders, stem, suffix = self._parse(key)
        if not (group := self._by_stem.get(fold(stem)) or self._with_number(stem)):
            return []
        group = group.ending_like(folders).starting_like(near.parts)
        if len(group.paths) == 1:
            return group.paths

        def rank(path: Path) -> tuple[int, ...]:
            return path.stem == stem, path.suffix.lower() == suffix, -self.preference(path)

        if (question := (group, stem, suffix)) not in self._found:
            best = max(map(rank, group.paths))
            self._found[question] = [path for path in group.paths if rank(path) == best]
        return self._found[question]

    def _with_number(self, stem: str) -> Namesakes | None:
        number = _NUMBER.fullmatch(stem)
        return self._by_number.get(number[1]) if number else None

    def _parse(self, key: str) -> tuple[list[str], str, str]:
        *folders, name = re.split(r"[/\\]", key)
        stem, dot, extension = name.rpartition(".")
        suffix = dot + extension.lower()
        if suffix not in self._suffixes:
            stem, suffix = name, ""
        return folders, stem, suffix
