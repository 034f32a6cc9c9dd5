"""Renders speech from the units of a recorded corpus."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from unitsel.dsp.coupling import Periods, chain_periods, couple
from unitsel.dsp.frames import ENERGY_STEP, PITCH_STEP, PITCH_ZERO, frame_f0
from unitsel.dsp.psola import overlap_add
from unitsel.dsp.smoothing import smooth_joins
from unitsel.language import BoundaryTones, FrontEnd, optional_part
from unitsel.renderers.protocol import MIDDLE_HEIGHT, Register, Request, Sound
from unitsel.renderers.tempo import elasticities, steadiness, stretch_to
from unitsel.renderers.units.correction import Correction, Ratios, correct
from unitsel.renderers.units.edges import fade_silences, time_halves, trim_silences
from unitsel.renderers.units.explanation import choices, explain
from unitsel.renderers.units.expression import Contour, exclaim, trail_off
from unitsel.runtime.arrays import Floats, Integers, from_pcm16
from unitsel.selection.costs import norms
from unitsel.selection.costs.settings import Settings
from unitsel.selection.search.steering import read_stretch
from unitsel.selection.selector import Selection, Selector
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.selection.targets.target import Target, sentence_key
from unitsel.utterance import Pause, Phrase, Tone, Utterance
from unitsel.voice.index import Level
from unitsel.voice.store import StoredVoice

# Seconds of the recorded silence that are kept, and faded, around speech.
_ONSET, _DECAY = 0.03, 0.07
_RULE_PHONE_FRAMES = 7.5  # a typical phone at tempo 1
_FULL_VOWEL = 4.0  # dB under its peak
_EXCLAMATION_PEAK = 1.25  # times the top of the voice's range
_NARROWEST, _WIDEST = 1.6, 2.0  # ratios of top to floor: lively enough, and within PSOLA's reach


class Concatenator:
    """The `Renderer` of a recorded voice: selection, optimal coupling, then TD-PSOLA.

    Optimal coupling is Conkie and Isard's, and TD-PSOLA is Moulines and Charpentier's.
    """

    def __init__(self, voice: StoredVoice, front_end: FrontEnd, settings: Settings) -> None:
        phone_set = front_end.phone_set
        self.sample_rate = voice.manifest.sample_rate
        self.voice = voice
        self._source = voice.source
        self.selector = Selector(voice, phone_set, settings)
        self._phone_set, self._all_settings = phone_set, settings
        self._elasticity = elasticities(phone_set)
        self._settings = settings["concatenation"]
        self._reaches = [
            float(self._settings[name] * self.sample_rate)
            for name in ("pitch_smoothing", "level_smoothing")
        ]
        self._is_vowel = np.array([phone.is_vowel for phone in phone_set.phones])
        self._correction = Correction(
            **{name: float(share) for name, share in settings["correction"].items()},
            middle_pitch=float(voice.index.norms[-1, norms.PITCH]),
            sample_rate=self.sample_rate,
            hop=self._source.hop,
        )
        self._directions = dict.fromkeys(Tone, 0)
        if tones := optional_part(front_end, BoundaryTones):
            self._directions |= dict.fromkeys(tones.rising_tones, 1)
            self._directions |= dict.fromkeys(tones.falling_tones, -1)
        self._prosody: str = settings["prosody"]
        self.register = _register(voice)
        self._steering: tuple[Sequence[str], Sequence[str]] = ((), ())

    def steered(self, avoid: Sequence[str], pin: Sequence[str]) -> "Concatenator":
        """A copy that avoids some stretches of the recordings, and must use others."""
        other = object.__new__(Concatenator)
        vars(other).update(vars(self))
        other.selector, other._steering = self.selector.steered(avoid, pin), (avoid, pin)
        vars(other).pop("_pure_selector", None)
        return other

    def recorded(self, stretch: str, margin: float) -> tuple[Floats, int]:
        """A stretch with up to `margin` seconds of its recording on each side, and its rate."""
        index, reach = self.voice.index, round(margin * self.sample_rate)
        own = read_stretch(self.voice, stretch)
        whole = read_stretch(self.voice, stretch.rpartition(":")[0])
        halves = [2 * whole.start, 2 * own.start + 1, 2 * own.stop - 1, 2 * whole.stop]
        first, start, end, last = index.marks[index.cuts[halves]]
        samples = self._source.audio[max(first, start - reach) : min(last, end + reach)]
        return from_pcm16(samples), self.sample_rate

    def prosody(self, wanted: str | None) -> str:
        return wanted or self._prosody

    def as_recorded(self, utterance: Utterance) -> tuple[Utterance, int] | None:
        key = sentence_key(utterance)
        if (selection := self.selector.recorded_sentence(key)) is None:
            return None
        first = selection.unit[0] // 2 + 1
        span = slice(first, first + selection.length[0] // 2)
        symbols = [self.voice.manifest.phones[phone] for phone in self.voice.index.phones[span]]
        starts = np.flatnonzero(self.voice.index.opens[span] >= Level.SYLLABLE)
        pieces = [tuple(symbols[a:b]) for a, b in pairwise([*starts, len(symbols)])][::-1]
        silence = (self.voice.manifest.phones[0],)
        if len(pieces) - pieces.count(silence) != sum(len(w.syllables) for w in utterance.words):
            return None
        phrases = []
        for phrase in utterance.phrases:
            words = []
            for word in phrase.words:
                syllables = tuple(replace(s, phones=pieces.pop()) for s in word.syllables)
                pause = Pause.NONE
                if pieces[-1:] == [silence]:
                    pause = word.pause or Pause.LIGHT
                    pieces.pop()
                words.append(replace(word, syllables=syllables, pause=pause))
            phrases.append(Phrase(tuple(words), phrase.tone))
        return Utterance(tuple(phrases)), key

    def render(self, request: Request) -> Sound:
        target, places, recording = request.target, request.places, request.recording
        selector = self._pure_selector if request.is_pure else self.selector
        if request.is_lone_syllable:
            selector = selector.from_words
        whole = None if recording is None else selector.recorded_sentence(recording)
        if whole and not selector.is_pinned(target, places):
            return self.join(request, whole)
        search = selector.search(target, request.strategy, _prosody_targets(request), None, places)
        sound = self.join(request, search.selection)
        if request.explain:
            for unit, choice in zip(
                sound.units, choices(self.voice, selector, search, places), strict=True
            ):
                unit.choice = choice
        if search.pins:
            middles = ((sound.boundaries[:-1] + sound.boundaries[1:]) // 2).tolist()
            pins = {
                pin.written: (middles[phone], middles[phone + len(pin.phones) - 1])
                for phone, pin in search.pins.items()
            }
            sound = sound._replace(pins=pins)
        return sound

    def join(self, request: Request, selection: Selection) -> Sound:
        """The sound of the chosen units, at the request's rate, pitch and level."""
        halves = selection.halves
        begins, ends = self._pieces(halves)
        periods = chain_periods(self._source, begins, ends)
        samples, starts = overlap_add(self._source.audio, periods, *self._ratios(request, periods))

        times, boundaries = time_halves(starts, periods.piece, len(halves))
        fade_silences(samples, boundaries)
        units = explain(self.voice, selection, begins, ends, times) if request.explain else ()
        return Sound(samples, boundaries, units)

    @cached_property
    def _pure_selector(self) -> Selector:
        """As in the paper, nothing that was measured in a unit enters its target cost."""
        settings = self._all_settings.copy()
        settings["acoustic"] = dict.fromkeys(settings["acoustic"], 0)
        settings["oddness"] = dict.fromkeys(settings["oddness"], 0)
        return Selector(self.voice, self._phone_set, settings).steered(*self._steering)

    def _ratios(self, request: Request, periods: Periods) -> Ratios:
        ratios = Ratios(*smooth_joins(periods, *self._reaches))
        if request.recording is None and request.melody is None and not request.is_pure:
            self._correct(ratios, request.target, periods)
            self._express(ratios, request.target, periods)
        if request.is_plain:
            return ratios
        if request.durations is not None or (request.rate != 1).any():
            self._time(ratios, request, periods)
        if request.melody is not None or (request.pitch != 1).any() or (request.gain != 1).any():
            self._tune_and_scale(ratios, request, periods)
        return ratios

    def _correct(self, ratios: Ratios, target: Target, periods: Periods) -> None:
        usual = norms.expected(self.voice.index.norms, target.features)
        is_vowel = self._is_vowel.take(target.phones)
        direction = self._directions.get(target.feature("tone")[-2], 0)
        correct(ratios, periods, usual, is_vowel, direction, self._correction)

    def _express(self, ratios: Ratios, target: Target, periods: Periods) -> None:
        tone = target.feature("tone")[-2]
        if tone not in (Tone.EXCLAMATION, Tone.TRAILING) or not self._correction.question_rise:
            return
        is_vowel, phone = self._is_vowel.take(target.phones), (periods.piece + 1) // 2
        accented = np.flatnonzero(is_vowel & (target.feature("accent") > 0))
        if not len(accented):
            return
        contour = Contour(
            np.cumsum(periods.length) / self.sample_rate,
            self.sample_rate / periods.length,
            is_vowel[phone] & periods.voiced,
            phone,
            accented[-1],
        )
        if tone == Tone.EXCLAMATION:
            exclaim(ratios, contour, self.register.top * _EXCLAMATION_PEAK)
        else:
            trail_off(ratios, contour, self.register.middle, self._trailing_stretch)

    @cached_property
    def _trailing_stretch(self) -> float:
        """Units of sentences that trail off are slow already."""
        tones = self.voice.index.features[:, COLUMN_NAMES.index("tone")]
        return 1.15 if (tones == Tone.TRAILING).any() else 1.35

    def _time(self, ratios: Ratios, request: Request, periods: Periods) -> None:
        """Impose the durations, and then the rate."""
        stretch, (phone, side) = ratios.stretch, np.divmod(periods.piece + 1, 2)
        elasticity = self._elasticity[request.target.phones[phone], side]
        elasticity *= steadiness(_places(phone, periods.length * stretch) % 1)
        if (
            request.is_lone_syllable
        ):  # a word's last vowel dies away, and only its full part is held
            is_vowel = phone == len(request.target.phones) - 2
            full = periods.energy[is_vowel].max(initial=0) - _FULL_VOWEL / ENERGY_STEP
            is_dying = is_vowel & (periods.energy < full)
            stretch[is_dying] *= 0.5
            elasticity[is_dying] *= 0.05
        if request.durations is not None:
            wanted = request.durations * self.sample_rate
            stretch *= stretch_to(wanted, phone, elasticity, periods.length * stretch)
        if (request.rate != 1).any():
            lengths = periods.length * stretch
            rates, group = np.unique(request.rate, return_inverse=True)
            wanted = np.bincount(group[phone], lengths, len(rates)) / rates * (rates != 1)
            stretch *= stretch_to(wanted, group[phone], elasticity, lengths)

    def _tune_and_scale(self, ratios: Ratios, request: Request, periods: Periods) -> None:
        (stretch, pitch, gain), phone = ratios, (periods.piece + 1) // 2
        places = _places(phone, periods.length * stretch)
        if request.melody is not None:
            pitch[:] = np.interp(places, *request.melody) * periods.length / self.sample_rate
        # Between words, pitch glides from mid-phone to mid-phone, and level more quickly.
        middles = np.arange(len(request.pitch)) + 0.5
        pitch *= np.interp(places, middles, request.pitch)
        ramp = np.interp(places, (middles[:, None] + [-0.4, 0.4]).ravel(), request.gain.repeat(2))
        gain *= np.where(request.gain[phone] == 0, 0, ramp)

    def _pieces(self, halves: Integers) -> tuple[Integers, Integers]:
        """The first and end pitch mark of each half-phone, with the outer silences cut short."""
        cuts, marks = self.voice.index.cuts, self._source.marks
        if self._settings["coupling"]:
            begins, ends = couple(self._source, cuts, halves)
        else:
            begins, ends = cuts[halves].astype(np.int64), cuts[halves + 1].astype(np.int64)
        kept = int(_ONSET * self.sample_rate), int(_DECAY * self.sample_rate)
        trim_silences(begins, ends, halves, cuts, marks, kept)
        return begins, ends


