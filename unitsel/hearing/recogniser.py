"""What Whisper hears in a recording, when, and how well it thinks that another text would fit."""

import os
import re
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.hearing import ADVICE, chosen_model, is_installed
from unitsel.hearing.models import converted_model
from unitsel.hearing.signal import SAMPLE_RATE, has_speech, log_mel, windows
from unitsel.runtime.arrays import Floats

# Whisper was trained on 30 s. It needs far less, but repeats itself if it gets very little.
_LEAST_CONTEXT, _SILENCE_AFTER, _FULL_CONTEXT = 10.0, 2.0, 30.0  # seconds
_ARITHMETIC = "int8"  # fast, but processors round it differently
_STEP = 0.02  # seconds for each of the encoder's positions
_TOKENS_PER_SECOND, _MOST_TOKENS = 14, 440
_LOOP = re.compile(r"(.{2,60}?)\1{4,}|(.{12,200}?)\2{2,}", re.DOTALL)
_STUTTER = re.compile(r"\b(\w+) \1\b", re.IGNORECASE)  # the reader's, or for want of context
_lock = threading.Lock()


class Piece(NamedTuple):
    """A token, with its span in its text and its seconds in the recording."""

    text_start: int
    text_end: int
    start: float
    end: float
    probability: float


@dataclass
class Window:
    """Up to 28 s of a recording, and what was heard in it."""

    start: float
    samples: Floats
    text: str = ""
    pieces: Sequence[Piece] = ()
    is_garbled: bool = False  # the recogniser went round in a loop
    encoding: Any = None


def load_recogniser(model: str | os.PathLike[str] | None = None, threads: int = 2) -> "Recogniser":
    """Each model is loaded once in a process."""
    if not is_installed():
        raise UnitselError(f"hearing a reading {ADVICE}")
    with _lock:
        return _loaded(chosen_model(model), threads)


@cache
def _loaded(name: str, threads: int) -> "Recogniser":
    return Recogniser(name, threads)


class Recogniser:
    def __init__(self, name: str, threads: int) -> None:
        from ctranslate2.models import Whisper
        from tokenizers import Tokenizer

        folder = converted_model(name)
        try:
            self._model = Whisper(str(folder), compute_type=_ARITHMETIC, intra_threads=threads)
            self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        except Exception as error:  # both libraries raise plain exceptions
            raise UnitselError(
                f"the Whisper model in {folder} is damaged: {error!s:.100}"
            ) from error
        self._end = self._tokenizer.token_to_id("<|endoftext|>")

    def listen(self, samples: Floats, language: str) -> Iterator[Window]:
        """`samples` are at SAMPLE_RATE. A window with no speech in it has no text."""
        for first, end in windows(samples):
            window = Window(first / SAMPLE_RATE, samples[first:end])
            if has_speech(window.samples):
                short = max(_LEAST_CONTEXT, (end - first) / SAMPLE_RATE + _SILENCE_AFTER)
                self._transcribe(window, language, short)
                if window.is_garbled or _STUTTER.search(window.text):
                    self._transcribe(window, language, _FULL_CONTEXT)
                window.pieces = self.fit(window, window.text, language)
            yield window

    def fit(self, window: Window, text: str, language: str) -> list[Piece]:
        """How likely each token of `text` is, given the sound and the tokens before it."""
        encoded = self._tokenizer.encode(f" {text}", add_special_tokens=False)
        if window.encoding is None or not text or not (ids := encoded.ids[:_MOST_TOKENS]):
            return []
        frames = max(4, round(len(window.samples) / SAMPLE_RATE / _STEP) * 2)
        [result] = self._model.align(window.encoding, self._prompt(language)[:-1], [ids], frames)
        tokens, steps = np.array(result.alignments).reshape(-1, 2).T
        times = steps[np.searchsorted(tokens, np.arange(len(ids) + 1)).clip(max=len(steps) - 1)]
        return [
            Piece(max(0, first - 1), end - 1, window.start + start, window.start + stop, chance)
            for (first, end), (start, stop), chance in zip(
                encoded.offsets, pairwise(times * _STEP), result.text_token_probs, strict=False
            )
        ]

    def _transcribe(self, window: Window, language: str, context: float) -> None:
        from ctranslate2 import StorageView

        features = log_mel(window.samples, min(context, _FULL_CONTEXT), self._model.n_mels)
        window.encoding = self._model.encode(StorageView.from_array(features[None]))
        most = min(12 + round(_TOKENS_PER_SECOND * len(window.samples) / SAMPLE_RATE), 220)
        [result] = self._model.generate(
            window.encoding, [self._prompt(language)], beam_size=1, max_length=2 * most
        )
        ids = [number for number in result.sequences_ids[0] if number < self._end]
        window.text = self._tokenizer.decode(ids).strip()
        window.is_garbled = len(ids) >= most - 1 or bool(_LOOP.search(window.text.lower() + " "))

    def _prompt(self, language: str) -> list[int]:
        names = ["startoftranscript", language, "transcribe", "notimestamps"]
        if not self._model.is_multilingual and language == "en":
            del names[1:3]
        numbers = [self._tokenizer.token_to_id(f"<|{name}|>") for name in names]
        if None in numbers or not (self._model.is_multilingual or language == "en"):
            raise UnitselError(f"this Whisper model does not know the language {language!r}")
        return [number for number in numbers if number is not None]
