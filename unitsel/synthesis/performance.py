"""Speaks a script with any renderer, chunk by chunk, and keeps the clock."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats
from unitsel.kernels import brief, unsigned
from unitsel.language import FrontEnd
from unitsel.selection.description import Describer
from unitsel.selection.targets import Target
from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.renderer import Renderer, Request, Sound
from unitsel.synthesis.rule_prosody import plan_prosody
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.speech import Bookmark, SentenceMark, Speech, WordMark, join_chunks
from unitsel.utterance import Pause, Word

PAUSE_SECONDS = {Pause.NONE: 0.05, Pause.LIGHT: 0.15, Pause.MEDIUM: 0.28, Pause.HEAVY: 0.65}
_LONGEST_HOLD = 10.0  # seconds of one token, such as a long number, that a chunk waits for


class Group(NamedTuple):
    """The words between two pauses, and their sound. Without words it is only a cue."""

    words: Sequence[Word]
    cue: Cue  # of the first word
    inner_cues: Sequence[Cue]
    sound: Sound
    ends_sentence: bool = False
    splits_token: bool = False  # the next group goes on with the same written token
    pause: float | None = None  # seconds after it at rate 1, in place of the usual


@dataclass(frozen=True)
class Performer:
    renderer: Renderer
    describer: Describer
    strategy: str
    explain: bool
    rules: FrontEnd | None = None  # the source of durations and melody, if not the voice

    def render(self, line: Line) -> Iterator[Group]:
        utterance, cues = line.utterance, line.cues
        if utterance is None:
            yield Group((), cues[0], (), Sound(np.zeros(0, np.float32), np.zeros(3, int)))
            return
        recording = plan = None
        is_timed = cues[0].durations or any(cue.silence is not None for cue in cues[1:])
        if self.rules is not None:
            plan = plan_prosody(self.rules, utterance, self.renderer.register, cues)
        elif self.strategy == "multilevel" and not is_timed:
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
                yield Group(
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
        return Request(target, rate, pitch, gain, self.strategy, recording, self.explain, durations)


@dataclass
class Timeline:
    """Lays groups end to end with their pauses, and marks what is said when."""

    text: str
    sample_rate: int
    _clock: int = 0
    _pause: float = PAUSE_SECONDS[Pause.NONE]  # seconds after the latest word, at rate 1
    _quiet: int = 0  # samples since the latest word
    _sentence: tuple[int, float] | None = None  # where and when the open one began

    def chunks(self, groups: Iterable[Group]) -> Iterator[Speech]:
        """A chunk ends at a pause. A word or a sentence is marked in the chunk where it ends."""
        held: list[Speech] = []
        words: list[WordMark] = []
        for group in groups:
            held.append(self._place(group, words))
            if (
                group.splits_token
                and self._clock / self.sample_rate - held[0].start < _LONGEST_HOLD
            ):
                continue
            chunk, held = join_chunks(held), []
            whole = len(words) - group.splits_token
            chunk.words, words = words[:whole], words[whole:]
            for word in chunk.words:
                place_syllables(word)
            if self._sentence is None and chunk.words:
                self._sentence = (chunk.words[0].text_start, chunk.words[0].start)
            if group.ends_sentence and self._sentence:
                (offset, start), last, self._sentence = self._sentence, chunk.words[-1], None
                text = self.text[offset : last.text_end]
                chunk.sentences.append(SentenceMark(text, offset, last.text_end, start, last.end))
            yield chunk

    def _place(self, group: Group, marks: list[WordMark]) -> Speech:
        rate, sound, cue = self.sample_rate, group.sound, group.cue
        usual = self._pause / cue.rate if group.words else 0.0
        wanted = round(rate * (usual if cue.silence is None else cue.silence))
        onset = int(sound.boundaries[1])
        gap = max(0, wanted - self._quiet - onset)
        origin = self._clock + gap
        times = ((origin + sound.boundaries) / rate).tolist()
        samples = _after_silence(gap, sound.samples)
        chunk = Speech(samples, rate, start=self._clock / rate)

        quiet_since = (self._clock - self._quiet) / rate
        if not group.words and cue.silence is None:
            times[1] = quiet_since
        for name, offset, share in cue.bookmarks:
            chunk.bookmarks.append(
                Bookmark(name, offset, quiet_since + share * (times[1] - quiet_since))
            )
        phone = 1
        for before, inner in zip(group.words, group.inner_cues, strict=False):
            phone += before.segment_count
            chunk.bookmarks += [
                Bookmark(name, offset, times[phone]) for name, offset, _ in inner.bookmarks
            ]
        for unit in sound.units:
            unit.start += origin / rate
            unit.end += origin / rate
            chunk.units.append(unit)
        mark_words(group.words, times, marks, self.text)

        self._clock += len(samples)
        self._quiet = int(sound.boundaries[-1] - sound.boundaries[-2])
        if group.words:
            self._pause = group.pause or PAUSE_SECONDS[group.words[-1].pause]
        return chunk


@brief
def _after_silence(gap: int, sound: Floats) -> Floats:
    """The sound, clipped to full scale, after `gap` samples of silence."""
    samples = np.empty(gap + len(sound), np.float32)
    samples[:gap] = 0
    for n in range(len(sound)):
        samples[unsigned(gap + n)] = min(max(sound[n], np.float32(-1)), np.float32(1))
    return samples
