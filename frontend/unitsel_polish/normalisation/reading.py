"""What a normalisation rule sees and what it returns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from unitsel.utterance import PartOfSpeech
from unitsel_polish.text import Token


@dataclass(frozen=True, slots=True)
class SpokenWord:
    """A lower-case word, with the span and the punctuation of the token it came from."""

    text: str
    span: tuple[int, int]
    part_of_speech: PartOfSpeech | None = None  # set where the rule knows it
    is_capitalized: bool = False
    prepunctuation: str = ""
    punctuation: str = ""


@dataclass(frozen=True, slots=True)
class Reading:
    """The words for `length` tokens in a row."""

    words: Sequence[SpokenWord]
    length: int = 1


# A rule sees the whole sentence and reads from the token at an index, or declines.
Rule = Callable[[Sequence[Token], int], Reading | None]


def say(
    token: Token, words: Iterable[str], part_of_speech: PartOfSpeech | None = None
) -> list[SpokenWord]:
    capitalized = token.text[0].isupper()
    return [
        SpokenWord(
            word, token.span, part_of_speech, capitalized, token.prepunctuation, token.punctuation
        )
        for word in words
    ]
