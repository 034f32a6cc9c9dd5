"""From a spoken word to its syllables: by the user's lexicon, the dictionary, or learnt rules."""

import re
from functools import cache, lru_cache
from pathlib import Path

from unitsel.errors import TextError
from unitsel.language import lexicon_entries
from unitsel.utterance import Stress, Syllable
from unitsel_english import dictionary
from unitsel_english.letter_to_sound import LetterToSound
from unitsel_english.notation import Sounds, StressedPhone, parse_ipa, parse_phones
from unitsel_english.resources import members, phone_set, read_rows
from unitsel_english.syllables import syllabify
from unitsel_english.tokens import fold

_READING = re.compile(r"(?:/([^/]+)/|([A-Za-z' -]+))[\s,;]*(?:#.*)?")
_LONGEST_WORD = 40  # letters; the rules are slow, and anything longer is no word


class Pronouncer:
    def __init__(self, lexicon: Path | None = None) -> None:
        self.overrides: dict[str, Sounds] = {}
        self.pronounce = lru_cache(maxsize=1 << 16)(self._pronounce)
        self._lines: dict[str, str] = {}
        if lexicon:
            self.add_lexicon(lexicon)

    def lexicon_lines(self) -> list[str]:
        return list(self._lines.values())

    def add_lexicon(self, lexicon: Path) -> None:
        for word, reading, source in lexicon_entries(lexicon):
            try:
                self._add_entry(word, reading)
            except TextError as error:
                raise TextError(f"{source}: {error}") from None

    def alternatives(self, word: str) -> list[Sounds]:
        """Every listed way to say a word."""
        return [*weak_forms().get(word, ()), *(sounds for sounds, _ in dictionary.readings(word))]

    def _add_entry(self, word: str, reading: str) -> None:
        if not (entry := _READING.fullmatch(reading)):
            raise TextError(f"{word[:60]!r} needs a respelling or /phones/ after the word")
        phones, respelling = entry.groups()
        parts = re.findall(r"[a-z']+", fold(respelling or ""))
        sounds = parse_phones(phones) if phones else sum(map(self._sounds, parts), ())
        if not sounds:
            raise TextError(f"{word!r} is given no sound")
        self.overrides[fold(word)] = _with_one_stress(sounds)
        self._lines[fold(word)] = f"{word} = {reading}"

    def _pronounce(self, word: str, role: str = "") -> tuple[Syllable, ...]:
        """No syllables if it cannot be said. `role` is a Penn Treebank tag, or "letter"."""
        if not (sounds := self._sounds(word, role)):
            return ()
        if sum(phone_set()[sound.phone].is_vowel for sound in sounds) < 2:
            return syllabify(word, sounds)
        letter_of = [i for i, ipa in enumerate(_letter_sounds(word)) for _ in parse_ipa(ipa)]
        return syllabify(word, sounds, letter_of)

    def _sounds(self, word: str, role: str = "") -> Sounds:
        if word in self.overrides:
            return self.overrides[word]
        if readings := dictionary.readings(word):
            fitting = (sounds for sounds, own in readings if own and own == role)
            return _with_one_stress(next(fitting, readings[0][0]))
        if word != word.strip("'"):
            return self._sounds(word.strip("'"), role)
        if word.endswith("'s") and (stem := self._sounds(word[:-2], role)):
            last = stem[-1].phone
            ending = ["ih"] if last in members("sibilants") else []
            ending.append("z" if ending or phone_set()[last].voiced else "s")
            return (*stem, *map(StressedPhone, ending))
        return _with_one_stress(parse_ipa(" ".join(_letter_sounds(word))))


@cache
def weak_forms() -> dict[str, list[Sounds]]:
    return {word: list(map(parse_phones, forms)) for word, *forms in read_rows("weak_forms.tsv")}


def _letter_sounds(word: str) -> list[str]:
    if alignment := dictionary.alignments().get(word):
        return dictionary.letter_sounds(alignment)
    return _rules().predict(word) if len(word) <= _LONGEST_WORD else []


@cache
def _rules() -> LetterToSound:
    return LetterToSound(dictionary.alignments())


def _with_one_stress(sounds: Sounds) -> Sounds:
    """The first of the strongest vowels has the primary stress, and no other has."""
    vowels = [i for i, sound in enumerate(sounds) if phone_set()[sound.phone].is_vowel]
    main = max(vowels, key=lambda i: (sounds[i].stress, sounds[i].phone != "ax"), default=None)
    return tuple(
        StressedPhone(phone, Stress.PRIMARY if i == main else min(stress, Stress.SECONDARY))
        for i, (phone, stress) in enumerate(sounds)
    )
