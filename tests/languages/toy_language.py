"""The least that a language needs: every letter is a phone, and every word a syllable."""

import re

from unitsel.phones import Phone, PhoneSet
from unitsel.utterance import Pause, Phrase, Stress, Syllable, Utterance, Word

MANNERS = {"aeiou": "vowel", "mn": "nasal", "lr": "liquid", "fs": "fricative", "ptk": "stop"}


class ToyFrontEnd:
    def __init__(self, lexicon=None):
        self.phone_set = PhoneSet(
            Phone(letter, manner, place=letter, voiced=letter not in "fsptk")
            for letters, manner in MANNERS.items()
            for letter in letters
        )

    def analyse(self, text, hints=()):
        for sentence in re.finditer(r"[^.?!]+", text):
            tokens = list(re.compile(r"\w+").finditer(text, *sentence.span()))
            if words := [self._word(token, token is tokens[-1]) for token in tokens]:
                yield Utterance((Phrase(tuple(words)),))

    def _word(self, token, is_last):
        spoken = token[0].lower()
        phones = tuple(letter if letter in self.phone_set else "e" for letter in spoken)
        syllables = (Syllable(phones, spoken, Stress.PRIMARY),)
        pause = Pause.HEAVY if is_last else Pause.NONE
        return Word(spoken, token.span(), syllables, syllables, pause=pause)
