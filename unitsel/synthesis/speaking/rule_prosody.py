"""Fits the durations and the tunes that a language's rules give to one voice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unitsel.dsp.fujisaki import accent_component, phrase_component
from unitsel.language import RuleProsody
from unitsel.renderers.protocol import Melody, Register
from unitsel.runtime.arrays import Floats
from unitsel.synthesis.script import Cue
from unitsel.utterance import Utterance

_POINTS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # of the melody, in each phone
_LIMITS = (-0.1, 1.1)  # overlapping commands may take a tune only this far out of the range


class Plan(NamedTuple):
    """A sentence at rate 1. Its phones are those of its target, with the silences."""

    durations: Floats  # seconds; the first silence has none
    places: Floats  # counted in phones
    phrase: Floats  # the components at each place, as shares of the voice's range
    accent: Floats
    hertz: Floats

    def between(self, first: int, last: int) -> tuple[Floats, Melody]:
        """What to request from one silence to another. Their lengths are left to the voice."""
        durations = self.durations[first : last + 1].copy()
        durations[0] = durations[-1] = 0
        own = slice(*self.places.searchsorted([first + 1, last]))
        return durations, Melody(self.places[own] - first, self.hertz[own])


def plan_prosody(
    rules: RuleProsody, utterance: Utterance, register: Register, cues: Sequence[Cue] = ()
) -> Plan:
    """Durations that the cues give take the place of the rules'."""
    durations = np.array([0.0, *rules.durations(utterance)]) / register.tempo
    first = 1
    for word, cue in zip(utterance.words, cues, strict=False):
        for place, seconds in enumerate(cue.durations, first):
            durations[place] = seconds or durations[place]
        first += word.segment_count
    times = np.cumsum(durations)  # when each phone ends

    parts, first = [], 1
    tunes = rules.tunes(utterance, times.tolist())
    for phrase, tune in zip(utterance.phrases, tunes, strict=True):
        count = sum(word.segment_count for word in phrase.words)
        places = (np.arange(first, first + count)[:, None] + _POINTS).ravel()
        at = np.interp(
            places, np.arange(first, first + count + 1), times[first - 1 : first + count]
        )
        parts.append(
            [places, phrase_component(at, tune.phrase), accent_component(at, tune.accents)]
        )
        first += count
    places, declination, accents = np.hstack(parts)
    height = (declination + accents).clip(*_LIMITS)
    hertz = register.floor * (register.top / register.floor) ** height
    return Plan(durations, places, declination, accents, hertz)
