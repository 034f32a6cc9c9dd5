"""The third step: spoken passages become one speech, with one clock and the input's offsets."""

from collections.abc import Iterator

import numpy as np

from unitsel.document import Document
from unitsel.errors import NothingToSay, UnitselError
from unitsel.language import Skipped
from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel_with_gil, unsigned
from unitsel.synthesis.passage import Passage, Plan
from unitsel.synthesis.pauses import Ending, gap_between
from unitsel.synthesis.read_ahead import read_ahead
from unitsel.synthesis.speech import Speech, move_marks, spanning_marks


def chunks_of(plan: Plan) -> Iterator[Speech]:
    return (chunk for _, chunk in join(plan))


def join(plan: Plan, may_be_silent: bool = False) -> Iterator[tuple[Passage, Speech]]:
    """Each chunk of the speech, with the passage that it is a part of."""
    options, rate = plan.direction.options, plan.direction.narrator.sample_rate
    skipped, unused_pins = Skipped(), dict.fromkeys(options.pin)
    clock, ending = 0, Ending()
    for passage, stretches in read_ahead(plan.passages, plan.direction, skipped):
        shift = None
        for chunk, gap, opening, own_ending, pins in stretches:
            if shift is None:  # a passage does not know how the one before it ended
                gap = gap_between(ending, opening, rate)
                shift = clock + gap - round(chunk.start * rate)
            for pin in pins:
                unused_pins.pop(pin, None)
            if shift:
                move_marks(chunk, shift)
            if passage.start or plan.document.source_spans:
                _point_into_input(chunk, passage, plan.document)
            chunk.samples, chunk.start = _after_silence(gap, chunk.samples), clock / rate
            clock, ending = clock + len(chunk.samples), own_ending
            if clock:
                yield passage, chunk
    skipped.warn()
    if not (clock or may_be_silent):
        has_text = plan.document.text.strip()
        raise NothingToSay("the text has nothing to say" if has_text else "the text is empty")
    if unused_pins:
        raise UnitselError(f"cannot pin {next(iter(unused_pins))}: the text lacks its phones there")


def _point_into_input(chunk: Speech, passage: Passage, document: Document) -> None:
    for mark in spanning_marks(chunk):
        span = mark.text_start + passage.start, mark.text_end + passage.start
        mark.text_start, mark.text_end = document.in_source(*span)


@kernel_with_gil
def _after_silence(gap: int, sound: Floats) -> Floats:
    """The sound, clipped to full scale, after `gap` samples of silence."""
    samples = np.empty(gap + len(sound), np.float32)
    samples[:gap] = 0
    for n in range(len(sound)):
        samples[unsigned(gap + n)] = min(max(sound[n], np.float32(-1)), np.float32(1))
    return samples
