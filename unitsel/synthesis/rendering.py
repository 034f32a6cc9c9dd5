"""Turns lines into requests for a renderer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unitsel.language import RuleProsody
from unitsel.renderers.protocol import Renderer, Request, Sound
from unitsel.selection.description import Describer
from unitsel.selection.strategies import parse_strategy
from unitsel.selection.targets import Target
from unitsel.synthesis.rule_prosody import plan_prosody
from unitsel.synthesis.script import Cue, Line
from unitsel.utterance import Word


class BreathGroup(NamedTuple):
    """The words between two pauses, and their sound. Without words it is only a cue."""

    words: Sequence[Word]
    cue: Cue  # of the first word
    inner_cues: Sequence[Cue]
    sound: Sound
    ends_sentence: bool = False
    splits_token: bool = False  # the next group goes on with the same written token
    pause: float | None = None  # seconds after it at rate 1, in place of the usual


@dataclass(frozen=True)
class LineRenderer:
    """Cuts a line at its pauses, and has any `Renderer` make the sound of each part."""

    renderer: Renderer
    describer: Describer
    strategy: str
    explain: bool
    rules: RuleProsody | None = None  # the source of durations and melody, if not the voice
    is_pure: bool = False

    def render(self, line: Line) -> Iterator[BreathGroup]:
        """The line's breath groups in order; a recorded sentence stays whole."""
        utterance, cues = line.utterance, line.cues
        if utterance is None:
            yield BreathGroup((), cues[0], (), Sound(np.zeros(0, np.float32), np.zeros(3, int)))
            return
        recording = plan = None
        is_timed = cues[0].durations or any(cue.silence is not None for cue in cues[1:])
        if self.rules is not None:
            plan = plan_prosody(self.rules, utterance, self.renderer.register, cues)
        elif parse_strategy(self.strategy).plays_sentences and not is_timed:
            utterance, recording = self.renderer.as_recorded(utterance) or (utterance, None)
        words, target = utterance.words, self.describer.describe([utterance])
        first_word = first_phone = phone = 0
        for number, word in enumerate(words, 1):
            phone += word.segment_count
            if number == len(words) or (word.pause and recording is None):
                own = slice(first_word, number)
                request = self._request(
                    target.between(first_phone, phone), words[own], cues[own], recording
                )
                if plan is not None:
                    durations, melody = plan.between(first_phone, phone)
                    request = request._replace(durations=durations, melody=melody)
                sound = self.renderer.render(request)
                is_last = line.ends_sentence and number == len(words)
                splits = (
                    words[number].span == word.span if number < len(words) else line.splits_token
                )
                yield BreathGroup(
                    words[own],
                    cues[first_word],
                    cues[first_word + 1 : number],
                    sound,
                    is_last,
                    splits,
                    None if plan is None else float(plan.durations[phone]),
                )
                first_word, first_phone = number, phone

    def _request(
        self, target: Target, words: Sequence[Word], cues: Sequence[Cue], recording: int | None
    ) -> Request:
        sizes = [word.segment_count for word in words]
        sizes[0] += 1
        rate, pitch, gain = np.array([cue[:3] for cue in cues], float).repeat(sizes, axis=0).T
        durations = None
        if any(cue.durations for cue in cues):
            durations = np.zeros(len(rate))
            for first, cue in zip(np.cumsum([0, *sizes]).clip(1), cues, strict=False):
                durations[first : first + len(cue.durations)] = cue.durations
        return Request(
            target,
            rate,
            pitch,
            gain,
            self.strategy,
            recording,
            self.explain,
            durations,
            is_pure=self.is_pure,
        )
