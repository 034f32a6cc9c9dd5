"""How to speak a text. The API, the commands, the server and experiments all take these."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

from unitsel.errors import UnitselError

if TYPE_CHECKING:
    from unitsel.api import Voice

RATE_RANGE, PITCH_RANGE, PAUSES_RANGE = (0.4, 4.0), (0.5, 2.0), (0.0, 4.0)
MODES = ("normal", "words", "syllables", "sounds", "school-sounds", "letters", "blend")
LAYOUTS = ("auto", "verse", "prose")
PROSODIES = ("symbolic", "rules", "pure")


class Offer(NamedTuple):
    """What an interface needs in order to offer an option."""

    kind: type
    help: str
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    default: Any = None


def _offered(default: Any, kind: type, help: str, **allowed: Any) -> Any:
    return field(default=default, metadata={"offer": Offer(kind, help, default=default, **allowed)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is also a keyword of `Voice.synthesize`. A value out of range raises `UnitselError`."""

    rate: float = _offered(1.0, float, "0.4 to 4; 0.5 takes twice as long.", limits=RATE_RANGE)
    pitch: float = _offered(1.0, float, "0.5 to 2; 2 is an octave higher.", limits=PITCH_RANGE)
    pauses: float = _offered(
        1.0,
        float,
        "0 to 4; scales the pauses after sentences, paragraphs, scenes and chapters.",
        limits=PAUSES_RANGE,
    )
    mode: str = _offered("normal", str, "Read piece by piece, for teaching.", choices=MODES)
    literal: bool = _offered(
        False, bool, "Read letters by rule alone: no abbreviations, acronyms or foreign words."
    )
    layout: str = _offered("auto", str, "Whether each line ends in a pause.", choices=LAYOUTS)
    emphasis: int | None = _offered(None, int, "Stress this word, counted from 0.")
    dialogue_voice: "str | os.PathLike[str] | Voice | None" = _offered(  # noqa: RUF009
        None, str, "The voice for direct speech."
    )
    strategy: str = _offered(
        "multilevel",
        str,
        "multilevel, word, diphone, nonuniform, or levels such as phrase+word+diphone.",
    )
    prosody: str | None = _offered(
        None,
        str,
        "Correct the chosen units' timing and melody, impose them by rule, or leave them.",
        choices=PROSODIES,
    )

    ssml: bool = False  # the text is markup
    span: tuple[int, int] | None = None  # say only the words that touch these offsets
    headings: Sequence[int] | None = None  # where they start; by default "Rozdział 2" is found
    cast: "Mapping[str, Voice] | None" = None  # who SSML may name; by default, installed voices
    explain: bool = False  # fill `Speech.units`
    avoid: Sequence[str] = ()  # RECORDING, or RECORDING:START-END in seconds
    pin: Sequence[str] = ()  # such stretches that must be used, each perhaps with @PLACE
    threads: int = 1  # more speed up a long text, and change nothing in it

    def __post_init__(self) -> None:
        for name in ("avoid", "pin"):
            value = getattr(self, name)
            object.__setattr__(self, name, (value,) if isinstance(value, str) else tuple(value))
        for name, (kind, _, limits, choices, default) in OFFERS.items():
            value = getattr(self, name)
            if kind is not str and value is not default and not hasattr(value, "__float__"):
                raise TypeError(f"{name} must be of type {kind.__name__}, not {value!r}")
            if limits and not limits[0] <= value <= limits[1]:
                problem = f"{name} must be from {limits[0]:g} to {limits[1]:g}, not {value:g}"
                raise UnitselError(problem)
            if choices and value not in (default, *choices):
                raise UnitselError(f"unknown {name} {value!r}: choose {', '.join(choices)}")


# The options that every interface offers, under these names.
OFFERS: dict[str, Offer] = {f.name: f.metadata["offer"] for f in fields(Options) if f.metadata}
