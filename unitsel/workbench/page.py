"""One page, with no network, on which every unit and its rivals can be seen and heard."""

import base64
import io
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from unitsel.dsp.frames import hop_length
from unitsel.errors import UnitselError
from unitsel.renderers.protocol import Candidate, Unit
from unitsel.runtime.arrays import Floats, Integers, from_pcm16
from unitsel.synthesis.exports import mark_tiers, rounded
from unitsel.synthesis.speech import Speech
from unitsel.workbench.picture import COLUMNS_PER_SECOND, TOP_HERTZ, spectrogram

LONGEST_SECONDS = 30
_CONTEXT = 0.3  # seconds that are heard on each side of a unit


@dataclass(frozen=True)
class Workbench:
    """`say_pinned` speaks the same text with one more pin, and `recorded` plays the corpus."""

    voice: str
    say_pinned: Callable[[str], Speech] | None
    recorded: Callable[[str, float], Integers]

    def page(self, speech: Speech, duration: float) -> str:
        from unitsel.dsp.pitch import track_f0

        rate, tiers = speech.sample_rate, mark_tiers(speech)
        data = {
            "duration": duration,
            "context": _CONTEXT,
            "scale": [COLUMNS_PER_SECOND, TOP_HERTZ],
            "picture": _data_url("image/png", spectrogram(speech.samples, rate)),
            "sound": _flac(speech.samples, rate),
            "f0": np.round(track_f0(speech.samples, rate)).tolist(),
            "f0_step": hop_length(rate) / rate,
            "tiers": {name: tiers[name] for name in ("words", "phones")},
            "units": [rounded(u) | {"sounds": list(self._sounds(u, rate))} for u in speech.units],
        }
        template = Path(__file__).with_name("page.html").read_text("utf-8")
        return template.replace("DATA", json.dumps(data).replace("<", "\\u003c"))

    def _sounds(self, unit: Unit, rate: int) -> Iterator[dict[str, Any]]:
        """For the unit and each runner-up: in its recording, and in place."""
        choice = unit.choice
        if choice and choice.voice == self.voice:
            for candidate in (choice.chosen, *choice.runners_up):
                own = _flac(from_pcm16(self.recorded(candidate.avoid, _CONTEXT)), rate)
                is_rival = candidate is not choice.chosen
                yield {"own": own, "in_place": self._in_place(candidate) if is_rival else None}

    def _in_place(self, candidate: Candidate) -> str | None:
        if not candidate.pin or not self.say_pinned:
            return None
        try:
            speech = self.say_pinned(candidate.pin)
        except UnitselError:  # it overlaps a pin that the user gave
            return None
        unit = _pinned(speech.units, candidate.pin)
        start, end = (
            max(0, round(t * speech.sample_rate))
            for t in (unit.start - _CONTEXT, unit.end + _CONTEXT)
        )
        return _flac(speech.samples[start:end], speech.sample_rate)


def _pinned(units: Sequence[Unit], pin: str) -> Unit:
    return next(unit for unit in units if unit.choice and unit.choice.pinned_by == pin)


def _flac(samples: Floats, sample_rate: int) -> str:
    file = io.BytesIO()
    soundfile.write(file, samples, sample_rate, format="FLAC")
    return _data_url("audio/flac", file.getvalue())


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
