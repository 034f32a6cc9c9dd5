"""Lays rendered speech end to end in chunks, and keeps the clock."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel_with_gil, unsigned
from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.phone_marks import PhoneMarker
from unitsel.synthesis.rendering import BreathGroup
from unitsel.synthesis.speech import Bookmark, SentenceMark, Speech, WordMark, join_chunks
from unitsel.utterance import Pause

PAUSE_SECONDS = {Pause.NONE: 0.05, Pause.LIGHT: 0.15, Pause.MEDIUM: 0.28, Pause.HEAVY: 0.65}
_LONGEST_HOLD = 10.0  # seconds of one token, such as a long number, that a chunk waits for


@dataclass
class Timeline:
    """Lays groups end to end with their pauses, and marks what is said when."""

    text: str
    sample_rate: int
    phone_marker: PhoneMarker
    _clock: int = 0
    _pause: float = PAUSE_SECONDS[Pause.NONE]  # seconds after the latest word, at rate 1
    _quiet: int = 0  # samples since the latest word
    _sentence: tuple[int, float] | None = None  # where and when the open one began

    def chunks(self, groups: Iterable[BreathGroup]) -> Iterator[Speech]:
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
                self.phone_marker.complete(word)
            if self._sentence is None and chunk.words:
                self._sentence = (chunk.words[0].text_start, chunk.words[0].start)
            if group.ends_sentence and self._sentence:
                (offset, start), last, self._sentence = self._sentence, chunk.words[-1], None
                text = self.text[offset : last.text_end]
                chunk.sentences.append(SentenceMark(text, offset, last.text_end, start, last.end))
            yield chunk

    def _place(self, group: BreathGroup, marks: list[WordMark]) -> Speech:
        rate, sound, cue = self.sample_rate, group.sound, group.cue
        usual = (self._pause if cue.pause is None else cue.pause) / cue.rate if group.words else 0.0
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
        mark_words(group.words, times, marks, self.text, group.voice)

        self._clock += len(samples)
        self._quiet = int(sound.boundaries[-1] - sound.boundaries[-2])
        if group.words:
            self._pause = group.pause or PAUSE_SECONDS[group.words[-1].pause]
        return chunk


@kernel_with_gil
def _after_silence(gap: int, sound: Floats) -> Floats:
    """The sound, clipped to full scale, after `gap` samples of silence."""
    samples = np.empty(gap + len(sound), np.float32)
    samples[:gap] = 0
    for n in range(len(sound)):
        samples[unsigned(gap + n)] = min(max(sound[n], np.float32(-1)), np.float32(1))
    return samples
