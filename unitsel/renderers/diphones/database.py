"""One instance of each diphone, and what stands in for those that are missing."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import UnitselWarning, VoiceError
from unitsel.formats.audio import read_audio
from unitsel.formats.labels.seg import SAMPLE_RATE
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats
from unitsel.tables.cells import read_table
from unitsel.voice.manifest import DIPHONES

_PLACES = ("start", "middle", "end")


class Diphone(NamedTuple):
    file: Path
    start: int  # samples
    middle: int
    end: int

    def read(self) -> Floats:
        samples, rate = read_audio(self.file)
        if rate != SAMPLE_RATE or len(samples) < self.end:
            raise VoiceError(f"{self.file} is cut short, or is not at {SAMPLE_RATE} Hz")
        return samples


class Database:
    def __init__(self, folder: Path, phone_set: PhoneSet) -> None:
        self._name, self._phone_set, path = folder.resolve().name, phone_set, folder / DIPHONES
        self.diphones: dict[tuple[str, str], Diphone] = {}
        table = read_table(path, dict.fromkeys(("file", "left", "right", *_PLACES), ()))
        for row in table.rows:
            cells = table.record(row)
            if (file := cells.get("file", "")).startswith("unused/"):
                continue
            left, right = (phone_set.resolve(cells.get(side, "")) for side in ("left", "right"))
            places = [int(cells[n]) for n in _PLACES if cells.get(n, "").isdecimal()]
            is_file = Path(file).name == file != ""
            if not (
                is_file and left and right and len({*places}) == 3 and places == sorted(places)
            ):
                wanted = "a file, two Polish phones, and its start, end and middle"
                raise VoiceError(f"{path}:{row.line}: expected {wanted}")
            self.diphones.setdefault((left[-1], right[0]), Diphone(folder / file, *places))
        if not self.diphones:
            raise VoiceError(f"{path} lists no diphone")

    def warn_of_missing(self, pairs: Iterable[tuple[str, str]]) -> None:
        if missing := dict.fromkeys(" ".join(own) for own in pairs if own not in self.diphones):
            message = f"{self._name} lacks these diphones, so others stand in: {', '.join(missing)}"
            warnings.warn(message, UnitselWarning, stacklevel=2)

    def halves(self, left: str, right: str) -> tuple[Diphone, Diphone]:
        """Those that give the end of `left`, and the start of `right`."""
        if found := self.diphones.get((left, right)):
            return found, found
        return self._nearest(0, left, right), self._nearest(1, right, left)

    def _nearest(self, side: int, symbol: str, neighbour: str) -> Diphone:
        """With the same phone if there is any, beside the most similar one."""
        phones, wanted = self._phone_set, self._phone_set[neighbour]

        def likeness(pair: tuple[str, str]) -> tuple[bool, ...]:
            own = phones[pair[1 - side]]
            is_near = own.symbol in (neighbour, *wanted.nearest[:1])
            return is_near, own.manner == wanted.manner, own.place == wanted.place

        for own in (symbol, *phones[symbol].nearest):
            if pairs := [pair for pair in self.diphones if pair[side] == own]:
                return self.diphones[max(pairs, key=likeness)]
        raise VoiceError(f"{self._name} has no diphone with the phone {symbol}, or one like it")
