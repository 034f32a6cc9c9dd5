"""Utterances written out, as words or as phones."""

from collections.abc import Iterable

from unitsel.phones import SILENCE, PhoneSet
from unitsel.utterance import STRESS_MARKS, Syllable, Utterance


def spoken_form(utterances: Iterable[Utterance]) -> str:
    return " ".join(word.spoken for utterance in utterances for word in utterance.words)


def phonemic_form(utterances: Iterable[Utterance], phone_set: PhoneSet) -> str:
    """Phones, with `.` between syllables and `#` between words, or `_` where there is a pause."""
    parts = []
    for utterance in utterances:
        for word in utterance.words:
            parts.append(" . ".join(_syllable(syllable, phone_set) for syllable in word.syllables))
            parts.append(SILENCE if word.pause else "#")
    return " ".join(parts[:-1])


def _syllable(syllable: Syllable, phone_set: PhoneSet) -> str:
    mark = STRESS_MARKS[syllable.stress]
    return " ".join(
        (mark if phone_set[phone].is_vowel else "") + phone for phone in syllable.phones
    )
