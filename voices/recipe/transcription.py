"""Spells the front end's utterances in Kokoro's symbols."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from unitsel.utterance import Accent, Pause, Phrase, Stress, Tone, Utterance

VOWELS = frozenset("iyeaou@")
NUCLEAR = (Accent.NUCLEAR_FALL, Accent.NUCLEAR_RISE, Accent.EMPHATIC)


@dataclass(frozen=True)
class Ending:
    """Where a phrase's closing melody lies, as ranges of symbols."""

    tone: Tone
    nucleus: tuple[int, int]  # the last accented vowel
    last_vowel: tuple[int, int]
    end: int


@dataclass
class Transcription:
    symbols: str = ""
    speeds: list[float] = field(default_factory=list)
    endings: list[Ending] = field(default_factory=list)

    def append(self, symbols: str, speed: float) -> None:
        self.symbols += symbols
        self.speeds += [speed] * len(symbols)


def transcribe(utterance: Utterance, settings: Mapping[str, Any]) -> Transcription:
    result = Transcription()
    is_isolated = len(utterance.words) == 1
    speed = settings["isolated_word_speed" if is_isolated else "speed"]
    for phrase in utterance.phrases:
        if result.symbols:
            result.append(" ", speed)
        _add_phrase(result, phrase, speed, settings)
        result.append(",", speed)
    return result


def _add_phrase(
    result: Transcription, phrase: Phrase, speed: float, settings: Mapping[str, Any]
) -> None:
    vowels: list[tuple[int, int]] = []
    nucleus = None
    for word in phrase.words:
        for syllable in word.syllables:
            for phone in syllable.phones:
                start = len(result.symbols)
                symbols = settings["phones"][phone]
                if phone in VOWELS:
                    if syllable.stress == Stress.PRIMARY:
                        symbols = settings["stress_mark"] + symbols
                    vowels.append((start, start + len(symbols)))
                    if syllable.accent in NUCLEAR:
                        nucleus = vowels[-1]
                result.append(symbols, speed)
        # "w" and "z" are said as part of the next word.
        leans = VOWELS.isdisjoint(word.phones) and word.pause <= Pause.LIGHT
        if word is not phrase.words[-1] and not leans:
            result.append(" ", speed)
    if vowels:
        nucleus = nucleus or vowels[-2:][0]
        last = vowels[-1][0]
        result.speeds[last:] = [min(speed, settings["final_speed"])] * (len(result.symbols) - last)
        result.endings.append(Ending(phrase.tone, nucleus, vowels[-1], len(result.symbols)))
