"""The symbolic description of a sentence, shared by corpus and target.

Voices store the numbers of these enumerations: add members, never renumber them.
"""

from dataclasses import dataclass
from enum import IntEnum
from operator import attrgetter


class Stress(IntEnum):
    """A syllable's lexical stress, as it is said among its neighbours."""

    NONE = 0
    SECONDARY = 1
    PRIMARY = 2


STRESS_MARKS = {Stress.NONE: "", Stress.SECONDARY: "%", Stress.PRIMARY: '"'}


class Accent(IntEnum):
    """The pitch accent on a syllable, with its nearest ToBI label."""

    NONE = 0
    HIGH = 1  # H*, before the nucleus
    NUCLEAR_FALL = 2  # H+L*
    NUCLEAR_RISE = 3  # L*+H
    EMPHATIC = 4  # L+H*


class Tone(IntEnum):
    """How a phrase ends."""

    STATEMENT = 0
    CONTINUATION = 1
    YES_NO_QUESTION = 2
    WH_QUESTION = 3
    EXCLAMATION = 4
    TRAILING = 5  # it breaks off, level


class Pause(IntEnum):
    """The strength of the silence after a word."""

    NONE = 0
    LIGHT = 1  # between the words of a phrase
    MEDIUM = 2  # between phrases
    HEAVY = 3  # between sentences


class PartOfSpeech(IntEnum):
    """The Universal Dependencies tags."""

    X = 0
    NOUN = 1
    PROPN = 2
    VERB = 3
    AUX = 4
    ADJ = 5
    ADV = 6
    NUM = 7
    PRON = 8
    DET = 9
    ADP = 10
    CCONJ = 11
    SCONJ = 12
    PART = 13
    INTJ = 14
    SYM = 15


@dataclass(frozen=True, slots=True)
class Syllable:
    """Phones around one vowel. A word with no vowel has one syllable without a nucleus."""

    phones: tuple[str, ...]
    letters: str = ""  # a word's syllables spell out its `spoken`
    stress: Stress = Stress.NONE
    accent: Accent = Accent.NONE

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Sentences travel to workers, and the default way takes three times as long."""
        return Syllable, _syllable_fields(self)


@dataclass(frozen=True, slots=True)
class Word:
    """One spoken word. The words of one written token ("21") share its span."""

    spoken: str  # in lower case
    span: tuple[int, int]  # offsets into the text as given, without punctuation
    syllables: tuple[Syllable, ...]  # as said among its neighbours
    citation: tuple[Syllable, ...]  # as said alone
    part_of_speech: PartOfSpeech = PartOfSpeech.X
    is_content: bool = True
    is_capitalized: bool = False
    prepunctuation: str = ""
    punctuation: str = ""
    pause: Pause = Pause.NONE  # after the word
    durations: tuple[float, ...] = ()  # seconds for each phone where it is held, and else 0

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Word, _word_fields(self)

    @property
    def phones(self) -> tuple[str, ...]:
        return tuple([phone for syllable in self.syllables for phone in syllable.phones])

    @property
    def segment_count(self) -> int:
        """Its phones, and its pause if it has one."""
        return sum([len(syllable.phones) for syllable in self.syllables], self.pause > 0)


_syllable_fields, _word_fields = attrgetter(*Syllable.__slots__), attrgetter(*Word.__slots__)


@dataclass(frozen=True, slots=True)
class Phrase:
    """Words under one intonation contour. A speaker may run two phrases together."""

    words: tuple[Word, ...]
    tone: Tone = Tone.STATEMENT


@dataclass(frozen=True, slots=True)
class Utterance:
    """One sentence. It has at least one word, and its last word has a heavy pause."""

    phrases: tuple[Phrase, ...]

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for phrase in self.phrases for word in phrase.words)
