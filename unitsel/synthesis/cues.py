"""Turns a document's styles, breaks and marks into cues for its words."""

import warnings
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise

import numpy as np

from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.ssml import LONGEST_BREAK, Document, Event, Style
from unitsel.language import FrontEnd, Hint, Passages, optional_part, rephrase, required_part
from unitsel.options import PITCH_RANGE, RATE_RANGE, Options
from unitsel.synthesis.layout import with_layout
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.speech import Speech
from unitsel.utterance import Accent, Pause, Phrase, Stress, Utterance, Word

# Ratios of rate, pitch and amplitude for each level of emphasis.
_EMPHASIS = {-1: (1.1, 0.96, 0.7), 0: (1.0, 1.0, 1.0), 1: (0.8, 1.14, 1.3), 2: (0.68, 1.24, 1.5)}
_LOUDEST = 4.0
_PASSAGE_READINGS = {"sounds": "sounds", "school-sounds": "sounds", "blend": "blend"}
_BLEEP_HERTZ, _BLEEP_LEVEL, _BLEEP_FADE = 1000, 0.1, 0.005


def cue_lines(
    document: Document,
    front_end: FrontEnd,
    phrase: Callable[[Utterance], Utterance],
    options: Options,
) -> Iterator[Line]:
    """The lines of a document. `phrase` places the speaker's own pauses in a sentence."""
    events = deque(document.events)
    is_plain = not events and len(document.styles) == 1
    plain = _cue(document.styles[0][1], (), options) if is_plain else None
    _warn_of_limits([style for _, style in document.styles], options.rate, options.pitch)
    for utterance in front_end.analyse(with_layout(document.text, options.layout), document.hints):
        utterance = phrase(utterance)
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


def add_passages(document: Document, front_end: FrontEnd, options: Options) -> None:
    """Tell the front end where letters are read literally, or stand for their sounds."""

    def reading(style: Style) -> str:
        by_mode = _PASSAGE_READINGS.get(style.mode or options.mode, "")
        return f"{by_mode} {'literal' * (style.is_literal or options.literal)}".strip()

    runs = [(next(own)[0], key) for key, own in groupby(document.styles, lambda s: reading(s[1]))]
    if any("literal" in value for _, value in runs):
        required_part(front_end, Passages, "a literal reading")
    if not optional_part(front_end, Passages):
        return
    passages, others = [], deque(hint.span for hint in document.hints)
    for (start, value), (end, _) in pairwise([*runs, (len(document.text), "")]):
        while others and others[0][0] < end:
            passages.append(Hint((start, others[0][0]), "passage", value))
            start = max(start, others[0][1])
            if others[0][1] > end:
                break
            others.popleft()
        passages.append(Hint((start, end), "passage", value))
    document.hints += [each for each in passages if each.value and each.span[0] < each.span[1]]
    document.hints.sort()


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


def _warn_of_limits(styles: Sequence[Style], rate: float, pitch: float) -> None:
    limits = {"rate": (rate, RATE_RANGE), "pitch": (pitch, PITCH_RANGE)}
    for name, (own, (least, most)) in (limits | {"volume": (1, (0, _LOUDEST))}).items():
        if not all(least <= round(own * getattr(style, name), 6) <= most for style in styles):
            message = f"SSML: the {name} is kept between {least:g} and {most:g} times the voice's"
            warnings.warn(message, UnitselWarning, stacklevel=2)


def emphasise(document: Document, front_end: FrontEnd, number: int) -> None:
    """Give strong emphasis to one written word, counted from 0."""
    utterances = front_end.analyse(document.text, document.hints)
    spans = (span for span, _ in groupby(word.span for u in utterances for word in u.words))
    if (
        number < 0
        or (span := next(islice(spans, min(number, len(document.text)), None), None)) is None
    ):
        raise TextError("the text has no such word to emphasise")
    document.restyle([span], lambda style: style._replace(emphasis=2))


def excerpt(
    lines: Iterable[Line], document: Document, front_end: FrontEnd, span: tuple[int, int]
) -> Iterator[Line]:
    """Only the words that touch a span of the input."""
    for utterance, cues, *_ in lines:
        words = utterance.words if utterance else ()
        places = [document.in_source(*word.span) for word in words]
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
        min(style.volume * louder, _LOUDEST),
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


def bleep(chunk: Speech, document: Document) -> Speech:
    """Put a tone in place of the words that the markup hides."""
    for word in chunk.words if document.bleeps else ():
        start, end = document.bleeps[bisect_right(document.bleeps, (word.text_end, 0)) - 1]
        if start < word.text_end and word.text_start < end:
            times = (max(0.0, time - chunk.start) for time in (word.start, word.end))
            own = chunk.samples[slice(*(round(time * chunk.sample_rate) for time in times))]
            seconds = np.arange(len(own)) / chunk.sample_rate
            level = (np.minimum(seconds, seconds[::-1]) / _BLEEP_FADE).clip(0, 1) * _BLEEP_LEVEL
            own[:] = level * np.sin(2 * np.pi * _BLEEP_HERTZ * seconds)
    return chunk


def point_into_source(chunk: Speech, document: Document) -> Speech:
    """Change a chunk's offsets from the plain text to the markup."""
    if document.source_spans:
        syllables = [syllable for word in chunk.words for syllable in word.syllables]
        phones = [phone for syllable in syllables for phone in syllable.phones]
        for marks in (chunk.sentences, chunk.words, syllables, phones):
            for mark in marks:
                mark.text_start, mark.text_end = document.in_source(mark.text_start, mark.text_end)
    return chunk
