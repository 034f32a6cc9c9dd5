"""One page, with no network, on which every unit and its rivals can be seen and heard."""

import base64
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.formats.html import flac_url
from unitsel.renderers.protocol import Unit
from unitsel.renderers.units.explanation import borrowed_share
from unitsel.runtime.arrays import Floats
from unitsel.synthesis.exports import mark_tiers, rounded
from unitsel.synthesis.speech import SentenceMark, Speech
from unitsel.workbench.picture import COLUMNS_PER_SECOND, TOP_HERTZ, spectrogram

LONGEST_SECONDS = 30
_CONTEXT = 0.3  # seconds that are heard on each side of a unit


@dataclass(frozen=True)
class Workbench:
    """`in_place` speaks a sentence with one more pin, and `recorded` plays the corpus."""

    voice: str
    in_place: Callable[[str, SentenceMark, float], Floats | None] | None
    recorded: Mapping[
        str, Callable[[str, float], tuple[Floats, int]]
    ]  # by the prefix of a voice's units
    borrowing: dict[str, str]  # titles and facts of the voice's donor

    def page(self, speech: Speech, duration: float) -> str:
        from unitsel.dsp.pitch import track_f0

        rate, tiers = speech.sample_rate, mark_tiers(speech)
        picture = base64.b64encode(spectrogram(speech.samples, rate)).decode()
        data = {
            "notes": self._borrowing_notes(speech),
            "duration": duration,
            "context": _CONTEXT,
            "scale": [COLUMNS_PER_SECOND, TOP_HERTZ],
            "picture": f"data:image/png;base64,{picture}",
            "sound": flac_url(speech.samples, rate),
            "f0": np.round(track_f0(speech.samples, rate)).tolist(),
            "f0_step": hop_length(rate) / rate,
            "tiers": {name: tiers[name] for name in ("words", "phones")},
            "units": [rounded(u) | {"sounds": list(self._sounds(u, speech))} for u in speech.units],
        }
        template = Path(__file__).with_name("page.html").read_text("utf-8")
        return template.replace("DATA", json.dumps(data).replace("<", "\\u003c"))

    def _borrowing_notes(self, speech: Speech) -> list[str]:
        if not self.borrowing:
            return []
        share = f"{borrowed_share(speech.units):.0%} is borrowed: the units in italics"
        facts = self.borrowing | {"Of this speech": share}
        return [f"{title}: {fact}." for title, fact in facts.items()]

    def _sounds(self, unit: Unit, speech: Speech) -> Iterator[dict[str, Any]]:
        """For the unit and each runner-up: in its recording, and in place."""
        choice, rate = unit.choice, speech.sample_rate
        sentence = next((each for each in speech.sentences if each.end > unit.start), None)
        if not choice:
            return
        prefix = f"{choice.voice}/" if choice.chosen.avoid.startswith(f"{choice.voice}/") else ""
        if prefix or choice.voice == self.voice:
            for candidate in (choice.chosen, *choice.runners_up):
                samples = self.recorded[prefix](candidate.avoid.removeprefix(prefix), _CONTEXT)
                own = flac_url(*samples)
                said = None
                if self.in_place and sentence and candidate.pin and candidate is not choice.chosen:
                    said = self.in_place(candidate.pin, sentence, _CONTEXT)
                yield {"own": own, "in_place": None if said is None else flac_url(said, rate)}
