"""Learns how long a native voice makes each phone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from unitsel.language import FrontEnd
from unitsel.phones import SILENCE
from unitsel.utterance import Tone, Utterance
from voices.recipe.transcription import Transcription

REACH = 2  # phones to each side
PAUSE = 0.25  # seconds; the engine sets its own


class Timing:
    """Corrects the front end's duration rules towards recordings.

    `examples` pairs each sentence with the seconds of its phones and pauses.
    """

    def __init__(
        self, front_end: FrontEnd, examples: Sequence[tuple[Utterance, np.ndarray]]
    ) -> None:
        self._front_end = front_end
        rows = np.concatenate([self._describe(utterance) for utterance, _ in examples])
        seconds = np.concatenate([seconds for _, seconds in examples])
        is_phone = (rows[:, REACH] != 0) & (seconds > 0)
        self._model = HistGradientBoostingRegressor(
            "gamma", max_iter=200, categorical_features=list(range(2 * REACH + 1)), random_state=0
        ).fit(rows[is_phone], seconds[is_phone])

    def seconds(self, utterance: Utterance) -> np.ndarray:
        """For each phone, and for the pause after each word that has one."""
        rows = self._describe(utterance)
        return np.where(rows[:, REACH] != 0, self._model.predict(rows), PAUSE)

    def _describe(self, utterance: Utterance) -> np.ndarray:
        phones, places = [], []
        for word in utterance.words:
            for number, syllable in enumerate(word.syllables):
                phones += syllable.phones
                place = [syllable.stress, syllable.accent, number, len(word.syllables) - number]
                places += [[*place, word.pause, word.is_content]] * len(syllable.phones)
            if word.pause:
                phones.append(SILENCE)
                places.append(places[-1])
        numbers = np.pad([self._front_end.phone_set.numbers[phone] for phone in phones], REACH)
        context = np.lib.stride_tricks.sliding_window_view(numbers, 2 * REACH + 1)
        return np.column_stack([context, places, self._front_end.durations(utterance)])


def paced(
    seconds: np.ndarray,
    utterance: Utterance,
    transcription: Transcription,
    settings: Mapping[str, Any],
) -> np.ndarray:
    """The native voice's `seconds`, changed for what is said alone, held or left unfinished."""
    words = utterance.words
    seconds = seconds / settings["isolated_word_tempo" if len(words) == 1 else "tempo"]
    for ending in transcription.endings:
        if ending.tone == Tone.TRAILING:
            seconds[ending.nucleus - 1 : ending.end - 1] /= settings["trailing_tempo"]
    if len(words) == 1 and (vowel := transcription.lone_vowel):
        kind = "open_seconds" if vowel == len(seconds) else "closed_seconds"
        seconds[: vowel - 1] = seconds[: vowel - 1].clip(
            max=settings["lone_vowel"]["longest_onset"]
        )
        seconds[vowel - 1] = max(seconds[vowel - 1], settings["lone_vowel"][kind])
    if len(words) == 1 and words[0].durations:
        seconds = np.where(words[0].durations, words[0].durations, seconds)
    return seconds
