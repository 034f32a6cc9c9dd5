"""Turns lines into requests for a renderer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, cast

import numpy as np

from unitsel.language import RuleProsody
from unitsel.renderers.protocol import Request, Sound
from unitsel.selection.strategies import parse_strategy
from unitsel.selection.targets.target import Target
from unitsel.synthesis.messages import play
from unitsel.synthesis.passage import Direction
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.speaking.rule_prosody import plan_prosody
from unitsel.utterance import Utterance, Word


class BreathGroup(NamedTuple):
    """The words between two pauses, and their sound. Without words it is only a cue."""

    words: Sequence[Word]
    cue: Cue  # of the first word
    inner_cues: Sequence[Cue]
    sound: Sound
    ends_sentence: bool = False
    splits_token: bool = False  # the next group goes on with the same written token
    pause: float | None = None  # seconds after it at rate 1, in place of the usual
    voice: str = ""  # its name


@dataclass(frozen=True)
class LineRenderer:
    """Cuts a line at its pauses, and has any `Renderer` make the sound of each part."""

    direction: Direction
    text_start: int  # of the passage, by which pins name their places

    def render(self, line: Line) -> Iterator[BreathGroup]:
        """The line's breath groups in order; a recorded sentence stays whole."""
        utterance, cues = line.utterance, line.cues
        if utterance is None:
            yield BreathGroup((), cues[0], (), Sound(np.zeros(0, np.float32), np.zeros(3, int)))
            return
        narrator = self.direction.narrator
        if line.message:
            said, sound = play(line.message, utterance.words, narrator.sample_rate)
            yield BreathGroup(said, cues[0], cues[1:], sound, True, voice=narrator.name)
            return
        speakers = {cue.voice: self.direction.cast[cue.voice] for cue in cues}
        rules = cast(RuleProsody, narrator.front_end)
        plans = {
            key: plan_prosody(rules, utterance, speaker.engine.renderer.register, cues)
            for key, speaker in speakers.items()
            if speaker.prosody == "rules"
        }
        recording = None
        if len(speakers) == 1 and not plans:
            utterance, recording = self._as_recorded(utterance, cues) or (utterance, None)
        words, target = utterance.words, narrator.describer.describe([utterance])
        first_word = first_phone = phone = 0
        for number, word in enumerate(words, 1):
            phone += word.segment_count
            if number == len(words) or (word.pause and recording is None):
                own, cue = slice(first_word, number), cues[first_word]
                request = self._request(
                    target.between(first_phone, phone), words[own], cues[own], recording
                )
                if plan := plans.get(cue.voice):
                    durations, melody = plan.between(first_phone, phone)
                    request = request._replace(durations=durations, melody=melody)
                splits = (
                    words[number].span == word.span if number < len(words) else line.splits_token
                )
                yield BreathGroup(
                    words[own],
                    cue,
                    cues[first_word + 1 : number],
                    speakers[cue.voice].say(request),
                    line.ends_sentence and number == len(words),
                    splits,
                    float(plan.durations[phone]) if plan else None,
                    speakers[cue.voice].engine.name,
                )
                first_word, first_phone = number, phone

    def _as_recorded(self, wanted: Utterance, cues: Sequence[Cue]) -> tuple[Utterance, int] | None:
        has_breaks = any(cue.silence is not None for cue in cues[1:])
        if has_breaks or not parse_strategy(self.direction.options.strategy).plays_sentences:
            return None
        found = self.direction.cast[cues[0].voice].engine.renderer.as_recorded(wanted)
        if found and any(cue.durations for cue in cues):  # they are for these very phones
            pairs = zip(found[0].words, wanted.words, strict=True)
            return found if all(a.phones == b.phones for a, b in pairs) else None
        return found

    def _request(
        self, target: Target, words: Sequence[Word], cues: Sequence[Cue], recording: int | None
    ) -> Request:
        sizes = [word.segment_count for word in words]
        sizes[0] += 1
        ratios = [(cue.rate, cue.pitch, cue.gain) for cue in cues]
        rate, pitch, gain = np.array(ratios, float).repeat(sizes, axis=0).T
        durations = None
        if any(cue.durations for cue in cues):
            durations = np.zeros(len(rate))
            for first, cue in zip(np.cumsum([0, *sizes]).clip(1), cues, strict=False):
                durations[first : first + len(cue.durations)] = cue.durations
        options = self.direction.options
        places = _places(words, self.text_start) if options.explain or options.pin else ()
        return Request(
            target,
            rate,
            pitch,
            gain,
            options.strategy,
            recording,
            options.explain,
            durations,
            places=places,
            is_lone_syllable=cues[0].is_lone_syllable,
        )


def _places(words: Sequence[Word], text_start: int) -> list[str]:
    """OFFSET.N for each phone: where its written word starts in the text, and its number there."""
    offsets = [words[0].span[0]] + [w.span[0] for w in words for _ in range(w.segment_count)]
    return [
        f"{text_start + offset}.{number}"
        for at, (offset, own) in enumerate(groupby(offsets))
        for number, _ in enumerate(own, bool(at))
    ]
