"""Writes into a document what the options ask of its parts."""

import warnings
from collections import deque
from collections.abc import Sequence
from itertools import groupby, islice, pairwise

from unitsel.document import Document, Style
from unitsel.errors import TextError, UnitselWarning
from unitsel.language import (
    LETTER_READING,
    FrontEnd,
    Hint,
    LetterReadings,
    optional_part,
    required_part,
)
from unitsel.options import PITCH_RANGE, RATE_RANGE, Options
from unitsel.synthesis.script import LOUDEST

_BY_MODE = {"sounds": "sounds", "school-sounds": "sounds", "blend": "blend"}


def add_letter_readings(document: Document, front_end: FrontEnd, options: Options) -> None:
    """Tell the front end where letters are read literally, or stand for their sounds."""

    def reading(style: Style) -> str:
        by_mode = _BY_MODE.get(style.mode or options.mode, "")
        return f"{by_mode} literal".strip() if style.is_literal or options.literal else by_mode

    runs = [(next(own)[0], key) for key, own in groupby(document.styles, lambda s: reading(s[1]))]
    if any("literal" in value for _, value in runs):
        required_part(front_end, LetterReadings, "a literal reading")
    if not optional_part(front_end, LetterReadings):
        return
    hints, others = [], deque(hint.span for hint in document.hints)
    for (start, value), (end, _) in pairwise([*runs, (len(document.text), "")]):
        while others and others[0][0] < end:
            hints.append(Hint((start, others[0][0]), LETTER_READING, value))
            start = max(start, others[0][1])
            if others[0][1] > end:
                break
            others.popleft()
        hints.append(Hint((start, end), LETTER_READING, value))
    document.hints += [each for each in hints if each.value and each.span[0] < each.span[1]]
    document.hints.sort()


def warn_of_limits(styles: Sequence[Style], rate: float, pitch: float) -> None:
    limits = {"rate": (rate, RATE_RANGE), "pitch": (pitch, PITCH_RANGE)}
    for name, (own, (least, most)) in (limits | {"volume": (1, (0, LOUDEST))}).items():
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
