"""Sounds a word out, as a reading teacher does."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from unitsel.utterance import Syllable, Word
from unitsel_polish.pronunciation import Step
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.pronunciation.syllables import VOWELS
from unitsel_polish.resources import phone_set, read_rows

_PALATAL: dict[tuple[str, ...], tuple[str, ...]] = {("k",): ("c",), ("g",): ("J",)}


def sound_out(word: Word, steps: Sequence[Step]) -> list[Syllable]:
    """`steps` are the rules that fired, which know where digraphs and morphemes end."""
    steps = [step for step in steps if step.letters]
    if "".join(step.letters for step in steps) == word.spoken:
        following = [step.letters[0] for step in steps[1:]] + [""]
        sounds = [
            sound
            for step, after in zip(steps, following, strict=True)
            for sound in _sounds(step, after)
        ]
        if "".join(sound.letters for sound in sounds) == word.spoken:
            return sounds
    # A foreign or respelt word: its letters do not stand for its sounds one by one.
    phones = [phone for syllable in word.citation for phone in syllable.phones]
    shared = [s.letters for s in with_letters(word.spoken, tuple(Syllable((p,)) for p in phones))]
    for place, (own, later) in enumerate(pairwise(shared.copy())):
        if len(own) > 1 and own[-1] == later[:1]:  # a doubled letter is one sound
            shared[place : place + 2] = shared[place][:-1], own[-1] + later
    return [Syllable((phone,), own) for phone, own in zip(phones, shared, strict=True)]


def soften(sounds: Sequence[Syllable], word: Word) -> list[Syllable]:
    """School grammar counts a consonant and the "i" that softens it as one sound: pi-e-s."""
    merged: list[Syllable] = []
    syllable_ends = set(accumulate(len(syllable.letters) for syllable in word.citation))
    ends = accumulate(len(sound.letters) for sound in sounds)
    for number, (sound, end) in enumerate(zip(sounds, ends, strict=True)):
        is_inside = merged and number + 1 < len(sounds) and end not in syllable_ends
        if sound.letters == "i" and is_inside and sounds[number + 1].phones[0] in VOWELS:
            before = merged.pop()
            phones = _PALATAL.get(before.phones, before.phones)
            sound = Syllable((*phones, "j"), before.letters + "i")
        merged.append(sound)
    return merged


def audible_sound(letters: str) -> tuple[str, ...]:
    """A consonant said alone. One that cannot be held, or would lose its voice, gets a release."""
    phones = tuple(next(row[1] for row in read_rows("sounds.tsv") if row[0] == letters).split())
    last = phone_set()[phones[-1]]
    is_released = last.manner == "stop" or (last.voiced and last.manner != "nasal")
    return (*phones, "@") if is_released else phones


def _sounds(step: Step, next_letter: str) -> Iterator[Syllable]:
    table = {letters: readings for letters, *readings in read_rows("sounds.tsv")}
    rest = step.letters
    while letters := next((rest[:size] for size in (3, 2, 1) if rest[:size] in table), ""):
        plain, *soft = table[letters]
        is_soft = soft and next_letter == "i" and any(phone.endswith("'") for phone in step.phones)
        yield Syllable(tuple((soft[0] if is_soft else plain).split()), letters)
        rest = rest[len(letters) :]
