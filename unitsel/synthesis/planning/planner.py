"""Turns a text and its options into passages."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from unitsel.document import Document
from unitsel.formats.documents import Book
from unitsel.formats.ssml import parse_ssml
from unitsel.language import LONGEST_TEXT, DirectSpeech, check_size, required_part
from unitsel.options import Options
from unitsel.selection.strategies import parse_strategy
from unitsel.synthesis.cast import DIALOGUE
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.messages import MessageSpan, find_messages
from unitsel.synthesis.passage import Direction, Plan
from unitsel.synthesis.planning.casting import Casting
from unitsel.synthesis.planning.cutting import LONGEST_PASSAGE
from unitsel.synthesis.planning.directions import add_letter_readings, emphasise, warn_of_limits
from unitsel.synthesis.planning.outline import Outline, Span
from unitsel.synthesis.planning.structure import add_title_numbers, title_edges


def plan(
    text: str | Book,
    narrator: Engine,
    options: Options,
    *,
    has_marks: bool = True,
    direct_speech: Iterable[Span] | None = None,
    longest: int = LONGEST_PASSAGE,
) -> Plan:
    """All that can be refused is refused here. `direct_speech` is found if it is not given."""
    casting, front_end = Casting(narrator, options), narrator.front_end
    book = Book(text) if isinstance(text, str) else Book(text.text) if options.ssml else text
    document = Document(book.text)
    if options.ssml and len(book.text) <= LONGEST_TEXT:
        middle = narrator.renderer.register.middle
        document = parse_ssml(book.text, "SSML", middle, cache(casting.find_voice))
    check_size(document.text, *(hint.value for hint in document.hints))
    for _, style in document.styles:
        casting.check_mode(style.mode)
    warn_of_limits([style for _, style in document.styles], options.rate, options.pitch)
    if DIALOGUE in casting.cast:
        if direct_speech is None:
            finder = required_part(front_end, DirectSpeech, "a dialogue voice")
            direct_speech = finder.direct_speech(document.text)
        document.restyle(direct_speech, lambda style: style._replace(voice=style.voice or DIALOGUE))
    starts = [heading.text_start for heading in book.headings] or options.headings
    titles = title_edges(document.text, starts)
    if not options.literal and options.mode in ("normal", "words"):
        add_title_numbers(document, titles)
    add_letter_readings(document, front_end, options)
    if options.emphasis is not None:
        emphasise(document, front_end, options.emphasis)
    span = document.in_text(*options.span) if options.span else (0, len(document.text))
    chapters = [chapter.text_start for chapter in book.chapters]
    messages = _messages(document, narrator, options, span)
    outline = Outline(document, narrator, options, titles, chapters, messages, span)
    used_up: dict[str, Any] = dict.fromkeys(("span", "headings", "cast", "dialogue_voice"))
    direction = Direction(casting.cast, replace(options, emphasis=None, **used_up), has_marks)
    return Plan(direction, document, outline.passages(longest))


def _messages(
    document: Document, narrator: Engine, options: Options, span: Span
) -> list[MessageSpan]:
    """Not those that another voice says, that are taught, or that `span` cuts."""
    if not parse_strategy(options.strategy).plays_sentences:
        return []
    return [
        found
        for found in find_messages(document.text, narrator.messages)
        if not (style := document.style_at(found.start)).voice
        and (style.mode or options.mode) == "normal"
        and span[0] <= found.start
        and found.end <= span[1]
    ]
