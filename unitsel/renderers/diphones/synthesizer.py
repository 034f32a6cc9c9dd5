"""Joins diphones, and imposes their durations and pitch by PSOLA."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from unitsel.dsp.coupling import Periods, Source, chain_periods
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.psola import overlap_add
from unitsel.dsp.source import analyse_source
from unitsel.formats.labels.seg import SAMPLE_RATE
from unitsel.phones import PhoneSet
from unitsel.renderers.diphones.database import Database
from unitsel.renderers.protocol import Register, Request, Sound
from unitsel.renderers.tempo import elasticities, stretch_to
from unitsel.utterance import Utterance

_OUTER_SILENCE = 640  # samples that are kept
_MEASURED = 60  # diphones, for the speaker's pitch
_RANGE = (0.82, 1.5)  # of that pitch
_USUAL_HERTZ = 120.0


class DiphoneSynthesizer:
    """The `Renderer` of a folder of diphones."""

    sample_rate = SAMPLE_RATE

    def __init__(self, folder: Path, phone_set: PhoneSet) -> None:
        self._database, self._phones = Database(folder, phone_set), phone_set.phones
        self._elasticity = elasticities(phone_set).mean(axis=1)
        listed = list(self._database.diphones.values())
        spread = listed[:: len(listed) // _MEASURED + 1]
        f0 = track_f0(np.concatenate([diphone.read() for diphone in spread]), SAMPLE_RATE)
        middle = float(np.median(f0[f0 > 0])) if f0.any() else _USUAL_HERTZ
        self.register = Register(_RANGE[0] * middle, _RANGE[1] * middle)

    def prosody(self, wanted: str | None) -> str:
        return "rules"

    def as_recorded(self, utterance: Utterance) -> None:
        return None

    def render(self, request: Request) -> Sound:
        count = len(request.target.phones)
        source, periods = self._periods([self._phones[n].symbol for n in request.target.phones])
        phone = (periods.piece + 1) // 2
        recorded = np.bincount(phone, periods.length, count)
        wanted = recorded.astype(np.float64)
        if request.durations is not None:
            wanted = np.where(request.durations > 0, SAMPLE_RATE * request.durations, wanted)
        rates, group = np.unique(request.rate, return_inverse=True)
        totals = np.bincount(group, wanted) / rates
        wanted *= stretch_to(totals, group, self._elasticity[request.target.phones], wanted)
        middles = np.cumsum(periods.length) - periods.length / 2
        places = np.interp(middles, np.r_[0, np.cumsum(recorded)], np.arange(count + 1))
        hertz = np.interp(places, *request.melody) if request.melody else self.register.middle
        pitch = (hertz * request.pitch[phone] * periods.length / SAMPLE_RATE).clip(0.25, 4)
        gain = request.gain[phone].astype(np.float64)
        samples, starts = overlap_add(
            source.audio, periods, (wanted / recorded)[phone], pitch, gain
        )
        return Sound(samples, starts[phone.searchsorted(np.arange(count + 1))])

    def _periods(self, symbols: list[str]) -> tuple[Source, Periods]:
        """Each piece is half a phone."""
        self._database.warn_of_missing(pairwise(symbols))
        sounds, spans, offset = [], [], 0
        for pair in pairwise(symbols):
            halves = self._database.halves(*pair)
            for side, diphone in enumerate(halves):
                if not side or diphone != halves[0]:
                    sounds.append(diphone.read())
                    offset += len(sounds[-1])
                spans.append(
                    np.add(
                        (diphone.start, diphone.middle, diphone.end)[side : side + 2],
                        offset - len(sounds[-1]),
                    )
                )
        begins, ends = np.transpose(spans)
        begins[0] = max(begins[0], ends[0] - _OUTER_SILENCE)
        ends[-1] = min(ends[-1], begins[-1] + _OUTER_SILENCE)
        source = analyse_source(np.concatenate(sounds), SAMPLE_RATE)
        first = source.marks.searchsorted(begins).clip(max=len(source.marks) - 2)
        last = np.maximum(source.marks.searchsorted(ends), first + 1)
        return source, chain_periods(source, first, last)
