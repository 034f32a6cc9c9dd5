"""Cuts a word into syllables as it is taught at school, never inside a digraph."""

from collections.abc import Sequence
from functools import lru_cache

from unitsel_polish.pronunciation.letters import BOUNDARY, Step
from unitsel_polish.pronunciation.tables import members

VOWELS = members("vowel-phone")


def _is_onset(cluster: tuple[str, ...]) -> bool:
    """Whether a syllable inside a word may start with these phones."""
    if len(cluster) > 1 and cluster[-1] == "j" and cluster[-2] not in ("j", "w"):
        cluster = cluster[:-1]
    if len(cluster) < 2:
        return True
    first, second = cluster[:2]
    if first == second:
        return False
    if first in members("sibilant"):
        return second in members("after-sibilant") and _is_onset(cluster[1:])
    return len(cluster) == 2 and f"{first}+{second}" in members("onset")


@lru_cache(maxsize=4096)
def coda_length(cluster: tuple[str, ...]) -> int:
    """How many of the consonants between two vowels close the first syllable."""
    return next(cut for cut in range(len(cluster) + 1) if _is_onset(cluster[cut:]))


def split(steps: Sequence[Step], phones: Sequence[str]) -> tuple[list[tuple[str, ...]], list[str]]:
    """The syllables' phones and their letters. `phones` are those of the steps, assimilated."""
    letters = ""
    letter_at: dict[int, int] = {}  # for each phone that starts a step
    boundaries = []
    count = 0
    for spelt, said, _, _ in steps:
        if said:
            letter_at[count] = len(letters)  # a silent letter stays with the syllable before
            count += len(said)
        elif spelt == BOUNDARY:
            boundaries.append(count)
            continue
        letters += spelt
    sounds, spellings = [], []
    start = first_letter = 0
    previous = -1
    for nucleus, phone in enumerate(phones):
        if phone not in VOWELS:
            continue
        if previous >= 0:
            cut = previous + 1
            if nucleus - cut > 1:
                cut += coda_length(tuple(phones[cut:nucleus]))
            for boundary in boundaries:
                if previous < boundary <= nucleus:
                    cut = boundary
            if cut not in letter_at:  # inside the phones of one letter, as in "zę-by"
                edges = [*range(cut, nucleus), *range(cut, previous, -1), nucleus]
                cut = next((edge for edge in edges if edge in letter_at), cut)
            last_letter = letter_at.get(cut, first_letter)
            sounds.append(tuple(phones[start:cut]))
            spellings.append(letters[first_letter:last_letter])
            start, first_letter = cut, last_letter
        previous = nucleus
    sounds.append(tuple(phones[start:]))
    spellings.append(letters[first_letter:])
    return sounds, spellings
