"""What the stages work on before a word is final."""

from dataclasses import dataclass
from functools import lru_cache

from unitsel.utterance import PartOfSpeech, Pause, Syllable, Word

# A language has few syllables, and sharing them is faster than making each anew.
shared_syllable = lru_cache(maxsize=16_384)(Syllable)


@dataclass(slots=True)
class WordDraft:
    """A `Word` whose pause and syllables may still change. A frozen one is slow to copy."""

    spoken: str
    span: tuple[int, int]
    syllables: tuple[Syllable, ...]
    citation: tuple[Syllable, ...]
    part_of_speech: PartOfSpeech = PartOfSpeech.X
    is_content: bool = True
    is_capitalized: bool = False
    prepunctuation: str = ""
    punctuation: str = ""
    pause: Pause = Pause.NONE
    durations: tuple[float, ...] = ()

    @classmethod
    def reopen(cls, word: Word, pause: Pause) -> "WordDraft":
        """The word as said alone, with a new pause after it."""
        return cls(
            word.spoken,
            word.span,
            word.citation,
            word.citation,
            word.part_of_speech,
            word.is_content,
            word.is_capitalized,
            word.prepunctuation,
            word.punctuation,
            pause,
            word.durations,
        )

    def finish(self) -> Word:
        return Word(
            self.spoken,
            self.span,
            self.syllables,
            self.citation,
            self.part_of_speech,
            self.is_content,
            self.is_capitalized,
            self.prepunctuation,
            self.punctuation,
            self.pause,
            self.durations,
        )
