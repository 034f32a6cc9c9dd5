"""A language's phones, described so that the back end needs no knowledge of the language."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

SILENCE = "_"
MANNERS = ("silence", "vowel", "glide", "liquid", "nasal", "fricative", "affricate", "stop")


@dataclass(frozen=True, slots=True)
class Phone:
    symbol: str
    manner: str  # one of MANNERS
    place: str
    voiced: bool
    nearest: tuple[str, ...] = ()  # stand-ins, best first, for a voice that lacks this phone

    @property
    def is_vowel(self) -> bool:
        return self.manner == "vowel"


class PhoneSet:
    """Numbered phones. Number 0 is silence."""

    def __init__(self, phones: Iterable[Phone]) -> None:
        self.phones = (Phone(SILENCE, "silence", "none", False), *phones)
        self.numbers = {phone.symbol: number for number, phone in enumerate(self.phones)}

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]]) -> "PhoneSet":
        """Build from mappings with the fields of `Phone`, silence left out."""
        return cls(Phone(**{**row, "nearest": tuple(row.get("nearest", ()))}) for row in rows)

    def __len__(self) -> int:
        return len(self.phones)

    def __contains__(self, symbol: str) -> bool:
        return symbol in self.numbers

    def __getitem__(self, symbol: str) -> Phone:
        return self.phones[self.numbers[symbol]]
