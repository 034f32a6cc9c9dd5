"""What is wrong with a take, found while the speaker still remembers it."""

import logging

import numpy as np

from unitsel import hearing
from unitsel.builder.alignment.adaptation import ANOTHER_TEXT_ABOVE, adapted_alignment
from unitsel.builder.alignment.agreement import disagreement
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.audio.cleaning import (
    NOISY_BELOW,
    clean,
    clipped_share,
    frame_levels,
    speech_level,
)
from unitsel.builder.corpus.studio import Flag
from unitsel.builder.recognition import faulty_offsets
from unitsel.builder.verdict import CLIPPED
from unitsel.dsp.filters import without_rumble
from unitsel.dsp.pitch import track_f0
from unitsel.errors import CorpusError, UnitselError
from unitsel.hearing.checking import Checker
from unitsel.hearing.recogniser import Recogniser, load_recogniser
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.store import StoredVoice

_INAUDIBLE, _SILENT, _FAINT = -80.0, -60.0, -42.0  # dB of full scale
_LEAST_CONTRAST = 6.0  # dB between speech and what lies under it
_EDGE = 3  # frames of 20 ms that should be quiet at each end
_SECONDS_PER_PHONE = (0.035, 0.22)
_LEAST_VOICED = 10  # frames of 10 ms
_log = logging.getLogger(__name__)


def sound_faults(samples: Floats, sample_rate: int) -> list[str]:
    """ "silent" or "drowned" alone, or any of "clipped", "faint", "noisy" and "cut"."""
    levels, level, floor = _levels(samples, sample_rate)
    if level < _SILENT or level - floor < _LEAST_CONTRAST:
        if level >= _FAINT:
            return ["drowned"]
        has_voice = np.count_nonzero(track_f0(samples, sample_rate)) >= _LEAST_VOICED
        if level < _INAUDIBLE or not has_voice:
            return ["silent"]
    edge = max(levels[:_EDGE].min(), levels[-_EDGE:].min())
    faults = {
        "clipped": clipped_share(samples) > CLIPPED,
        "faint": level < _FAINT,
        "noisy": level - floor < _LEAST_CONTRAST or clean(samples, sample_rate)[1] < NOISY_BELOW,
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
    return scores is not None and (disagreement(scores, transcript.graph) or 0) > ANOTHER_TEXT_ABOVE


def _levels(samples: Floats, sample_rate: int) -> tuple[Floats, float, float]:
    """Of each frame, of the speech, and of what lies under it."""
    levels = frame_levels(without_rumble(samples, sample_rate), sample_rate)
    return levels, speech_level(levels), float(np.percentile(levels, 5))


class TakeChecker:
    def __init__(self, front_end: FrontEnd, language: str) -> None:
        self._front_end, self._language = front_end, language
        self._recogniser = _optional_recogniser()
        bundled = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
        self._aligner = bundled if bundled.manifest.language == language else None

    def flag(self, samples: Floats, sample_rate: int, text: str | None) -> Flag:
        """A message has no `text` that it must say."""
        faults = sound_faults(samples, sample_rate)
        flag: Flag = {"faults": faults, "words": [], "added": []}
        if text is None or faults in (["silent"], ["drowned"]):
            return flag
        if self._recogniser and len(text.split()) > 1:  # it cannot tell lone syllables apart
            checker = Checker(self._front_end, self._language, text)
            reading = checker.check(samples, sample_rate, self._recogniser)
            flag["words"] = [w.text for w in reading.words if w.verdict in ("misread", "skipped")]
            flag["added"] = [word.heard for word in reading.added]
            flag["offsets"], is_misread = faulty_offsets(reading), not reading.is_right
        else:
            is_misread = is_another_sentence(
                samples, sample_rate, text, self._front_end, self._aligner
            )
        if is_misread:
            faults.append("misread")
        return flag


def _optional_recogniser() -> Recogniser | None:
    if not hearing.is_installed():
        _log.info("Finding a wrong or skipped word in a take %s", hearing.ADVICE)
        return None
    try:
        return load_recogniser()
    except UnitselError as error:
        _log.info("Takes are checked without a recogniser: %s", error)
        return None
