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
    prefix: str = ""  # before the names of its units, if it is not the narrator

    def say(self, request: Request) -> Sound:
        sound = self.engine.renderer.render(request._replace(is_pure=self.prosody == "pure"))
        if self.prefix and (sound.units or sound.pins):
            sound = _with_prefix(sound, self.prefix)
        if self.gain != 1:
            sound = sound._replace(samples=sound.samples * np.float32(self.gain))
        if (old := self.engine.sample_rate) == self.sample_rate:
            return sound
        import soxr

        samples = soxr.resample(sound.samples, old, self.sample_rate)
        boundaries = sound.boundaries * self.sample_rate // old
        return sound._replace(samples=samples[: boundaries[-1]], boundaries=boundaries)


def _with_prefix(sound: Sound, prefix: str) -> Sound:
    for choice in (unit.choice for unit in sound.units if unit.choice):
        for each in (choice.chosen, *choice.runners_up):
            each.avoid, each.pin = prefix + each.avoid, each.pin and prefix + each.pin
        choice.pinned_by = choice.pinned_by and prefix + choice.pinned_by
    return sound._replace(pins={prefix + pin: span for pin, span in sound.pins.items()})
