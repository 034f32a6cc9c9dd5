"""What the engine asks of a language, and how it finds one."""

from collections.abc import Iterator, Sequence
from importlib.metadata import entry_points
from typing import Protocol

from unitsel.errors import VoiceError
from unitsel.phones import PhoneSet
from unitsel.utterance import Pause, Utterance

DEFAULT_LANGUAGE = "pl"


class FrontEnd(Protocol):
    """Turns text into utterances. Safe to share between threads."""

    phone_set: PhoneSet

    def analyse(self, text: str) -> Iterator[Utterance]:
        """Yield the sentences of `text` one by one, with pauses where punctuation calls for them."""
        ...

    def rephrase(self, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
        """Say the same words with `pauses[i]` after word i.

        A medium or heavy pause ends a phrase. So does phrase punctuation, even with no pause.
        Accents, tones and assimilation between words are worked out anew.
        """
        ...


def load_front_end(language: str = DEFAULT_LANGUAGE) -> FrontEnd:
    for entry in entry_points(group="unitsel.frontends", name=language):
        front_end: FrontEnd = entry.load()()
        return front_end
    raise VoiceError(f"no front end is installed for the language {language!r}")
