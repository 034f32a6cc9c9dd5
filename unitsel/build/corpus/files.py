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
_NUMBER = re.compile(r"""(?:'|=")?0*([0-9]+)(?:[.,]0+)?"?""")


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


class FileIndex:
    """The files that have one of `suffixes`, which are listed best first."""

    def __init__(self, files: Iterable[Path], suffixes: Sequence[str]) -> None:
        self._suffixes = suffixes
        self.files = [path for path in files if path.suffix.lower() in suffixes]
        self._by_stem: dict[str, list[Path]] = defaultdict(list)
        self._by_number: dict[str, list[Path]] = defaultdict(list)
        for path in self.files:
            self._by_stem[fold(path.stem)].append(path)
            if number := _NUMBER.fullmatch(path.stem):
                self._by_number[number[1]].append(path)

    def with_stem(self, stem: str) -> list[Path]:
        return self._by_stem.get(fold(stem), [])

    def certainty(self, key: str) -> int:
        """2 if a file has this name, 1 if it has with other leading zeros, and otherwise 0."""
        stem = self._parse(key)[1]
        return 2 if self.with_stem(stem) else int(bool(self._with_number(stem)))

    def find(self, key: str, near: Path) -> list[Path]:
        """The files that fit an id best; more than one means that it is ambiguous."""
        folders, stem, suffix = self._parse(key)
        found = self.with_stem(stem) or self._with_number(stem)
        if len(found) < 2:
            return found

        def rank(path: Path) -> tuple[int, ...]:
            parents = [fold(part) for part in path.parent.parts]
            return (
                shared_start(parents[::-1], folders[::-1]),
                shared_start(path.parent.parts, near.parts),
                path.parent == near,
                path.stem == stem,
                path.suffix.lower() == suffix,
                -self._suffixes.index(path.suffix.lower()),
            )

        best = max(map(rank, found))
        return [path for path in found if rank(path) == best]

    def _with_number(self, stem: str) -> list[Path]:
        number = _NUMBER.fullmatch(stem)
        return self._by_number.get(number[1], []) if number else []

    def _parse(self, key: str) -> tuple[list[str], str, str]:
        *folders, name = re.split(r"[/\\]", key)
        stem, dot, extension = name.rpartition(".")
        suffix = dot + extension.lower()
        if suffix not in self._suffixes:
            stem, suffix = name, ""
        return [fold(folder) for folder in folders], stem, suffix


def shared_start(first: Sequence[str], second: Sequence[str]) -> int:
    pairs = list(zip(first, second, strict=False))
    return next((place for place, (a, b) in enumerate(pairs) if a != b), len(pairs))
