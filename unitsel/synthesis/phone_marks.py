"""Gives each phone's mark its mouth shape, and the letters that it stands for."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import contains

from unitsel.language import FrontEnd, Visible, optional_part
from unitsel.synthesis.marking import written_letters
from unitsel.synthesis.speech import WordMark

Span = tuple[int, int]
_LONGEST_SPELLING = 4  # letters
_SHARED, _UNLISTED = 0.25, 1.0  # costs of letters that have two phones, and of a guess


class PhoneMarker:
    def __init__(self, front_end: FrontEnd) -> None:
        visible = optional_part(front_end, Visible)
        self.visemes: Mapping[str, int] = visible.visemes if visible else {}
        self._spellings: Mapping[str, Collection[str]] = visible.spellings if visible else {}
        self._spans = lru_cache(maxsize=1 << 14)(self._find_spans)

    def complete(self, word: WordMark) -> None:
        """Call it when the word's syllables have been placed."""
        for syllable in word.syllables:
            start, end, phones = syllable.text_start, syllable.text_end, syllable.phones
            spans = [(0, end - start)] * len(phones)
            if word.text[start - word.text_start : end - word.text_start] == syllable.text:
                spans = self._spans(syllable.text, *[phone.symbol for phone in phones]) or spans
            for phone, (first, last) in zip(phones, spans, strict=True):
                phone.viseme = self.visemes.get(phone.symbol, 0)
                phone.text_start, phone.text_end = start + first, start + last

    def _find_spans(self, written: str, *phones: str) -> list[Span]:
        if not self._spellings or not (letters := written_letters(written)):
            return []
        spellings = [self._spellings.get(phone, ()) for phone in phones]
        spans = share_letters([letter for letter, *_ in letters], spellings)
        return [(letters[first][1], letters[end - 1][2]) for first, end in spans]


def share_letters(letters: Sequence[str], spellings: Sequence[Collection[str]]) -> list[Span]:
    """For each phone, the places of its letters. Silent letters go to the phone before them."""
    if len(letters) == len(spellings) and all(map(contains, spellings, letters)):
        return list(pairwise(range(len(letters) + 1)))  # as in most syllables
    best: dict[int, tuple[float, list[Span]]] = {0: (0.0, [])}  # by the number of letters used
    for own in spellings:
        steps = []
        for used, (cost, spans) in best.items():
            latest = spans[-1] if spans else (0, 0)
            is_shared = not any(own) or "".join(letters[slice(*latest)]) in own
            steps.append((used, cost + (_SHARED if is_shared else _UNLISTED), [*spans, latest]))
            for first in range(used, len(letters)):
                for end in range(first + 1, min(first + _LONGEST_SPELLING, len(letters)) + 1):
                    is_listed = "".join(letters[first:end]) in own
                    guesses = first - used + (0 if is_listed else end - first)
                    steps.append((end, cost + _UNLISTED * guesses, [*spans, (first, end)]))
        best = {used: (cost, spans) for used, cost, spans in sorted(steps, reverse=True)}
    _, spans = min((cost + len(letters) - used, spans) for used, (cost, spans) in best.items())
    starts = sorted({first for first, end in spans if end})[1:]
    edges = [0, *starts, len(letters)]
    places = [sum(start <= first for start in starts) for first, _ in spans]
    return [(edges[place], edges[place + 1]) for place in places]
