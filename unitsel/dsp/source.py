"""Analyses one recording for PSOLA."""

import numpy as np

from unitsel.dsp.coupling import Source
from unitsel.dsp.frames import hop_length, pack_frames
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.pitch_marks import find_pitch_marks
from unitsel.dsp.spectrum import cepstra, energy, mel_spectrum
from unitsel.runtime.arrays import Floats, to_pcm16


def analyse_source(samples: Floats, sample_rate: int) -> Source:
    """The last mark is the end of the audio, and a frame is there for every mark."""
    f0 = track_f0(samples, sample_rate)
    marks, voiced = find_pitch_marks(samples, sample_rate, f0)
    mel = mel_spectrum(samples, sample_rate)
    frames = pack_frames(cepstra(mel)[:, 1:], energy(mel), f0)
    return Source(
        to_pcm16(samples),
        np.append(marks, len(samples)),
        np.append(voiced, False),
        np.vstack([frames, frames[-1:]]),
        hop_length(sample_rate),
    )
