"""What is wrong with a take, found while the speaker still remembers it."""

import numpy as np

from unitsel.builder.alignment.adaptation import adapted_alignment
from unitsel.builder.alignment.agreement import disagreement
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.audio.cleaning import NOISY_BELOW, clipped_share, frame_levels, speech_level
from unitsel.builder.verdict import CLIPPED
from unitsel.errors import CorpusError
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats
from unitsel.voice.store import StoredVoice

_SILENT, _FAINT = -60.0, -42.0  # dB of full scale
_EDGE = 3  # frames of 20 ms that should be quiet at each end
_SECONDS_PER_PHONE = (0.035, 0.22)
# Another speaker's aligner fits any text less well than the builder's own will.
_MISREAD_ABOVE = 0.75


def check_take(
    samples: Floats, sample_rate: int, text: str, front_end: FrontEnd, aligner: StoredVoice | None
) -> list[str]:
    """Any of "silent", "clipped", "faint", "noisy", "cut" and "misread".

    Without a voice of the language to lend its `aligner`, only a wrong length shows a misreading.
    """
    levels = frame_levels(samples - samples.mean(), sample_rate)
    level, floor = speech_level(levels), float(np.percentile(levels, 5))
    if level < _SILENT or level - floor < 6:
        return ["silent"]
    is_loud = levels > max(level - 25, floor + 6)
    transcript = transcribe(text, front_end)
    phones = sum(len(slot.variants[0]) for slot in transcript.slots)
    shortest, longest = (phones * seconds for seconds in _SECONDS_PER_PHONE)
    is_misread = not shortest <= is_loud.sum() * 0.02 <= longest + 0.5
    if aligner and not is_misread:
        try:
            scores, _ = adapted_alignment(samples, sample_rate, transcript, aligner)
            is_misread = (disagreement(scores, transcript.graph) or 0) > _MISREAD_ABOVE
        except CorpusError:
            is_misread = True
    faults = {
        "clipped": clipped_share(samples) > CLIPPED,
        "faint": level < _FAINT,
        "noisy": level - floor < NOISY_BELOW,
        "cut": max(levels[:_EDGE].min(), levels[-_EDGE:].min()) > max(level - 12, floor + 6),
        "misread": is_misread,
    }
    return [fault for fault, holds in faults.items() if holds]
