"""Grammatical sentences in which no word can be guessed from the others."""

import random
import re
from collections import defaultdict

from unitsel.errors import UnitselError
from unitsel.language import Item
from unitsel_polish.resources import read_rows

MOST_SENTENCES = 2000
_SLOT = re.compile(r"\{(\w+)(?::(\w+))?\}")
_GENDERS = "mfn"
_CASES = ("nom", "acc")

Entry = tuple[str, ...]


class _Deck:
    """Deals every word of a class before it deals any again, and none twice in a sentence."""

    def __init__(self, generator: random.Random) -> None:
        self._generator = generator
        self._words: dict[str, list[Entry]] = defaultdict(list)
        self._left: dict[str, list[Entry]] = defaultdict(list)
        for kind, *forms in read_rows("materials/unpredictable_words.tsv"):
            self._words[kind].append(tuple(forms))

    def deal(self, kind: str, taken: list[Entry]) -> Entry:
        left, words = self._left[kind], self._words[kind]
        if all(entry in taken for entry in left):
            left += self._generator.sample(words, len(words))
        entry = next(entry for entry in left if entry not in taken)
        left.remove(entry)
        taken.append(entry)
        return entry


def _sentence(pattern: str, deck: _Deck) -> str:
    taken: list[Entry] = []

    def fill(slot: re.Match[str]) -> str:
        if slot[2] is None:
            return deck.deal(slot[1], taken)[0]
        case = _CASES.index(slot[2])
        gender, *forms = deck.deal("noun", taken)
        if slot[1] == "noun":
            return forms[case]
        adjective = deck.deal("adjective", taken)
        # Inanimate nouns have an accusative of their own only in the feminine.
        form = -1 if (gender, slot[2]) == ("f", "acc") else _GENDERS.index(gender)
        return f"{adjective[form]} {forms[case]}"

    text = _SLOT.sub(fill, pattern)
    return text[0].upper() + text[1:]


def unpredictable_sentences(count: int, seed: int) -> list[Item]:
    """Different sentences that take the patterns in turn."""
    if count > MOST_SENTENCES:
        raise UnitselError(f"at most {MOST_SENTENCES} unpredictable sentences can be made")
    patterns = read_rows("materials/unpredictable_patterns.tsv")
    deck = _Deck(random.Random(seed))
    items: dict[str, Item] = {}
    while len(items) < count:
        name, pattern = patterns[len(items) % len(patterns)]
        text = _sentence(pattern, deck)
        items.setdefault(text, Item(f"u{len(items) + 1:03}", text, name))
    return list(items.values())
