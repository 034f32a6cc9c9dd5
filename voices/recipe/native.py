"""The sentences of a built voice, as examples of native speech."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from unitsel.errors import VoiceError
from unitsel.utterance import Utterance
from unitsel.voice.locate import locate_voice
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice
from voices.recipe.planning import MARGIN

SHORTEST, LONGEST = 1.0, 8.0  # seconds


@dataclass(frozen=True)
class NativeSentence:
    utterance: Utterance
    seconds: np.ndarray  # of each phone, and of the pause after each word that has one
    samples: np.ndarray  # with MARGIN of silence at each end
    sample_rate: int


def read_native(name: str) -> list[NativeSentence]:
    sentences = list(_sentences(StoredVoice.open(locate_voice(name))))
    if not sentences:
        raise VoiceError(f"{name} has no usable recording of one sentence")
    return sentences


def _sentences(voice: StoredVoice) -> Iterator[NativeSentence]:
    rate = voice.manifest.sample_rate
    margin = round(MARGIN * rate)
    for recording in read_recordings(voice):
        start, end = (recording.start + recording.boundaries[i] for i in (1, -2))
        is_one_sentence = len(recording.utterances) == 1 and not recording.excluded
        if not is_one_sentence or not SHORTEST < (end - start) / rate < LONGEST:
            continue
        first = max(start - margin, recording.start)
        last = min(end + margin, recording.start + recording.boundaries[-1])
        samples = voice.audio[first:last].astype(np.float32)
        samples = np.pad(samples, (first - start + margin, end + margin - last))
        seconds = np.diff(recording.boundaries)[1:] / rate
        yield NativeSentence(recording.utterances[0], seconds, samples, rate)
