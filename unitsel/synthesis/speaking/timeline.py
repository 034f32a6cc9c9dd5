"""Lays the groups of a passage end to end, and marks what is said when."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from unitsel.synthesis.marking import mark_words, place_syllables
from unitsel.synthesis.passage import Stretch
from unitsel.synthesis.pauses import PAUSE_SECONDS, Ending, Opening, gap_between
from unitsel.synthesis.phone_marks import PhoneMarker
from unitsel.synthesis.speaking.rendering import BreathGroup
from unitsel.synthesis.speech import Bookmark, SentenceMark, Speech, WordMark, join_chunks

_LONGEST_HOLD = 10.0  # seconds of one token, such as a long number, that a stretch waits for


@dataclass
class Timeline:
    text: str
    sample_rate: int
    phone_marker: PhoneMarker | None  # with none, no marks are made
    _clock: int = 0
    _ending: Ending = field(default_factory=Ending)
    _words: list[WordMark] = field(default_factory=list)  # that no stretch has yet
    _sentence: tuple[int, float] | None = None  # where and when the open one began

    def stretches(self, groups: Iterable[BreathGroup]) -> Iterator[Stretch]:
        """A word or a sentence is marked in the stretch where it ends."""
        held: list[Stretch] = []
        for group in groups:
            held.append(self._place(group))
            seconds = (self._clock + held[0].gap) / self.sample_rate - held[0].speech.start
            if group.splits_token and seconds < _LONGEST_HOLD:
                continue
            stretch, held = _as_one(held), []
            if self.phone_marker:
                self._mark(stretch.speech, group, self.phone_marker)
            yield stretch

    def _mark(self, speech: Speech, group: BreathGroup, phone_marker: PhoneMarker) -> None:
        whole = len(self._words) - group.splits_token
        speech.words, self._words = self._words[:whole], self._words[whole:]
        for word in speech.words:
            place_syllables(word)
            phone_marker.complete(word)
        if self._sentence is None and speech.words:
            self._sentence = (speech.words[0].text_start, speech.words[0].start)
        if group.ends_sentence and self._sentence:
            (offset, start), last, self._sentence = self._sentence, speech.words[-1], None
            text = self.text[offset : last.text_end]
            speech.sentences.append(SentenceMark(text, offset, last.text_end, start, last.end))

    def _place(self, group: BreathGroup) -> Stretch:
        rate, sound = self.sample_rate, group.sound
        opening = Opening(group.cue, bool(group.words), int(sound.boundaries[1]))
        origin = self._clock + (gap := gap_between(self._ending, opening, rate))
        speech = Speech(sound.samples, rate, units=list(sound.units), start=origin / rate)
        for unit in speech.units:
            unit.start += origin / rate
            unit.end += origin / rate
        if self.phone_marker:
            times = ((origin + sound.boundaries) / rate).tolist()
            speech.bookmarks += self._bookmarks(group, times)
            mark_words(group.words, times, self._words, self.text, group.voice)
        self._clock, pause = origin + len(sound.samples), self._ending.pause
        if group.words:
            pause = group.pause or PAUSE_SECONDS[group.words[-1].pause]
        self._ending = Ending(pause, int(sound.boundaries[-1] - sound.boundaries[-2]))
        return Stretch(speech, gap, opening, self._ending, sound.pins)

    def _bookmarks(self, group: BreathGroup, times: list[float]) -> Iterator[Bookmark]:
        quiet_since = (self._clock - self._ending.quiet) / self.sample_rate
        has_pause = group.words or group.cue.silence is not None
        pause = times[1] - quiet_since if has_pause else 0.0
        for name, offset, share in group.cue.bookmarks:
            yield Bookmark(name, offset, quiet_since + share * pause)
        phone = 1
        for before, inner in zip(group.words, group.inner_cues, strict=False):
            phone += before.segment_count
            yield from (Bookmark(name, offset, times[phone]) for name, offset, _ in inner.bookmarks)


def _as_one(stretches: list[Stretch]) -> Stretch:
    whole, *others = stretches
    for speech, gap, _, ending, pins in others:
        before = len(whole.speech.samples) + gap
        pins = {pin: (before + start, before + end) for pin, (start, end) in pins.items()}
        padded = replace(speech, samples=np.pad(speech.samples, (gap, 0)))
        joined = join_chunks([whole.speech, padded])
        whole = Stretch(joined, whole.gap, whole.opening, ending, {**whole.pins, **pins})
    return whole
