"""Turns a document's styles, breaks and marks into cues for its words."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from unitsel.errors import TextError
from unitsel.formats.ssml import LONGEST_BREAK, Document, Event, Style
from unitsel.language import FrontEnd, rephrase
from unitsel.synthesis.script import PITCH_RANGE, RATE_RANGE, Cue, Line
from unitsel.synthesis.speech import Speech
from unitsel.utterance import Accent, Pause, Phrase, Stress, Utterance, Word

# Ratios of rate, pitch and amplitude for each level of emphasis.
_EMPHASIS = {-1: (1.1, 0.96, 0.7), 0: (1.0, 1.0, 1.0), 1: (0.8, 1.14, 1.3), 2: (0.68, 1.24, 1.5)}
_LOUDEST = 4.0


def cue_lines(
    document: Document,
    front_end: FrontEnd,
    phrase: Callable[[Utterance], Utterance],
    rate: float,
    pitch: float,
) -> Iterator[Line]:
    """The lines of a document. `phrase` places the speaker's own pauses in a sentence."""
    events = deque(document.events)
    offsets = [offset for offset, _ in document.styles]
    is_plain = not events and len(offsets) == 1
    for utterance in front_end.analyse(document.text, document.hints):
        utterance = phrase(utterance)
        words = utterance.words
        if is_plain:
            yield Line(utterance, [Cue(rate, pitch)] * len(words))
            continue
        styles = [document.styles[bisect_right(offsets, word.span[0]) - 1][1] for word in words]
        cues = []
        for word, style in zip(words, styles, strict=True):
            due = []
            while events and events[0].at < word.span[1]:
                due.append(events.popleft())
            cues.append(_cue(style, due, rate, pitch))
        pauses = [
            word.pause if cue.silence is None else Pause.MEDIUM if cue.silence else Pause.NONE
            for word, cue in zip(words, cues[1:], strict=False)
        ]
        if pauses != [word.pause for word in words[:-1]]:
            utterance = rephrase(front_end, utterance, [*pauses, Pause.HEAVY])
        yield Line(_with_emphasis(utterance, [style.emphasis > 0 for style in styles]), cues)
    if events:
        yield Line(None, [_cue(Style(), events, rate, pitch)])


def emphasise(document: Document, front_end: FrontEnd, number: int) -> None:
    """Give strong emphasis to one written word, counted from 0."""
    utterances = front_end.analyse(document.text, document.hints)
    spans = (span for span, _ in groupby(word.span for u in utterances for word in u.words))
    if (
        number < 0
        or (span := next(islice(spans, min(number, len(document.text)), None), None)) is None
    ):
        raise TextError("the text has no such word to emphasise")
    styles = document.styles
    for offset in span:
        place = bisect_right([start for start, _ in styles], offset)
        styles.insert(place, (offset, styles[place - 1][1]))
    styles[:] = [(at, s._replace(emphasis=2) if span[0] <= at < span[1] else s) for at, s in styles]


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


def _cue(style: Style, events: Sequence[Event], rate: float, pitch: float) -> Cue:
    slower, higher, louder = _EMPHASIS[style.emphasis]
    breaks = [event.seconds for event in events if event.seconds is not None]
    bookmarks, gone, total = [], 0.0, sum(breaks)
    for event in events:
        gone += event.seconds or 0.0
        if event.mark:
            bookmarks.append((*event.mark, gone / total if total else 1.0))
    return Cue(
        min(max(rate * style.rate * slower, RATE_RANGE[0]), RATE_RANGE[1]),
        min(max(pitch * style.pitch * higher, PITCH_RANGE[0]), PITCH_RANGE[1]),
        min(style.volume * louder, _LOUDEST),
        min(total, LONGEST_BREAK) if breaks else None,
        bookmarks=tuple(bookmarks),
    )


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


def point_into_source(chunk: Speech, document: Document) -> Speech:
    """Change a chunk's offsets from the plain text to the markup."""
    if document.source_spans:
        syllables = [syllable for word in chunk.words for syllable in word.syllables]
        for marks in (chunk.sentences, chunk.words, syllables):
            for mark in marks:
                mark.text_start, mark.text_end = document.in_source(mark.text_start, mark.text_end)
    return chunk
