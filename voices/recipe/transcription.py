"""Spells the front end's utterances in Kokoro's symbols."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from unitsel.phones import SILENCE
from unitsel.utterance import Accent, Stress, Tone, Utterance

VOWELS = frozenset("iyeaou@")
NUCLEAR = (Accent.NUCLEAR_FALL, Accent.NUCLEAR_RISE, Accent.EMPHATIC)


class Segment(NamedTuple):
    """A phone or a pause."""

    phone: str
    symbols: str  # with the space or comma that follows
    is_stressed: bool = False
    opens_word: bool = False


class Ending(NamedTuple):
    """Where a phrase's closing melody lies, as numbers of segments."""

    tone: Tone
    start: int
    nucleus: int  # the last accented vowel
    last_vowel: int
    end: int


@dataclass
class Transcription:
    """A silence, then each word's phones, with a silence after each word that has a pause."""

    segments: list[Segment] = field(default_factory=lambda: [Segment(SILENCE, "")])
    endings: list[Ending] = field(default_factory=list)

    @property
    def lone_vowel(self) -> int | None:
        """The place of the vowel, if all that is said is one syllable."""
        vowels = [at for at, segment in enumerate(self.segments) if segment.phone in VOWELS]
        return vowels[0] if len(vowels) == 1 else None

    @property
    def is_lone_consonant(self) -> bool:
        return len(self.segments) == 3 and self.lone_vowel is None


def transcribe(utterance: Utterance, settings: Mapping[str, Any]) -> Transcription:
    result = Transcription()
    segments = result.segments
    for phrase in utterance.phrases:
        vowels, nucleus, start, end = [], None, len(segments), 0
        for word in phrase.words:
            first = len(segments)
            for syllable in word.syllables:
                for phone in syllable.phones:
                    is_stressed = phone in VOWELS and syllable.stress == Stress.PRIMARY
                    if phone in VOWELS:
                        vowels.append(len(segments))
                        nucleus = vowels[-1] if syllable.accent in NUCLEAR else nucleus
                    symbols = settings["stress_mark"] * is_stressed + settings["phones"][phone]
                    segments.append(Segment(phone, symbols, is_stressed, len(segments) == first))
            end = len(segments)
            for at, glide in product(range(first, end - 1), settings["glides"]):
                own, following = segments[at : at + 2]
                if own.phone in glide["first"] and following.phone in glide["second"]:
                    segments[at] = own._replace(symbols=own.symbols + glide["symbol"])
            # "w" and "z" are said as part of the next word.
            after = "," if word.pause else "" if VOWELS.isdisjoint(word.phones) else " "
            segments[-1] = segments[-1]._replace(symbols=segments[-1].symbols + after)
            segments += [Segment(SILENCE, " ")] if word.pause else []
        if vowels:
            nucleus = nucleus or vowels[-2:][0]
            result.endings.append(Ending(phrase.tone, start, nucleus, vowels[-1], end))
    return result
