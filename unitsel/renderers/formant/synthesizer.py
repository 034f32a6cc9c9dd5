"""Renders speech from a voice's tables, with no recordings."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from unitsel.errors import VoiceError
from unitsel.phones import SILENCE, PhoneSet
from unitsel.renderers.formant import tracks
from unitsel.renderers.formant.filters import FRAME, add_frication, run_cascade
from unitsel.renderers.formant.tables import FORMANTS, Tables
from unitsel.renderers.protocol import Request, Sound
from unitsel.renderers.tempo import elasticities, stretch_to
from unitsel.runtime.arrays import Floats
from unitsel.utterance import Utterance
from unitsel.voice.manifest import MANIFEST

SAMPLE_RATE = 16_000
_ONSET, _DECAY = 0.015, 0.04  # seconds of the outer silences
_PLAIN_MELODY = (0.55, 0.15)  # heights in the range, for a request that has no melody
_F0_LIMITS = (20.0, 2000.0)
_EFFORT = 0.5  # the voice's amplitude goes with this power of the melody


class FormantSynthesizer:
    """The `Renderer` of a voice made by rule: a cascade of resonators, and bands of noise."""

    def __init__(self, folder: Path, sample_rate: int, phone_set: PhoneSet) -> None:
        if sample_rate != SAMPLE_RATE:
            raise VoiceError(f"{folder / MANIFEST}: `sample_rate` must be {SAMPLE_RATE}")
        self.sample_rate = sample_rate
        self._tables = Tables(folder, phone_set)
        self.register = self._tables.register
        self._symbols = [phone.symbol for phone in phone_set.phones]
        self._elasticity = elasticities(phone_set).mean(axis=1)
        self._segment = lru_cache(maxsize=1 << 14)(self._look_up)

    def prosody(self, wanted: str | None) -> str:
        return "rules"  # there are no recordings to take any other from

    def as_recorded(self, utterance: Utterance) -> None:
        return None

    def render(self, request: Request) -> Sound:
        rate, tables = self.sample_rate, self._tables
        symbols = [SILENCE, *(self._symbols[p] for p in request.target.phones.tolist()), SILENCE]
        segments = list(map(self._segment, symbols, symbols[1:], symbols[2:]))
        seconds = self._durations(request, segments)
        boundaries = np.round(np.r_[0, np.cumsum(seconds)] * rate).astype(np.int64)
        edges = boundaries / rate
        times = (np.arange(boundaries[-1] // FRAME + 2) + 0.5) * FRAME / rate
        places = np.interp(times, edges, np.arange(len(edges)))
        middles = np.arange(len(segments)) + 0.5

        tract = tracks.tract(segments, edges, times)
        fixed = np.tile(np.reshape(tables.higher_poles, (1, -1, 2)), (len(times), 1, 1))
        hertz = np.hstack([tract[:, :FORMANTS], fixed[..., 0]])
        widths = np.hstack([tract[:, FORMANTS:], fixed[..., 1]])
        levels, bands = tracks.sources(segments, edges, times)
        melody = self._melody(request, places)
        levels[:, 0] *= (melody / self.register.top).clip(0.25, 1) ** _EFFORT
        f0 = (melody * np.interp(places, middles, request.pitch)).clip(*_F0_LIMITS)
        bands[:, :4] *= rate

        noise = np.random.default_rng(0).standard_normal(len(times) * FRAME)
        sources, glottis = np.column_stack([f0, levels]), np.array(tables.glottis)
        samples, phases = run_cascade(hertz, widths, sources, glottis, noise, float(rate))
        add_frication(samples, bands, phases, noise, float(rate))
        samples = samples[: boundaries[-1]] * 10 ** (tables.level / 20)
        if (request.gain != 1).any():
            centres = (boundaries[:-1] + boundaries[1:]) / 2
            samples *= np.interp(np.arange(len(samples)), centres, request.gain)
            samples *= np.repeat(request.gain != 0, np.diff(boundaries))
        tail = min(len(samples), 2 * FRAME)
        samples[len(samples) - tail :] *= np.linspace(1, 0, tail)
        return Sound(samples.astype(np.float32), boundaries)

    def _look_up(self, before: str, phone: str, after: str) -> tracks.TimedAllophone:
        context = (before, phone, after)
        return tracks.TimedAllophone(
            self._tables.allophone(*context), self._tables.transitions(*context)
        )

    def _durations(self, request: Request, segments: list[tracks.TimedAllophone]) -> Floats:
        seconds = np.array([max(s.allophone.duration, 1) for s in segments]) / 1000
        seconds[0], seconds[-1] = _ONSET, _DECAY
        if request.durations is not None:
            seconds = np.where(request.durations > 0, request.durations, seconds)
        if (request.rate != 1).any():
            rates, group = np.unique(request.rate, return_inverse=True)
            totals = np.bincount(group, seconds) / rates
            seconds *= stretch_to(totals, group, self._elasticity[request.target.phones], seconds)
        return seconds

    def _melody(self, request: Request, places: Floats) -> Floats:
        if request.melody is not None:
            return np.interp(places, *request.melody)
        floor, top, _ = self.register
        return floor * (top / floor) ** np.interp(places, [0, len(request.rate)], _PLAIN_MELODY)
