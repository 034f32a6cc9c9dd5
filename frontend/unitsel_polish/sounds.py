"""Sounds a word out, as a reading teacher does."""

from collections.abc import Iterator, Sequence

from unitsel.utterance import Syllable, Word
from unitsel_polish.pronunciation import Step
from unitsel_polish.resources import read_rows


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
    return [
        Syllable((phone,), "" if place else syllable.letters)
        for syllable in word.citation
        for place, phone in enumerate(syllable.phones)
    ]


def _sounds(step: Step, next_letter: str) -> Iterator[Syllable]:
    table = {letters: readings for letters, *readings in read_rows("sounds.tsv")}
    rest = step.letters
    while letters := next((rest[:size] for size in (3, 2, 1) if rest[:size] in table), ""):
        plain, *soft = table[letters]
        is_soft = soft and next_letter == "i" and any(phone.endswith("'") for phone in step.phones)
        yield Syllable(tuple((soft[0] if is_soft else plain).split()), letters)
        rest = rest[len(letters) :]