def _register(voice: StoredVoice) -> Register:
    """As wide as the speaker's own range, and placed so that units are shifted least."""
    usual, frames = voice.index.norms[-1], voice.index.frames
    f0 = frame_f0(frames[:: 1 + len(frames) // 4000])
    f0 = np.sort(f0[f0 > 0])
    width = f0[len(f0) * 19 // 20] / f0[len(f0) // 20] if len(f0) else 0.0
    width = min(max(float(width), _NARROWEST), _WIDEST)
    floor = PITCH_ZERO * 2 ** (float(usual[norms.PITCH]) * PITCH_STEP / 12) / width**MIDDLE_HEIGHT
    return Register(floor, floor * width, _RULE_PHONE_FRAMES / float(np.exp(usual[norms.DURATION])))


def _prosody_targets(request: Request) -> Floats | None:
    if request.durations is None:
        return None
    hertz = np.zeros(len(request.rate))
    if request.melody is not None:
        hertz = np.interp(np.arange(len(hertz)) + 0.5, *request.melody)
    return np.column_stack([request.durations, hertz]) * (request.target.phones > 0)[:, None]


def _places(phone: Integers, lengths: Floats) -> Floats:
    """The middle of each period, counted in phones."""
    totals = np.bincount(phone, lengths)
    return (
        phone
        + (np.cumsum(lengths) - lengths / 2 - (np.cumsum(totals) - totals)[phone]) / totals[phone]
    )
