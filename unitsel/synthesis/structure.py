"""Lets a text's structure be heard: rising pauses, titles and asides."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from unitsel.formats.headings import find_headings
from unitsel.formats.ssml import Document
from unitsel.language import Hint
from unitsel.options import Options
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.timeline import PAUSE_SECONDS
from unitsel.utterance import Pause, Word

# Seconds at rate 1.
SENTENCE, PARAGRAPH, AFTER_TITLE, SCENE, CHAPTER = PAUSE_SECONDS[Pause.HEAVY], 1.1, 1.25, 1.8, 2.6
_CHAPTER_LEAD = 0.5  # the rest of its pause closes the chapter before, where a book is cut up
# Ratios of rate, pitch and amplitude.
_TITLE, _ASIDE = (0.88, 1.05, 1.1), (1.1, 0.92, 0.88)
_WIDEST_WRAP = 130  # characters; a longer line is a paragraph
_DASHES = frozenset("-‐‑‒–—―")
_SCENE_BREAK = re.compile(r"\n[ \t]*(?:(?:[-*_~#•·=–—][ \t]*){3,40}|[*⁂❦][ \t]*)\r?\n")
_PARAGRAPH_BREAK = re.compile(r"\n[ \t]*\r?\n|\r[ \t]*\r|[\f\u2029]|\n(?:\t| {2}|[-–—] )")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}
_HEADING_NUMBER = re.compile(r"[IVXL]{1,7}(?=\.(?!\S)|\s*$)|0[0-9]{1,2}(?![^\s.]|\.\S)")
_LINE_END = re.compile(r"[\r\n]|\Z")


def add_heading_numbers(document: Document, edges: Sequence[int]) -> None:
    """ "V", "II. Pole" and "03" are numbers in a heading, though they may not be elsewhere."""
    taken = [hint.span for hint in document.hints]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        found = _HEADING_NUMBER.match(document.text, start, end)
        if found and not any(a < found.end() and start < b for a, b in taken):
            values = [_ROMAN_VALUES.get(letter, 0) for letter in found[0]]
            roman = sum(-a if a < b else a for a, b in pairwise([*values, 0]))
            document.hints.append(Hint(found.span(), "alias", str(roman or int(found[0]))))
    document.hints.sort()


def with_structure(
    lines: Iterable[Line], document: Document, edges: Sequence[int], options: Options
) -> Iterator[Line]:
    """`edges` are those of the headings."""
    done, was_title = None, False
    for line in lines:
        if line.utterance is None:
            yield line
            continue
        words = line.utterance.words
        start = words[0].span[0]
        place = bisect_right(edges, start)
        is_title, cues = bool(place % 2), list(line.cues)
        if is_title:
            cues = [cue.scaled(*_TITLE) for cue in cues]
        else:
            for number in _asides(words):
                cues[number] = cues[number].scaled(*_ASIDE)
        if done is not None and cues[0].silence is None:
            seconds = _pause(document, done, start)
            if was_title and place > bisect_left(edges, done):
                seconds = AFTER_TITLE
            elif is_title and not was_title:
                closing = (CHAPTER - _CHAPTER_LEAD) * options.pauses / line.cues[0].rate
                yield Line(None, [Cue(silence=closing)])
                seconds = _CHAPTER_LEAD
            seconds *= _TITLE[0] if is_title else 1  # or its slowness would lengthen the pause
            if seconds != SENTENCE or options.pauses != 1:
                cues[0] = cues[0]._replace(pause=seconds * options.pauses)
        yield line._replace(cues=cues)
        done, was_title = words[-1].span[1], is_title


def heading_edges(document: Document, options: Options) -> list[int]:
    """The start and the end of each heading in turn."""
    text = document.text
    if options.headings is None:
        return [edge for span in find_headings(text) for edge in span[:2]]
    starts = sorted({at for at in options.headings if 0 <= at < len(text)})
    ends = {_LINE_END.search(text, at).start(): at for at in reversed(starts)}  # type: ignore[union-attr]
    return sorted([*ends.values(), *ends])


def _pause(document: Document, start: int, end: int) -> float:
    """For the gap between two sentences."""
    text, marks = document.text, document.paragraphs
    if end - start <= 2 and text[start:end].endswith(" "):
        return SENTENCE
    if _SCENE_BREAK.search(text, start, end):
        return SCENE
    if document.source_spans:
        return PARAGRAPH if bisect_left(marks, start) < bisect_left(marks, end) else SENTENCE
    is_long = start > _WIDEST_WRAP and "\n" not in text[start - _WIDEST_WRAP : start]
    if _PARAGRAPH_BREAK.search(text, start, end) or (is_long and "\n" in text[start:end]):
        return PARAGRAPH
    return SENTENCE


def _asides(words: Sequence[Word]) -> set[int]:
    """The places of the words between brackets or dashes, and of a narrator's closing words."""
    inside: set[int] = set()
    bracket, dashes = None, []
    for number, word in enumerate(words):
        if not (word.punctuation or word.prepunctuation):
            continue
        if "(" in word.prepunctuation:
            bracket = number
        if ")" in word.punctuation and bracket is not None:
            inside.update(range(bracket, number + 1))
            bracket = None
        if not _DASHES.isdisjoint(word.punctuation) and number + 1 < len(words):
            dashes.append(number + 1)
    if len(dashes) % 2 and not _DASHES.isdisjoint(words[0].prepunctuation):
        dashes.append(len(words))
    for start, end in zip(dashes[::2], dashes[1::2], strict=False):
        # In "Ala — lekarka, Ola — malarka", the dashes are no pair.
        if end == len(words) or end - start < 2 or words[end - 2].punctuation != ",":
            inside.update(range(start, end))
    return inside if len(inside) < len(words) else set()
