"""Speaks one passage."""

from collections.abc import Iterator
from functools import partial

from unitsel.language import Skipped, Skipping, optional_part, rephrase
from unitsel.selection.strategies import parse_strategy
from unitsel.synthesis.cast import NARRATOR
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.messages import with_messages
from unitsel.synthesis.passage import Direction, Passage, Stretch
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.speaking.cues import bleep, cue_lines, excerpt
from unitsel.synthesis.speaking.layout import with_layout
from unitsel.synthesis.speaking.rendering import LineRenderer
from unitsel.synthesis.speaking.structure import with_structure
from unitsel.synthesis.speaking.teaching import Teacher
from unitsel.synthesis.speaking.timeline import Timeline
from unitsel.utterance import Utterance


def speak(passage: Passage, direction: Direction, skipped: Skipped) -> Iterator[Stretch]:
    """What cannot be spoken is added to `skipped`."""
    document, narrator = passage.document, direction.narrator
    renderer = LineRenderer(direction, passage.start)
    lines = _lines(passage, direction, skipped)
    marker = narrator.phone_marker if direction.has_marks or document.bleeps else None
    timeline = Timeline(document.text, narrator.sample_rate, marker)
    for stretch in timeline.stretches(group for line in lines for group in renderer.render(line)):
        bleep(stretch.speech, document)
        yield stretch


def _lines(passage: Passage, direction: Direction, skipped: Skipped) -> Iterator[Line]:
    document, options, front_end = passage.document, direction.options, direction.narrator.front_end
    plays_recordings = parse_strategy(options.strategy).plays_sentences
    plays_recordings = plays_recordings and direction.cast[NARRATOR].prosody != "rules"
    utterances = _analysed(passage, direction, skipped)
    phrased = map(partial(_phrased, direction.narrator, plays_recordings), utterances)
    lines = cue_lines(phrased, document, front_end, options)
    if passage.span:
        lines = excerpt(lines, front_end, passage.span)
    lines = with_structure(lines, passage, options.pauses)
    if passage.messages:
        lines = with_messages(lines, passage.messages, front_end, passage.is_first)
    if any((style.mode or options.mode) != "normal" for _, style in document.styles):
        lines = Teacher(direction, passage).break_down(lines)
    yield from lines
    if passage.closing:
        yield Line(None, [Cue(silence=passage.closing)])


def _analysed(passage: Passage, direction: Direction, skipped: Skipped) -> Iterator[Utterance]:
    """An excerpt that ends early names nothing as skipped, since that may lie outside it."""
    document, front_end = passage.document, direction.narrator.front_end
    text, own = with_layout(document.text, direction.options.layout), Skipped()
    if skipping := optional_part(front_end, Skipping):
        yield from skipping.analyse_noting(text, document.hints, own)
    else:
        yield from front_end.analyse(text, document.hints)
    for piece in own.pieces:
        skipped.add(piece)


def _phrased(narrator: Engine, plays_recordings: bool, utterance: Utterance) -> Utterance:
    """With the speaker's own pauses."""
    if not narrator.phrasing or (plays_recordings and narrator.renderer.as_recorded(utterance)):
        return utterance
    pauses = narrator.phrasing.pauses(utterance.words)
    if pauses == [word.pause for word in utterance.words]:
        return utterance
    return rephrase(narrator.front_end, utterance, pauses)
