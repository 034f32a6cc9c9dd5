"""Other pronunciations that a speaker may have used for a word."""

import re
from collections.abc import Iterator

from unitsel.utterance import Word
from unitsel_polish.resources import read_rows


def pronunciation_variants(word: Word) -> Iterator[tuple[tuple[str, ...], ...]]:
    """The phones of each syllable, for each rule that changes something."""
    usual = tuple(syllable.phones for syllable in word.syllables)
    for place, syllable in enumerate(word.syllables):
        marked = syllable.letters + ("#" if place == len(usual) - 1 else "")
        for letters, phones, *instead in read_rows("variants.tsv"):
            if re.search(letters, marked):
                changed = _replace_last(syllable.phones, phones, "".join(instead))
                if changed != syllable.phones:
                    yield (*usual[:place], changed, *usual[place + 1 :])


def _replace_last(phones: tuple[str, ...], old: str, new: str) -> tuple[str, ...]:
    before, found, after = f" {' '.join(phones)} ".rpartition(f" {old} ")
    return tuple(f"{before} {new} {after}".split()) or phones if found else phones
