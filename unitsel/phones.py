"""A language's phones, described so that the back end needs no knowledge of the language."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from unitsel.errors import UnitselError

SILENCE = "_"
MANNERS = ("silence", "vowel", "glide", "liquid", "nasal", "fricative", "affricate", "stop")
MOST_PHONES = 253  # a feature is one byte, and two values are taken


@dataclass(frozen=True, slots=True)
class Phone:
    """A sound of a language. `place` is any name: only equal ones count as alike."""

    symbol: str
    manner: str  # one of MANNERS
    place: str
    voiced: bool
    nearest: tuple[str, ...] = ()  # stand-ins, best first, for a voice that lacks this phone
    is_marginal: bool = False  # ordinary text never has it, so no voice is said to lack it

    @property
    def is_vowel(self) -> bool:
        return self.manner == "vowel"


class Reduction:
    """Rewrites phones in a coarser set. A rule's key is one phone, or two with a space between."""

    def __init__(self, rules: Mapping[str, str]) -> None:
        self._rules = rules

    def apply(self, symbols: Sequence[str]) -> list[str]:
        """The symbols in the coarser set; a pair is tried before a single phone."""
        reduced, place = [], 0
        while place < len(symbols):
            pair = symbols[place : place + 2]
            taken = pair if " ".join(pair) in self._rules else pair[:1]
            reduced.append(self._rules.get(" ".join(taken), taken[0]))
            place += len(taken)
        return reduced


class PhoneSet:
    """Numbered phones. Number 0 is silence. `reductions` holds the coarser sets by their size."""

    def __init__(
        self,
        phones: Iterable[Phone],
        aliases: Mapping[str, Sequence[str]] | None = None,
        reductions: Mapping[int, Mapping[str, str]] | None = None,
    ) -> None:
        self.reductions = {size: Reduction(rules) for size, rules in (reductions or {}).items()}
        self._aliases = aliases or {}
        self.phones = (Phone(SILENCE, "silence", "none", False), *phones)
        self.numbers = {phone.symbol: number for number, phone in enumerate(self.phones)}
        if not len(self.numbers) == len(self.phones) <= MOST_PHONES + 1:
            raise UnitselError(
                f"a phone set has up to {MOST_PHONES} phones, each with its own symbol"
            )
        if odd := next((phone for phone in self.phones if phone.manner not in MANNERS), None):
            raise UnitselError(f"the manner of {odd.symbol!r} must be one of {', '.join(MANNERS)}")

    @classmethod
    def from_rows(
        cls,
        rows: Iterable[Mapping[str, Any]],
        aliases: Mapping[str, Sequence[str]] | None = None,
        reductions: Mapping[int, Mapping[str, str]] | None = None,
    ) -> "PhoneSet":
        """Build from mappings with the fields of `Phone`, silence left out."""
        phones = (Phone(**{**row, "nearest": tuple(row.get("nearest", ()))}) for row in rows)
        return cls(phones, aliases, reductions)

    def resolve(self, label: str) -> tuple[str, ...]:
        """The phones that a label in this or another known notation stands for; none if unknown."""
        return (label,) if label in self.numbers else tuple(self._aliases.get(label, ()))

    def __len__(self) -> int:
        return len(self.phones)

    def __contains__(self, symbol: str) -> bool:
        return symbol in self.numbers

    def __getitem__(self, symbol: str) -> Phone:
        return self.phones[self.numbers[symbol]]
