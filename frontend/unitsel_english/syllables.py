"""Cuts a word's sounds into syllables by the longest onset, and shares its letters among them."""

from collections.abc import Sequence
from itertools import pairwise

from unitsel.utterance import Stress, Syllable
from unitsel_english.notation import Sounds
from unitsel_english.resources import members, phone_set


def syllabify(word: str, sounds: Sounds, letter_of: Sequence[int] = ()) -> tuple[Syllable, ...]:
    """`letter_of` is the place in `word` of each sound of some reading of it."""
    phones = [sound.phone for sound in sounds]
    vowels = [place for place, phone in enumerate(phones) if phone_set()[phone].is_vowel]
    starts, cuts = [0], [0]
    for number, (before, vowel) in enumerate(pairwise(vowels), 1):
        start = next(at for at in range(before + 1, vowel + 1) if _is_onset(phones[at:vowel]))
        places = letter_of or range(len(word))
        cut = places[min(round(start * len(places) / len(phones)), len(places) - 1)] if word else 0
        cut += word[cut : cut + 1] == word[cut + 1 : cut + 2] and start < vowel  # but-ter
        starts.append(start)
        latest = len(word) - len(vowels) + number  # leaves a letter for each later syllable
        cuts.append(min(max(min(cut, latest), cuts[-1] + 1), len(word)))
    spans = zip(pairwise([*starts, len(phones)]), pairwise([*cuts, len(word)]), strict=True)
    return tuple(
        Syllable(
            tuple(phones[start:end]),
            word[first:last],
            max((sound.stress for sound in sounds[start:end]), default=Stress.NONE),
        )
        for (start, end), (first, last) in spans
    )


def _is_onset(phones: Sequence[str]) -> bool:
    if len(phones) > 1:
        return "+".join(phones) in members("onsets")
    return members("never-onset").isdisjoint(phones)
