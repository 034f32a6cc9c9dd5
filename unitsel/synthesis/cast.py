"""The voices of one text, made to agree with the narrator's in sample rate and loudness."""

from typing import NamedTuple

import numpy as np

from unitsel.renderers.protocol import Request, Sound
from unitsel.synthesis.engine import Engine

NARRATOR, DIALOGUE = "", "—"  # keys in a cast, which no voice's name can be


class Speaker(NamedTuple):
    engine: Engine
    sample_rate: int  # that its sound is to have
    gain: float
    prosody: str

    def say(self, request: Request) -> Sound:
        sound = self.engine.renderer.render(request._replace(is_pure=self.prosody == "pure"))
        if self.gain != 1:
            sound = sound._replace(samples=sound.samples * np.float32(self.gain))
        if (old := self.engine.sample_rate) == self.sample_rate:
            return sound
        import soxr

        samples = soxr.resample(sound.samples, old, self.sample_rate)
        boundaries = sound.boundaries * self.sample_rate // old
        return sound._replace(samples=samples[: boundaries[-1]], boundaries=boundaries)
