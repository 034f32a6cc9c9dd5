"""Sounds a word out, as a reading teacher does."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise

from unitsel.utterance import Syllable, Word
from unitsel_polish.pronunciation import Step, literal_steps
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.pronunciation.syllables import VOWELS
from unitsel_polish.pronunciation.voicing import VOICELESS
from unitsel_polish.resources import phone_set, read_rows

RELEASE = "@"
_PALATAL: dict[tuple[str, ...], tuple[str, ...]] = {("k",): ("c",), ("g",): ("J",)}


@cache
def sound_table() -> dict[str, list[tuple[str, ...]]]:
    """The phones of each letter and digraph, and then those that it has before a softening "i"."""
    rows = read_rows("sounds.tsv")
    return {letters: [tuple(each.split()) for each in readings] for letters, *readings in rows}


def can_be_held(phone: str) -> bool:
    return phone_set()[phone].manner not in ("stop", "affricate")


def released(phones: tuple[str, ...]) -> tuple[str, ...]:
    """Before a pause, a stop would be too faint, and a voiced consonant would lose its voice."""
    last = phone_set()[phones[-1]]
    has_vowel = not VOWELS.isdisjoint(phones)
    if has_vowel:
        return (*phones, RELEASE) if last.symbol in VOICELESS else phones
    is_released = last.manner == "stop" or (last.voiced and last.manner != "nasal")
    return (*phones, RELEASE) if is_released else phones


def sound_out(word: Word, steps: Sequence[Step]) -> list[Syllable]:
    """`steps` are the rules that fired, which know where digraphs and morphemes end."""
    phones = [p for syllable in word.citation for p in syllable.phones if p != RELEASE] or [RELEASE]
    if tuple(phones) == sound_table().get(word.spoken, [()])[0]:
        return [Syllable(tuple(phones), word.spoken)]
    if not _give(steps, phones) and not _give(steps := literal_steps(word.spoken), phones):
        steps = []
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


def _give(steps: Sequence[Step], phones: Sequence[str]) -> bool:
    """Whether the rules give these phones, voicing aside."""
    own = [phone for step in steps for phone in step.phones]
    return [VOICELESS.get(p, p) for p in own] == [VOICELESS.get(p, p) for p in phones]


def _sounds(step: Step, next_letter: str) -> Iterator[Syllable]:
    table = sound_table()
    rest = step.letters
    while letters := next((rest[:size] for size in (3, 2, 1) if rest[:size] in table), ""):
        plain, *soft = table[letters]
        is_soft = soft and next_letter == "i" and any(phone.endswith("'") for phone in step.phones)
        yield Syllable(soft[0] if is_soft else plain, letters)
        rest = rest[len(letters) :]
