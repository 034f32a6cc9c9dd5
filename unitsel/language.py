"""What the engine asks of a language, and how it finds one."""

from collections.abc import Iterator, Sequence
from importlib.metadata import entry_points
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from unitsel.errors import VoiceError
from unitsel.phones import PhoneSet
from unitsel.utterance import Pause, Syllable, Utterance, Word

DEFAULT_LANGUAGE = "pl"
HintKind = Literal["alias", "phones", "say-as"]


class Hint(NamedTuple):
    """How markup asks for a span of the text to be read. Its words all get that span."""

    span: tuple[int, int]
    kind: HintKind
    value: str  # the text to say instead, its phones, or what to interpret the span as
    format: str = ""


class Item(NamedTuple):
    """A sentence or a word of a listening test."""

    id: str
    text: str
    level: str = ""  # a reading level, a sentence pattern or a word list


class PhraseCommand(NamedTuple):
    """An impulse of Fujisaki's model. Times are seconds, and alpha and beta are in 1/s."""

    time: float
    size: float
    alpha: float


class AccentCommand(NamedTuple):
    """A step of Fujisaki's model, up or down, and back."""

    start: float
    end: float
    size: float
    onset_beta: float
    offset_beta: float


class Tune(NamedTuple):
    """A phrase's intonation. Sizes are shares of a voice's range in log F0."""

    phrase: PhraseCommand
    accents: tuple[AccentCommand, ...]


class FrontEnd(Protocol):
    """Turns text into utterances. Safe to share between threads."""

    phone_set: PhoneSet

    def analyse(self, text: str, hints: Sequence[Hint] = ()) -> Iterator[Utterance]:
        """Yield the sentences of `text`, with pauses where punctuation calls for them.

        The hints are in the order of the text and do not overlap.
        """
        ...

    def rephrase(self, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
        """Say the same words with `pauses[i]` after word i.

        A medium or heavy pause ends a phrase. So does phrase punctuation, even with no pause.
        Accents, tones and assimilation between words are worked out anew.
        """
        ...

    def durations(self, utterance: Utterance) -> list[float]:
        """Seconds by rule for each phone, and for the pause after each word that has one."""
        ...

    def tunes(self, utterance: Utterance, times: Sequence[float]) -> list[Tune]:
        """The tune of each phrase, given when each of those phones and pauses starts."""
        ...

    def variants(self, word: Word) -> Iterator[tuple[tuple[str, ...], ...]]:
        """Other ways to say a word: the phones of each of its syllables."""
        ...

    def sounds(self, word: Word) -> list[Syllable]:
        """The sounds of a word as a teacher says them one by one, each with its letters."""
        ...

    def trace(self, spoken: str) -> list[str]:
        """One line for each rule that shapes the pronunciation of a spoken word."""
        ...

    def material(self, name: str, count: int | None = None, seed: int = 0) -> list[Item]:
        """The items of a set made for listening tests, or the first `count` of them."""
        ...


def load_front_end(language: str = DEFAULT_LANGUAGE, lexicon: Path | None = None) -> FrontEnd:
    for entry in entry_points(group="unitsel.frontends", name=language):
        front_end: FrontEnd = entry.load()(lexicon)
        return front_end
    raise VoiceError(f"no front end is installed for the language {language!r}")
