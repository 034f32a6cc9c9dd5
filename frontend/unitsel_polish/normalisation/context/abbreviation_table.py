"""Reads the table of abbreviations, and the evidence that each of their meanings needs."""

from typing import NamedTuple

from unitsel_polish.resources import read_rows


class Meaning(NamedTuple):
    needs_dot: bool
    places: list[str]  # named conditions, of which one must hold
    kind: str
    spoken: str
    cue: str  # a condition that must hold too


def _read() -> dict[str, list[Meaning]]:
    meanings: dict[str, list[Meaning]] = {}
    for written, places, kind, spoken, *cues in read_rows("normalisation/abbreviations.tsv"):
        cue = "near=" + "|".join(cues[0].split()) if cues else ""
        meaning = Meaning(written[-1] == ".", places.split(","), kind, spoken, cue)
        meanings.setdefault(written.removesuffix("."), []).append(meaning)
    return meanings


MEANINGS = _read()
