"""Finds where a text asks for a voice's messages, and plays them in place of their words."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from unitsel.errors import CorpusError, VoiceError
from unitsel.formats.audio import read_audio
from unitsel.language import FrontEnd, rephrase
from unitsel.renderers.protocol import Sound
from unitsel.synthesis.script import Line
from unitsel.utterance import Pause, Phrase, Utterance, Word
from unitsel.voice.messages import LONGEST_TEXT, Message

_BRACKETED = re.compile(r"\[[^\[\]]*\]")
_LETTERS = r"[\w\u0300-\u036f]"
_BETWEEN_WORDS = r"[^\w\u0300-\u036f]{1,20}"
_CLOSERS = r"""[ \t"”»’')\]]*"""
# What stands before a sentence. A single line break may only wrap one.
_SENTENCE_START = re.compile(rf"""(?:\A|[.!?…\]]{_CLOSERS}\s|\n\s*\n|\u2028)[\s"„«(\[–—-]*\Z""")
_SENTENCE_END = re.compile(rf"{_CLOSERS}(?:[.!?…]+(?!\w)|\s*(?:\Z|\n\s*\n|\[)|\u2028)")
_GLANCE = 40  # characters
_PAUSE_BEFORE = 0.2  # seconds, before a message whose own first silence is not known


class MessageSpan(NamedTuple):
    start: int
    end: int
    message: Message


def is_wordless(text: str) -> bool:
    """Whether some of a message's text is a note in brackets, which nobody says."""
    return bool(_BRACKETED.search(text))


def message_key(text: str) -> tuple[object, ...]:
    """Equal for two texts that ask for the same message."""
    words = re.findall(f"{_LETTERS}+", unicodedata.normalize("NFC", text).lower())
    return (*words, bool(_BRACKETED.fullmatch(text.strip())), _is_question(text))


def find_messages(text: str, messages: Sequence[Message]) -> list[MessageSpan]:
    """In order. A message stands for whole sentences, but one in brackets may stand anywhere."""
    # Of a statement and a question with the same words, the first is meant if no mark says which.
    messages = sorted(messages, key=lambda message: _is_question(message.text))
    found = [span for message in messages for span in _spans(text, message)]
    spans: list[MessageSpan] = []
    for span in sorted(found, key=lambda each: (each.start, -each.end)):
        if not spans or spans[-1].end <= span.start:
            spans.append(span)
    return spans


def _spans(text: str, message: Message) -> Iterator[MessageSpan]:
    """Capitals and punctuation do not count, but a question is no statement."""
    words = _BETWEEN_WORDS.join(
        "(?:{})".format("|".join(re.escape(unicodedata.normalize(f, w)) for f in ("NFC", "NFD")))
        for w in re.findall(f"{_LETTERS}+", message.text)
    )
    if _BRACKETED.fullmatch(message.text):
        for found in re.finditer(rf"\[\W{{0,9}}?({words})\W{{0,9}}?\]", text, re.IGNORECASE):
            yield MessageSpan(*found.span(1), message)
        return
    for found in re.finditer(rf"(?<!\w){words}(?!{_LETTERS})", text, re.IGNORECASE):
        opening = _SENTENCE_START.search(text, max(0, found.start() - _GLANCE), found.start())
        closing = _SENTENCE_END.match(text, found.end())
        is_open = closing and not closing[0].strip()  # typed without a last mark
        is_alike = closing and _is_question(closing[0]) == _is_question(message.text)
        is_whole = opening and (is_alike or is_open)
        if is_whole or _is_all_of(text, message):
            yield MessageSpan(*found.span(), message)


def _is_all_of(text: str, message: Message) -> bool:
    """Its text may end in any way, as in "Kocham cię :)"."""
    return len(text) < 2 * LONGEST_TEXT and message_key(text) == message_key(message.text)


def _is_question(text: str) -> bool:
    return bool(re.search(r"\?\W*$", text[-_GLANCE:]))


def with_messages(
    lines: Iterable[Line], spans: Sequence[MessageSpan], front_end: FrontEnd, opens_text: bool
) -> Iterator[Line]:
    """The words of each span become one line, which holds its message."""
    starts = [span.start for span in spans]

    def span_of(word: Word) -> MessageSpan | None:
        span = spans[bisect_right(starts, word.span[1] - 1) - 1]
        return span if span.start < word.span[1] and word.span[0] < span.end else None

    parts = (part for line in lines for part in _parts(line, span_of, front_end))
    for number, (span, group) in enumerate(groupby(parts, itemgetter(0)), not opens_text):
        own = (line for _, line in group)
        if span is None:
            yield from own
            continue
        whole = list(own)
        phrases = tuple(p for line in whole if line.utterance for p in line.utterance.phrases)
        cues = [cue for line in whole for cue in line.cues]
        if cues[0].silence is None and (not number or not span.message.times):
            cues[0] = cues[0]._replace(silence=_PAUSE_BEFORE if number else 0.0)
        yield Line(Utterance(phrases), cues, message=span.message)


def _parts(
    line: Line, span_of: Callable[[Word], MessageSpan | None], front_end: FrontEnd
) -> Iterator[tuple[MessageSpan | None, Line]]:
    words = line.utterance.words if line.utterance else ()
    runs = [
        (key, list(own)) for key, own in groupby(range(len(words)), lambda i: span_of(words[i]))
    ]
    if len(runs) < 2:
        yield (runs[0][0] if runs else None), line
        return
    for span, places in runs:
        part = Utterance((Phrase(tuple(words[i] for i in places)),))
        part = rephrase(front_end, part, [words[i].pause for i in places])
        yield span, Line(part, [line.cues[i] for i in places])


def play(message: Message, words: Sequence[Word], sample_rate: int) -> tuple[list[Word], Sound]:
    """The sound, and the words as it says them; none if their times are not known."""
    import soxr

    try:
        samples, own_rate = read_audio(message.audio)
    except CorpusError as error:
        raise VoiceError(f"the message {message.text[:40]!r} is lost: {error}") from error
    if own_rate != sample_rate:
        samples = soxr.resample(samples, own_rate, sample_rate)
    if len(words) != len(message.times):
        return [], Sound(samples, np.array([0, 0, len(samples), len(samples)]))
    said, seconds = [], [0.0]
    for word, times, following in zip(
        words, message.times, [*message.times[1:], None], strict=True
    ):
        # A lexicon may since have given the word another number of phones.
        places = np.linspace(0, len(times) - 1, len(word.phones) + 1)
        edges = np.interp(places, range(len(times)), times).tolist()
        pause = Pause.HEAVY if following is None else Pause.NONE
        if following and following[0] > times[-1]:
            pause = word.pause or Pause.LIGHT
        said.append(replace(word, pause=pause))
        seconds += edges if pause else edges[:-1]
    boundaries = np.round(np.array(seconds) * sample_rate).astype(int).clip(max=len(samples))
    return said, Sound(samples, np.append(boundaries, len(samples)))
