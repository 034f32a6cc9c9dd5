"""Speaks a rival in the place of the unit that was chosen."""

from dataclasses import dataclass, replace

from unitsel.errors import UnitselError
from unitsel.formats.documents import Book
from unitsel.language import Skipped
from unitsel.options import Options
from unitsel.runtime.arrays import Floats
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.planning.planner import plan
from unitsel.synthesis.speaking.performer import speak
from unitsel.synthesis.speech import SentenceMark


@dataclass(frozen=True)
class Auditions:
    engine: Engine
    book: Book
    options: Options

    def in_place(self, pin: str, sentence: SentenceMark, margin: float) -> Floats | None:
        """The pinned unit, and `margin` seconds on each side. Only its sentence is spoken."""
        first, last = self.options.span or (0, sentence.text_end)
        span = max(first, sentence.text_start), min(last, sentence.text_end)
        options = replace(self.options, pin=[*self.options.pin, pin], span=span, explain=False)
        try:
            direction, _, passages = plan(self.book, self.engine, options, has_marks=False)
        except UnitselError:
            return None
        reach = round(margin * self.engine.sample_rate)
        for passage in passages:
            for stretch in speak(passage, direction, Skipped()):
                if pin in stretch.pins:
                    start, end = stretch.pins[pin]
                    return stretch.speech.samples[max(0, start - reach) : end + reach]
        return None  # it overlaps a pin that the user gave
