"""Teaching modes: a sentence word by word, syllable by syllable, sound by sound, or spelt."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from unitsel.language import (
    FrontEnd,
    Hint,
    SchoolSounds,
    SoundingOut,
    optional_part,
    rephrase,
    required_part,
)
from unitsel.synthesis.script import Cue, Line
from unitsel.utterance import Accent, PartOfSpeech, Pause, Phrase, Stress, Syllable, Utterance, Word

MODES = ("normal", "words", "syllables", "sounds", "school-sounds", "letters")
# Seconds of silence at rate 1.
_BETWEEN_PIECES, _BETWEEN_WHOLE_WORDS, _BETWEEN_SPLIT_WORDS, _BETWEEN_SENTENCES = 0.3, 0.4, 0.8, 1.2
_CAREFUL_RATE = 0.9
_HELD_SECONDS = {"vowel": 0.26, "nasal": 0.24, "fricative": 0.24, "liquid": 0.14}
_LONE_VOWEL_SECONDS = 0.17
_SCHWA, _SCHWA_SECONDS = "@", 0.06

Piece = tuple[Sequence[Word], tuple[float, ...]]  # words, and the durations of the first's phones


@dataclass(frozen=True)
class Teacher:
    """Breaks the lines of `text` into the pieces of one of MODES, each said alone."""

    front_end: FrontEnd
    text: str
    mode: str

    def __post_init__(self) -> None:
        if self.mode == "sounds":
            required_part(self.front_end, SoundingOut, "the mode `sounds`")
        if self.mode == "school-sounds":
            required_part(self.front_end, SchoolSounds, "the mode `school-sounds`")

    def break_down(self, lines: Iterable[Line]) -> Iterator[Line]:
        """A line for each piece, with the silence before it in its first cue."""
        gap = 0.0
        for line in lines:
            if line.utterance is None:
                yield line
                continue
            pairs = zip(line.utterance.words, line.cues, strict=True)
            tokens = [list(token) for _, token in groupby(pairs, lambda pair: pair[0].span)]
            for token in tokens:
                cue = token[0][1]
                pieces = list(self._pieces([word for word, _ in token]))
                for piece in pieces:
                    words, durations = piece[0], piece[1] or self._vowel_length(piece[0])
                    silence = gap / cue.rate if cue.silence is None and gap else cue.silence
                    own = Cue(cue.rate * _CAREFUL_RATE, cue.pitch, cue.gain)
                    first = own._replace(
                        silence=silence, durations=durations, bookmarks=cue.bookmarks
                    )
                    is_last = piece is pieces[-1]
                    cues = [first, *[own] * (len(words) - 1)]
                    yield Line(_alone(words), cues, is_last and token is tokens[-1], not is_last)
                    cue, gap = cue._replace(silence=None, bookmarks=()), _BETWEEN_PIECES
                gap = _BETWEEN_WHOLE_WORDS if self.mode == "words" else _BETWEEN_SPLIT_WORDS
            gap = _BETWEEN_SENTENCES

    def _pieces(self, token: list[Word]) -> Iterator[Piece]:
        if self.mode == "letters" and (names := list(self._spell(token[0]))):
            yield from names
            return
        if self.mode == "words" and self._has_vowel(token[-1].citation[0]):
            bare = [replace(word, punctuation="", prepunctuation="") for word in token]
            pauses = [Pause.NONE] * len(bare)
            yield rephrase(self.front_end, Utterance((Phrase(tuple(bare)),)), pauses).words, ()
            return
        sounding = optional_part(self.front_end, SoundingOut)
        school = optional_part(self.front_end, SchoolSounds)
        for word in token:
            if school and self.mode == "school-sounds":
                yield from (self._sound(word, sound) for sound in school.school_sounds(word))
            elif sounding and (self.mode == "sounds" or not self._has_vowel(word.citation[0])):
                yield from (self._sound(word, sound) for sound in sounding.sounds(word))
            else:
                yield from (([_said_as(word, syllable)], ()) for syllable in word.citation)

    def _has_vowel(self, syllable: Syllable) -> bool:
        return any(self.front_end.phone_set[phone].is_vowel for phone in syllable.phones)

    def _vowel_length(self, words: Sequence[Word]) -> tuple[float, ...]:
        """A syllable said alone gets a full vowel, whatever units are found for it."""
        if len(words) > 1 or len(words[0].syllables) > 1:
            return ()
        phones = [self.front_end.phone_set[phone] for phone in words[0].phones]
        seconds = _LONE_VOWEL_SECONDS if len(phones) > 1 else _HELD_SECONDS["vowel"]
        return tuple(seconds * phone.is_vowel for phone in phones)

    def _sound(self, word: Word, sound: Syllable) -> Piece:
        """A sound that can be held is held. Other consonants need a brief release."""
        phones = [self.front_end.phone_set[phone] for phone in sound.phones]
        durations = [_HELD_SECONDS.get(phone.manner, 0.0) / len(phones) for phone in phones]
        is_released = len(phones) == 1 and _SCHWA in self.front_end.phone_set
        if len(phones) == 2 and phones[1].manner == "glide" and not phones[0].is_vowel:
            sound = replace(sound, phones=(*sound.phones, _SCHWA))  # a softened consonant
            durations.append(_SCHWA_SECONDS)
        elif is_released and phones[0].voiced and phones[0].manner not in ("vowel", "nasal"):
            sound = replace(sound, phones=(*sound.phones, _SCHWA))
            durations.append(_SCHWA_SECONDS)
        elif is_released and phones[0].manner == "stop":  # a burst alone is too faint
            sound = replace(sound, phones=(*sound.phones, _SCHWA))
            durations.append(_SCHWA_SECONDS / 2)
        return [_said_as(word, sound)], tuple(durations)

    def _spell(self, word: Word) -> Iterator[Piece]:
        written = unicodedata.normalize("NFC", self.text[word.span[0] : word.span[1]])
        for letter in filter(str.isalnum, written):
            spelt = self.front_end.analyse(letter, [Hint((0, 1), "say-as", "characters")])
            names = [name for utterance in spelt for name in utterance.words]
            for i, name in enumerate(names):
                syllables = tuple(
                    replace(syllable, letters="" if i or j else letter.lower())
                    for j, syllable in enumerate(name.syllables)
                )
                names[i] = replace(name, span=word.span, syllables=syllables)
            if names:
                yield names, ()


def _said_as(word: Word, syllable: Syllable) -> Word:
    said = (replace(syllable, stress=Stress.PRIMARY, accent=Accent.NUCLEAR_FALL),)
    return Word(syllable.letters, word.span, said, said, PartOfSpeech.NOUN, is_capitalized=True)


def _alone(words: Sequence[Word]) -> Utterance:
    """The words as a statement of their own, which is how a corpus has its isolated words."""
    last = replace(words[-1], punctuation=".", pause=Pause.HEAVY)
    return Utterance((Phrase((*words[:-1], last)),))
