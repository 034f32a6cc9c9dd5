"""What is wrong with a take, found while the speaker still remembers it."""

import numpy as np

from unitsel.builder.alignment.adaptation import adapted_alignment
from unitsel.builder.alignment.agreement import disagreement
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.audio.cleaning import (
    NOISY_BELOW,
    clean,
    clipped_share,
    frame_levels,
    speech_level,
)
from unitsel.builder.verdict import CLIPPED
from unitsel.dsp.filters import without_rumble
from unitsel.errors import CorpusError
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats
from unitsel.voice.store import StoredVoice

_SILENT, _FAINT = -60.0, -42.0  # dB of full scale
_LEAST_CONTRAST = 6.0  # dB between speech and what lies under it
_EDGE = 3  # frames of 20 ms that should be quiet at each end
_SECONDS_PER_PHONE = (0.035, 0.22)
# Another speaker's aligner fits any text less well than the builder's own will.
_MISREAD_ABOVE = 0.75


def sound_faults(samples: Floats, sample_rate: int) -> list[str]:
    """ "silent" or "drowned" alone, or any of "clipped", "faint", "noisy" and "cut"."""
    levels, level, floor = _levels(samples, sample_rate)
    if level < _SILENT or level - floor < _LEAST_CONTRAST:
        return ["silent" if level < _FAINT else "drowned"]
    edge = max(levels[:_EDGE].min(), levels[-_EDGE:].min())
    faults = {
        "clipped": clipped_share(samples) > CLIPPED,
        "faint": level < _FAINT,
        "noisy": clean(samples, sample_rate)[1] < NOISY_BELOW,
        "cut": edge > max(level - 12, floor + _LEAST_CONTRAST),
    }
    return [fault for fault, holds in faults.items() if holds]


def is_another_sentence(
    samples: Floats, sample_rate: int, text: str, front_end: FrontEnd, aligner: StoredVoice | None
) -> bool:
    """All that can be told without a recogniser. With no `aligner`, only a wrong length shows."""
    levels, level, floor = _levels(samples, sample_rate)
    is_loud = levels > max(level - 25, floor + _LEAST_CONTRAST)
    transcript = transcribe(text, front_end)
    phones = sum(len(slot.variants[0]) for slot in transcript.slots)
    shortest, longest = (phones * seconds for seconds in _SECONDS_PER_PHONE)
    if not shortest <= is_loud.sum() * 0.02 <= longest + 0.5:
        return True
    try:
        scores = (
            adapted_alignment(samples, sample_rate, transcript, aligner)[0] if aligner else None
        )
    except CorpusError:
        return True
    return scores is not None and (disagreement(scores, transcript.graph) or 0) > _MISREAD_ABOVE


def _levels(samples: Floats, sample_rate: int) -> tuple[Floats, float, float]:
    """Of each frame, of the speech, and of what lies under it."""
    levels = frame_levels(without_rumble(samples, sample_rate), sample_rate)
    return levels, speech_level(levels), float(np.percentile(levels, 5))
