"""Letter-to-sound rules, learnt from the dictionary by memory-based classification.

A letter sounds as it most often does in the words that share the widest context with it.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, islice

from unitsel_english.dictionary import letter_sounds

# Letters to the left and to the right, the widest first, and the most examples that vote.
_WINDOWS = ((4, 4), (3, 4), (3, 3), (2, 3), (2, 2), (1, 2), (1, 1), (0, 1), (0, 0))
_MOST_EXAMPLES = 40
_WIDER_WEIGHS = 3.0  # than the next narrower window
_VOTING_WINDOWS = 3


class LetterToSound:
    def __init__(self, alignments: Mapping[str, str]) -> None:
        self._alignments = list(alignments.values())
        self._text = f"#{'#'.join(alignments)}#"
        self._starts = list(accumulate((len(word) + 1 for word in alignments), initial=1))

    def predict(self, word: str) -> list[str]:
        """The IPA of each letter."""
        return [self._letter(f"#{word}#", place + 1) for place in range(len(word))]

    def _letter(self, word: str, place: int) -> str:
        votes: dict[str, float] = {}
        spans = dict.fromkeys(
            (max(0, place - a), min(len(word), place + b + 1)) for a, b in _WINDOWS
        )
        found = (Counter(self._examples(word[start:end], place - start)) for start, end in spans)
        for rank, counts in enumerate(islice(filter(None, found), _VOTING_WINDOWS)):
            for ipa, count in counts.items():
                votes[ipa] = votes.get(ipa, 0) + count / (counts.total() + 1) / _WIDER_WEIGHS**rank
        return max(votes, key=votes.__getitem__, default="")

    def _examples(self, context: str, offset: int) -> Iterator[str]:
        """Skips ahead after each, so that they are not all forms of one word."""
        at = self._text.find(context)
        for _ in range(_MOST_EXAMPLES):
            if at < 0:
                return
            row = bisect_right(self._starts, at + offset) - 1
            place = at + offset - self._starts[row]
            yield from letter_sounds(self._alignments[row])[place : place + 1]
            at = self._text.find(context, at + 2000 // len(context) ** 2)
