"""Turns a document's styles, breaks and marks into cues for its words."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from unitsel.document import LONGEST_BREAK, Document, Event, Style
from unitsel.language import FrontEnd, rephrase
from unitsel.options import Options
from unitsel.synthesis.script import LOUDEST, Cue, Line
from unitsel.synthesis.speech import Speech
from unitsel.utterance import Accent, Pause, Phrase, Stress, Utterance, Word

# Ratios of rate, pitch and amplitude for each level of emphasis.
_EMPHASIS = {-1: (1.1, 0.96, 0.7), 0: (1.0, 1.0, 1.0), 1: (0.8, 1.14, 1.3), 2: (0.68, 1.24, 1.5)}
_BLEEP_HERTZ, _BLEEP_LEVEL, _BLEEP_FADE = 1000, 0.1, 0.005


def cue_lines(
    utterances: Iterable[Utterance], document: Document, front_end: FrontEnd, options: Options
) -> Iterator[Line]:
    """A line for each of a document's sentences."""
    events = deque(document.events)
    is_plain = not events and len(document.styles) == 1
    plain = _cue(document.styles[0][1], (), options) if is_plain else None
    for utterance in utterances:
        words = utterance.words
        if plain:
            yield Line(utterance, _with_held_sounds(words, [plain] * len(words)))
            continue
        styles = [document.style_at(word.span[0]) for word in words]
        cues = []
        for word, style in zip(words, styles, strict=True):
            due = []
            while events and events[0].at < word.span[1]:
                due.append(events.popleft())
            cues.append(_cue(style, due, options))
        pauses = list(map(_pause_between, words, cues, cues[1:]))
        if pauses != [word.pause for word in words[:-1]]:
            utterance = rephrase(front_end, utterance, [*pauses, Pause.HEAVY])
        utterance = _with_emphasis(utterance, [style.emphasis > 0 for style in styles])
        yield Line(utterance, _with_held_sounds(words, cues))
    if events:
        yield Line(None, [_cue(Style(), events, options)])


def _pause_between(word: Word, cue: Cue, following: Cue) -> Pause:
    if cue.voice != following.voice:
        return word.pause or Pause.LIGHT
    if following.silence is None:
        return word.pause
    return Pause.MEDIUM if following.silence else Pause.NONE


def _with_held_sounds(words: Sequence[Word], cues: Sequence[Cue]) -> list[Cue]:
    pairs = zip(words, cues, strict=True)
    return [
        cue._replace(durations=word.durations) if word.durations else cue for word, cue in pairs
    ]


def excerpt(lines: Iterable[Line], front_end: FrontEnd, span: tuple[int, int]) -> Iterator[Line]:
    """Only the words that touch a span."""
    for utterance, cues, *_ in lines:
        words = utterance.words if utterance else ()
        places = [word.span for word in words]
        if places and places[0][0] >= span[1]:
            return
        kept = [i for i, (start, end) in enumerate(places) if start < span[1] and end > span[0]]
        if utterance and 0 < len(kept) < len(words):
            part = Utterance((Phrase(tuple(words[i] for i in kept)),))
            utterance = rephrase(front_end, part, [words[i].pause for i in kept])
        if kept:
            yield Line(utterance, [cues[i] for i in kept])


def _cue(style: Style, events: Sequence[Event], options: Options) -> Cue:
    slower, higher, louder = _EMPHASIS[style.emphasis]
    breaks = [event.seconds for event in events if event.seconds is not None]
    bookmarks, gone, total = [], 0.0, sum(breaks)
    for event in events:
        gone += event.seconds or 0.0
        if event.mark:
            bookmarks.append((*event.mark, gone / total if total else 1.0))
    return Cue(
        options.rate,
        options.pitch,
        min(style.volume * louder, LOUDEST),
        min(total, LONGEST_BREAK) if breaks else None,
        bookmarks=tuple(bookmarks),
        mode=style.mode or options.mode,
        voice=style.voice,
    ).scaled(style.rate * slower, style.pitch * higher, 1)


def _with_emphasis(utterance: Utterance, emphasised: Sequence[bool]) -> Utterance:
    flags = iter(emphasised)
    return Utterance(
        tuple(
            Phrase(tuple(_accented(w) if next(flags) else w for w in phrase.words), phrase.tone)
            for phrase in utterance.phrases
        )
    )


def _accented(word: Word) -> Word:
    syllables = list(word.syllables)
    strongest = max(range(len(syllables)), key=lambda i: word.citation[i].stress)
    syllables[strongest] = replace(
        syllables[strongest], stress=Stress.PRIMARY, accent=Accent.EMPHATIC
    )
    return replace(word, syllables=tuple(syllables))


def bleep(chunk: Speech, document: Document) -> None:
    """Put a tone in place of the words that the markup hides."""
    for word in chunk.words if document.bleeps else ():
        start, end = document.bleeps[bisect_right(document.bleeps, (word.text_end, 0)) - 1]
        if start < word.text_end and word.text_start < end:
            times = (max(0.0, time - chunk.start) for time in (word.start, word.end))
            own = chunk.samples[slice(*(round(time * chunk.sample_rate) for time in times))]
            seconds = np.arange(len(own)) / chunk.sample_rate
            level = (np.minimum(seconds, seconds[::-1]) / _BLEEP_FADE).clip(0, 1) * _BLEEP_LEVEL
            own[:] = level * np.sin(2 * np.pi * _BLEEP_HERTZ * seconds)
