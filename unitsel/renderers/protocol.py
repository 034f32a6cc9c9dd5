"""What every kind of voice does: turn the phones between two pauses into sound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from unitsel.runtime.arrays import Floats, Integers
from unitsel.selection.targets.target import Target
from unitsel.utterance import Utterance

MIDDLE_HEIGHT = 0.33  # where in the range a melody is on average


class Register(NamedTuple):
    """The range and the pace that rule prosody is fitted to."""

    floor: float  # Hz
    top: float
    tempo: float = 1.0  # 1 is that of the rules, where a typical phone takes 75 ms

    @property
    def middle(self) -> float:
        return float(self.floor * (self.top / self.floor) ** MIDDLE_HEIGHT)


class Melody(NamedTuple):
    """F0 at pitch 1, linear between points. A place counts phones: 2.5 is the third's middle."""

    places: Floats
    hertz: Floats


class Request(NamedTuple):
    """A target from one silence to another, with ratios for each of its n phones."""

    target: Target
    rate: Floats
    pitch: Floats
    gain: Floats
    strategy: str
    recording: int | None = None  # the key of a recorded sentence to play whole
    explain: bool = False
    durations: Floats | None = None  # seconds at rate 1; 0 leaves a phone's length to the voice
    melody: Melody | None = None
    is_pure: bool = False  # symbolic target costs alone, and no correction
    places: Sequence[str] = ()  # a name for each phone, for `explain` and for pins
    is_lone_syllable: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether all is left to the voice."""
        ratios = {*self.rate.tolist(), *self.pitch.tolist(), *self.gain.tolist()}
        return self.durations is None and self.melody is None and ratios == {1}


@dataclass(slots=True)
class Candidate:
    """A unit that could be used. `avoid` and `pin` are the values of those options for it."""

    avoid: str
    pin: str  # empty for a half-phone, which cannot be pinned
    target_terms: dict[str, float]
    features: dict[str, float]  # the part of each that differs in the term "features"
    join_terms: dict[str, float]  # with the chosen unit before it
    next_join_cost: float  # with the chosen unit after it

    @property
    def cost(self) -> float:
        return sum([*self.target_terms.values(), *self.join_terms.values(), self.next_join_cost])


@dataclass(slots=True)
class Choice:
    """Why a unit was chosen."""

    voice: str
    chosen: Candidate
    candidates: int  # how many competed for the same half-phones, after pruning
    runners_up: list[Candidate]
    pinned_by: str = ""


@dataclass(slots=True)
class Unit:
    """A stretch of a recording, and where it is heard. Times are in seconds."""

    level: str
    phones: str
    recording: str
    source_start: float
    source_end: float
    start: float
    end: float
    target_cost: float
    join_cost: float
    is_joined: bool  # it does not follow the unit before it in the corpus
    choice: Choice | None = field(default=None, repr=False)  # none for a sentence played whole


class Sound(NamedTuple):
    """What a renderer makes of a request."""

    samples: Floats  # float32; the outer silences hold only the sound's onset and decay
    boundaries: Integers  # (n + 1,) the sample at which each phone starts, then the length
    units: Sequence[Unit] = ()  # timed from the first sample
    pins: Mapping[str, tuple[int, int]] = {}  # the samples of each that was used


class Renderer(Protocol):
    """A way from phones to sound. It is safe to share between threads."""

    sample_rate: int
    register: Register

    def prosody(self, wanted: str | None) -> str:
        """The kind of prosody that the voice speaks with when it is asked for one, or for none."""
        ...

    def as_recorded(self, utterance: Utterance) -> tuple[Utterance, int] | None:
        """If the voice has this sentence whole: its phones and pauses there, and its key."""
        ...

    def render(self, request: Request) -> Sound: ...
