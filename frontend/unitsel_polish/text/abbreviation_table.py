"""Reads the table of abbreviations, and the evidence that each of their meanings needs."""

from collections.abc import Iterable
from typing import NamedTuple

from unitsel_polish.resources import read_rows


class Meaning(NamedTuple):
    needs_dot: bool
    places: list[str]
    kind: str
    spoken: str
    cue_words: frozenset[str]
    cue_stems: tuple[str, ...]

    def is_cued(self, words: Iterable[str]) -> bool:
        """Whether it needs no cue, or has one among these lower-case words."""
        return not (self.cue_words or self.cue_stems) or any(
            word in self.cue_words or word.startswith(self.cue_stems) for word in words
        )


def _read() -> dict[str, list[Meaning]]:
    meanings: dict[str, list[Meaning]] = {}
    for written, places, kind, spoken, *rest in read_rows("normalisation/abbreviations.tsv"):
        cues = "".join(rest).split()
        words = frozenset(cue for cue in cues if cue[-1] != "*")
        stems = tuple(cue[:-1] for cue in cues if cue[-1] == "*")
        meaning = Meaning(written[-1] == ".", places.split(","), kind, spoken, words, stems)
        meanings.setdefault(written.removesuffix("."), []).append(meaning)
    return meanings


MEANINGS = _read()
