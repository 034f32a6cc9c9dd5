"""Lets a passage's structure be heard: rising pauses, titles and asides."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from unitsel.synthesis.passage import Passage
from unitsel.synthesis.pauses import BOUNDARY_SECONDS, boundary_between
from unitsel.synthesis.script import Line
from unitsel.utterance import Word

# Ratios of rate, pitch and amplitude.
_TITLE, _ASIDE = (0.88, 1.05, 1.1), (1.1, 0.92, 0.88)
_DASHES = frozenset("-‐‑‒–—―")


def with_structure(lines: Iterable[Line], passage: Passage, pauses: float) -> Iterator[Line]:
    done = None if passage.is_first else 0
    for line in lines:
        if line.utterance is None:
            yield line
            continue
        words, cues = line.utterance.words, list(line.cues)
        start = words[0].span[0]
        if is_title := bisect_right(passage.titles, start) % 2:
            cues = [cue.scaled(*_TITLE) for cue in cues]
        else:
            for number in _asides(words):
                cues[number] = cues[number].scaled(*_ASIDE)
        if done is not None and cues[0].silence is None:
            seconds = BOUNDARY_SECONDS[kind := boundary_between(passage.boundaries, done, start)]
            if is_title:
                seconds *= _TITLE[0]  # or its slowness would lengthen the pause
            if kind or is_title or pauses != 1:
                cues[0] = cues[0]._replace(pause=seconds * pauses)
        yield line._replace(cues=cues)
        done = words[-1].span[1]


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
