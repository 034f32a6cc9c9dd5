"""Time-aligned labels, whatever file they come from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import TextError
from unitsel.phones import SILENCE

_SILENCE_NAMES = frozenset(
    {"", "_", "$p", "#", "pau", "sil", "sp", "ssil", "<sil>", "<p:>", "<eps>"}
)


@dataclass(frozen=True, slots=True)
class Segment:
    """A phone or a silence, with times in seconds."""

    symbol: str
    start: float
    end: float
    opens_word: bool = False
    opens_syllable: bool = False
    stress: str = ""  # the mark before a stressed or accented vowel
    is_excluded: bool = False  # not to be used for synthesis
    prosody: str = ""  # BLF's third column


def plain_symbol(label: str) -> str:
    """`label`, or SILENCE for any of the usual names of a pause."""
    return SILENCE if label.strip().lower() in _SILENCE_NAMES else label.strip()


def parse_time(field: str, path: Path, line: int, what: str) -> float:
    """A number that is neither negative nor absurd; a decimal comma is accepted."""
    try:
        value = float(field.replace(",", "."))
    except ValueError:
        value = -1.0
    if not 0 <= value < 1e12:
        raise TextError(f"{path}:{line}: expected {what}, found {field[:40]!r}")
    return value


def require_segments(segments: Sequence[Segment], path: Path) -> list[Segment]:
    if not segments:
        raise TextError(f"{path} has no labels")
    return list(segments)
