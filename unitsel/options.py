"""How to speak a text. The API, the commands, the server and experiments all take these."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Protocol

from unitsel.errors import UnitselError

RATE_RANGE, PITCH_RANGE, PAUSES_RANGE = (0.4, 4.0), (0.5, 2.0), (0.0, 4.0)
MODES = ("normal", "words", "syllables", "sounds", "school-sounds", "letters", "blend")
LAYOUTS = ("auto", "verse", "prose")
PROSODIES = ("symbolic", "rules", "pure")
STRATEGIES = ("multilevel", "word", "diphone", "nonuniform")
LEVELS = ("sentence", "phrase", "word", "syllable", "diphone")


class LoadedVoice(Protocol):
    """A `unitsel.Voice`."""

    _engine: Any


class OptionSpec(NamedTuple):
    """What an interface needs in order to offer an option."""

    kind: type
    help: str
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    default: Any = None


def _shared(default: Any, kind: type, help: str, **allowed: Any) -> Any:
    return field(
        default=default, metadata={"spec": OptionSpec(kind, help, default=default, **allowed)}
    )


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is also a keyword of `Voice.synthesize`. A value out of range raises `UnitselError`."""

    rate: float = _shared(1.0, float, "0.4 to 4; 0.5 takes twice as long.", limits=RATE_RANGE)
    pitch: float = _shared(1.0, float, "0.5 to 2; 2 is an octave higher.", limits=PITCH_RANGE)
    pauses: float = _shared(
        1.0,
        float,
        "0 to 4; scales the pauses after sentences, paragraphs, scenes and chapters.",
        limits=PAUSES_RANGE,
    )
    mode: str = _shared("normal", str, "Read piece by piece, for teaching.", choices=MODES)
    literal: bool = _shared(
        False, bool, "Read letters by rule alone: no abbreviations, acronyms or foreign words."
    )
    layout: str = _shared("auto", str, "Whether each line ends in a pause.", choices=LAYOUTS)
    emphasis: int | None = _shared(None, int, "Stress this word, counted from 0.")
    dialogue_voice: str | os.PathLike[str] | LoadedVoice | None = _shared(  # noqa: RUF009
        None, str, "The voice for direct speech."
    )
    strategy: str = _shared(
        "multilevel",
        str,
        "multilevel, word, diphone, nonuniform, or levels such as phrase+word+diphone.",
    )
    prosody: str | None = _shared(
        None,
        str,
        "Correct the chosen units' timing and melody, impose them by rule, or leave them.",
        choices=PROSODIES,
    )

    ssml: bool = False  # the text is markup
    span: tuple[int, int] | None = None  # say only the words that touch these offsets
    headings: Sequence[int] | None = None  # where they start; by default "Rozdział 2" is found
    cast: Mapping[str, LoadedVoice] | None = None  # who SSML may name; by default, installed voices
    explain: bool = False  # fill `Speech.units`
    avoid: Sequence[str] = ()  # RECORDING, or RECORDING:START-END in seconds
    pin: Sequence[str] = ()  # such stretches that must be used, each perhaps with @PLACE
    threads: int = 1  # more speed up a long text, and change nothing in it

    def __post_init__(self) -> None:
        for name in ("avoid", "pin"):
            value = getattr(self, name)
            object.__setattr__(self, name, (value,) if isinstance(value, str) else tuple(value))
        for name, (kind, _, limits, choices, default) in SHARED_OPTIONS.items():
            value = getattr(self, name)
            if kind is not str and value is not default and not hasattr(value, "__float__"):
                raise TypeError(f"{name} must be of type {kind.__name__}, not {value!r}")
            if limits and not limits[0] <= value <= limits[1]:
                problem = f"{name} must be from {limits[0]:g} to {limits[1]:g}, not {value:g}"
                raise UnitselError(problem)
            if choices and value not in (default, *choices):
                raise UnitselError(f"unknown {name} {value!r}: choose {', '.join(choices)}")
        _check_strategy(self.strategy)
        if not (hasattr(self.threads, "__index__") and self.threads > 0):
            raise UnitselError(f"threads must be a whole number above 0, not {self.threads!r}")
        if self.span is not None and (len(self.span) != 2 or self.span[0] > self.span[1]):
            raise UnitselError(f"span must be a start and an end, not {self.span!r}")


def _check_strategy(name: str) -> None:
    if name not in STRATEGIES and not set(str(name).split("+")) <= set(LEVELS):
        raise UnitselError(
            f"unknown strategy {name!r}: choose {', '.join(STRATEGIES)}, or join any of"
            f" {', '.join(LEVELS)} with +"
        )


# The options that every interface offers, under these names.
SHARED_OPTIONS: dict[str, OptionSpec] = {
    f.name: f.metadata["spec"] for f in fields(Options) if f.metadata
}
