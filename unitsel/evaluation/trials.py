"""Has a voice say fixed sentences, and finds what the recogniser gets wrong in them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from unitsel.api import Voice
from unitsel.errors import VoiceError
from unitsel.hearing.comparison import match, tokens_of
from unitsel.hearing.recogniser import Recogniser
from unitsel.hearing.signal import standardised
from unitsel.language import load_front_end
from unitsel.renderers.protocol import Unit
from unitsel.runtime.textfile import read_lines
from unitsel.synthesis.speech import Speech, WordMark
from unitsel.voice.locate import bundled_folder

_LONGEST_TRANSCRIPT = 1.5  # times the sentence; a recogniser that loops would swamp the others


class WrongWord(NamedTuple):
    mark: WordMark
    heard: str
    edits: int  # in phones, so another spelling of the same sounds is no fault


@dataclass(frozen=True)
class Trial:
    """A sentence, as it was said and as it was heard."""

    text: str
    speech: Speech
    heard: str
    wrong_words: list[WrongWord]

    def units_of(self, word: WordMark) -> list[Unit]:
        return [u for u in self.speech.units if u.start < word.end and u.end > word.start]


def trial_sentences(language: str) -> list[str]:
    path = bundled_folder() / "evaluation" / f"{language}.txt"
    if not re.fullmatch(r"[\w-]+", language) or not path.is_file():
        raise VoiceError(f"unitsel has no sentences to evaluate a voice in {language!r} with")
    return [line for line in read_lines(path) if line and not line.startswith("#")]


class Listener:
    def __init__(self, recogniser: Recogniser, language: str) -> None:
        self._recogniser, self._language = recogniser, language
        self._front_end = load_front_end(language)

    def try_sentence(self, voice: Voice, text: str, avoid: Sequence[str] = ()) -> Trial:
        speech = voice.synthesize(text, explain=True, avoid=avoid)
        samples = standardised(speech.samples, speech.sample_rate)
        heard = " ".join(window.text for window in self._recogniser.listen(samples, self._language))
        return Trial(text, speech, heard, list(self._wrong_words(speech, text, heard)))

    def _wrong_words(self, speech: Speech, text: str, heard: str) -> Iterator[WrongWord]:
        heard = heard[: int(_LONGEST_TRANSCRIPT * len(text))]
        wanted, found = (tokens_of(each, self._front_end) for each in (text, heard))
        marks = {word.text_start: word for word in speech.words}
        for token, own in zip(wanted, match(wanted, found, self._front_end)[0], strict=True):
            if own.edits:
                words = " ".join(heard[slice(*found[place].span)] for place in own.heard)
                yield WrongWord(marks[token.span[0]], words, own.edits)


def character_error_rate(trials: Sequence[Trial]) -> float:
    """Edits for each character of the sentences, without their capitals and punctuation."""
    pairs = [(_plain(trial.text), _plain(trial.heard)) for trial in trials]
    edits = (Levenshtein.distance(a, b[: int(_LONGEST_TRANSCRIPT * len(a))]) for a, b in pairs)
    return sum(edits) / sum(len(text) for text, _ in pairs)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.lower()))
