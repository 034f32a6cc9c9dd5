"""The voices of one text, made to agree with the narrator's in sample rate and loudness."""

from math import gcd
from typing import NamedTuple

import numpy as np

from unitsel.language import RuleProsody
from unitsel.renderers.protocol import Renderer, Request, Sound


class Speaker(NamedTuple):
    name: str
    renderer: Renderer
    sample_rate: int  # that its sound is to have
    gain: float = 1.0
    rules: RuleProsody | None = None  # the source of durations and melody, if not the voice
    is_pure: bool = False

    def say(self, request: Request) -> Sound:
        sound = self.renderer.render(request._replace(is_pure=self.is_pure))
        if self.gain != 1:
            sound = sound._replace(samples=sound.samples * np.float32(self.gain))
        if self.renderer.sample_rate != self.sample_rate:
            sound = _resampled(sound, self.renderer.sample_rate, self.sample_rate)
        return sound


def _resampled(sound: Sound, old: int, new: int) -> Sound:
    """By Fourier transform, which suits a sound that starts and ends in silence."""
    block = 64 * old // gcd(old, new)
    padded = -(-len(sound.samples) // block) * block
    samples = np.fft.irfft(np.fft.rfft(sound.samples, padded), padded * new // old) * (new / old)
    boundaries = sound.boundaries * new // old
    return Sound(samples[: boundaries[-1]].astype(np.float32), boundaries, sound.units)
