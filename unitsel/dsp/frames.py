"""The packed acoustic frame: 16 signed bytes for each 10 ms.

Frame k is centred on sample `k * hop_length(sample_rate)`.
"""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers

CEPSTRA = 12  # columns 0 to 11 hold MFCC 1 to 12
ENERGY = 12
PITCH = 13
WIDTH = 16

CEPSTRUM_STEP = 0.25  # dB, root mean square over the mel bands
ENERGY_STEP = 0.5  # dB
ENERGY_ZERO = -50.0  # dB of full scale
PITCH_STEP = 0.25  # semitones
PITCH_ZERO = 200.0  # Hz
VOICELESS = -128


def hop_length(sample_rate: int) -> int:
    """Samples between frames, which are 10 ms apart."""
    return sample_rate // 100


def pack_frames(cepstra: Floats, energy: Floats, f0: Floats) -> Integers:
    """Pack MFCC 1 to 12 (n, 12), energy in dB (n,) and F0 in Hz (n,), 0 where voiceless."""
    values = np.zeros((len(f0), WIDTH))
    values[:, :CEPSTRA] = cepstra / CEPSTRUM_STEP
    values[:, ENERGY] = (energy - ENERGY_ZERO) / ENERGY_STEP
    values[:, PITCH] = 12 * np.log2(np.maximum(f0, 1.0) / PITCH_ZERO) / PITCH_STEP
    frames = np.clip(np.round(values), -127, 127).astype(np.int8)
    frames[f0 <= 0, PITCH] = VOICELESS
    return frames


def frame_f0(frames: Integers) -> Floats:
    """F0 in Hz of packed frames, 0 where voiceless."""
    steps = frames[..., PITCH]
    return np.where(steps == VOICELESS, 0.0, PITCH_ZERO * 2 ** (steps * (PITCH_STEP / 12)))
