"""Teaching modes: word by word, syllable by syllable, sound by sound, spelt, or blended."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from unitsel.language import (
    Hint,
    SchoolSounds,
    SoundingOut,
    optional_part,
    rephrase,
)
from unitsel.synthesis.passage import Direction, Passage
from unitsel.synthesis.pauses import PAUSE_SECONDS, Boundary
from unitsel.synthesis.script import Cue, Line
from unitsel.utterance import Accent, PartOfSpeech, Pause, Phrase, Stress, Syllable, Utterance, Word

# Seconds of silence at rate 1.
_BETWEEN_PIECES, _BETWEEN_WHOLE_WORDS, _BETWEEN_SPLIT_WORDS, _BETWEEN_SENTENCES = 0.3, 0.4, 0.8, 1.2
_BETWEEN_STAGES = 0.6  # of blending
_CAREFUL_RATE = 0.9
_HELD_SECONDS = {"vowel": 0.28, "nasal": 0.36, "fricative": 0.36, "liquid": 0.32, "glide": 0.26}
_RELEASED_SHARE = 0.55  # of that, for a sound that a vowel follows
_BLENDED_SECONDS = {"vowel": 0.32, "nasal": 0.28, "fricative": 0.28, "liquid": 0.16, "glide": 0.16}
_LONE_VOWEL_SECONDS, _OPEN_VOWEL_SECONDS, _CLOSED_VOWEL_SECONDS = 0.3, 0.23, 0.17
_SCHWA, _SCHWA_SECONDS = "@", 0.06
_WHOLE, _SOUNDED = ("normal", "words"), ("sounds", "blend")  # modes


class Piece(NamedTuple):
    """What is said in one go."""

    words: Sequence[Word]
    durations: tuple[float, ...] = ()  # of the first word's phones
    gap: float = _BETWEEN_PIECES  # before it, inside a token


class Teacher:
    """Breaks the lines of a passage into the pieces of each word's mode, each said alone."""

    def __init__(self, direction: Direction, passage: Passage) -> None:
        self.front_end, self.text = direction.narrator.front_end, passage.document.text
        self._direction, self._passage = direction, passage

    def break_down(self, lines: Iterable[Line]) -> Iterator[Line]:
        """A line for each piece, with the silence before it in its first cue."""
        passage, options = self._passage, self._direction.options
        is_taught = (passage.document.style_at(0).mode or options.mode) != "normal"
        follows_pieces = is_taught and (0, Boundary.CHAPTER) not in passage.boundaries
        gap = _BETWEEN_SENTENCES if follows_pieces else PAUSE_SECONDS[Pause.HEAVY]
        gap, pauses = 0.0 if passage.is_first else gap * options.pauses, options.pauses
        for line in lines:
            if line.utterance is None or all(cue.mode == "normal" for cue in line.cues):
                yield line
                gap = PAUSE_SECONDS[Pause.HEAVY] * pauses
                continue
            pairs = zip(line.utterance.words, line.cues, strict=True)
            parts = [
                [*own] for _, own in groupby(pairs, lambda p: p[1].mode == "normal" or p[0].span)
            ]
            gap = max(gap, line.cues[0].pause or 0)
            for part, following in zip(parts, [*parts[1:], None], strict=True):
                words, cues = [word for word, _ in part], [cue for _, cue in part]
                if cues[0].mode == "normal":
                    yield self._fluent(words, cues, gap, following is None)
                else:
                    yield from self._lines(words, cues[0], gap, following is None)
                is_split = following and {cues[0].mode, following[0][1].mode}.isdisjoint(_WHOLE)
                gap = _BETWEEN_SPLIT_WORDS if is_split else _BETWEEN_WHOLE_WORDS
            gap = _BETWEEN_SENTENCES * pauses

    def _fluent(self, words: list[Word], cues: list[Cue], gap: float, is_last: bool) -> Line:
        """The ordinary words between those that markup breaks down."""
        if not is_last and not words[-1].punctuation:
            words[-1] = replace(words[-1], punctuation=",")
        whole = Utterance((Phrase(tuple(words)),))
        utterance = rephrase(self.front_end, whole, [word.pause for word in words])
        return Line(utterance, [_after(gap, cues[0]), *cues[1:]], is_last)

    def _lines(self, token: list[Word], cue: Cue, gap: float, is_last: bool) -> Iterator[Line]:
        pieces = list(self._pieces(token, cue))
        own = Cue(cue.rate * _CAREFUL_RATE, cue.pitch, cue.gain, voice=cue.voice)
        for number, piece in enumerate(pieces, 1):
            timed = _after(gap, cue) if number == 1 else _after(piece.gap, Cue(cue.rate))
            durations = piece.durations or self._vowel_length(piece.words)
            first = own._replace(
                silence=timed.silence,
                durations=durations,
                bookmarks=timed.bookmarks,
                is_lone_syllable=not piece.durations and self._is_open_syllable(piece.words),
            )
            cues, goes_on = [first, *[own] * (len(piece.words) - 1)], number < len(pieces)
            yield Line(_alone(piece.words), cues, is_last and not goes_on, goes_on)

    def _pieces(self, token: list[Word], cue: Cue) -> Iterator[Piece]:
        if cue.mode == "letters" and (names := list(self._spell(token[0]))):
            yield from names
        elif cue.mode == "words" and self._has_vowel(token[-1].citation[0]):
            yield self._whole(token)
        else:
            for word in token:
                yield from self._word_pieces(word, cue)

    def _word_pieces(self, word: Word, cue: Cue) -> Iterator[Piece]:
        sounding = optional_part(self.front_end, SoundingOut)
        school = optional_part(self.front_end, SchoolSounds)
        if school and cue.mode == "school-sounds":
            sounds = school.school_sounds(word)
        elif sounding and (cue.mode in _SOUNDED or not self._has_vowel(word.citation[0])):
            sounds = sounding.sounds(word)
        else:
            held = word.durations if len(word.citation) == 1 else ()
            yield from (Piece([_said_as(word, syllable)], held) for syllable in word.citation)
            return
        for sound in sounds:
            piece = self._sound(word, sound, cue.voice)
            is_held = len(sounds) == 1 and word.durations
            yield piece._replace(durations=word.durations) if is_held else piece
        if cue.mode == "blend" and len(sounds) > 1:
            whole = self._whole([word])._replace(gap=_BETWEEN_STAGES)
            manners = [self.front_end.phone_set[phone].manner for phone in whole.words[0].phones]
            yield whole._replace(durations=tuple(_BLENDED_SECONDS.get(m, 0.0) for m in manners))
            yield whole

    def _whole(self, token: list[Word]) -> Piece:
        bare = [replace(word, punctuation="", prepunctuation="") for word in token]
        pauses = [word.pause if word.punctuation == "…" else Pause.NONE for word in token]
        utterance = rephrase(self.front_end, Utterance((Phrase(tuple(bare)),)), pauses)
        return Piece(utterance.words, token[0].durations)

    def _has_vowel(self, syllable: Syllable) -> bool:
        return any(self.front_end.phone_set[phone].is_vowel for phone in syllable.phones)

    def _is_open_syllable(self, words: Sequence[Word]) -> bool:
        *onset, last = words[0].phones
        is_one = len(words) == len(words[0].syllables) == 1
        return is_one and bool(onset) and self.front_end.phone_set[last].is_vowel

    def _vowel_length(self, words: Sequence[Word]) -> tuple[float, ...]:
        """A syllable said alone gets a full vowel, whatever units are found for it."""
        if len(words) > 1 or len(words[0].syllables) > 1:
            return ()
        phones = [self.front_end.phone_set[phone] for phone in words[0].phones]
        seconds = _LONE_VOWEL_SECONDS if phones[-1].is_vowel else _CLOSED_VOWEL_SECONDS
        seconds = _OPEN_VOWEL_SECONDS if self._is_open_syllable(words) else seconds
        return tuple(_SCHWA_SECONDS if p.symbol == _SCHWA else seconds * p.is_vowel for p in phones)

    def _sound(self, word: Word, sound: Syllable, voice: str) -> Piece:
        """A sound that can be held is held. Other consonants need a brief release."""
        phones = [self.front_end.phone_set[phone] for phone in sound.phones]
        first, release = phones[0], 0.0
        durations = [_HELD_SECONDS.get(phone.manner, 0.0) / len(phones) for phone in phones]
        if len(phones) == 2 and phones[1].manner == "glide" and not first.is_vowel:
            release = _SCHWA_SECONDS  # a softened consonant
        elif len(phones) == 1 and first.voiced and first.manner not in ("vowel", "nasal"):
            # Speech has no such sound before a pause, so only a recording of it alone will do.
            renderer = self._direction.cast[voice].engine.renderer
            is_held = durations[0] and renderer.as_recorded(_alone([_said_as(word, sound)]))
            release = 0.0 if is_held else _SCHWA_SECONDS
        elif len(phones) == 1 and first.manner == "stop":
            release = _SCHWA_SECONDS / 2  # a burst alone is too faint
        if release and _SCHWA in self.front_end.phone_set:
            sound = replace(sound, phones=(*sound.phones, _SCHWA))
            durations = [*(_RELEASED_SHARE * seconds for seconds in durations), release]
        return Piece([_said_as(word, sound)], tuple(durations))

    def _spell(self, word: Word) -> Iterator[Piece]:
        written = unicodedata.normalize("NFC", self.text[word.span[0] : word.span[1]])
        for letter in filter(_is_visible, written):
            spelt = self.front_end.analyse(letter, [Hint((0, 1), "say-as", "characters")])
            names = [name for utterance in spelt for name in utterance.words]
            for i, name in enumerate(names):
                syllables = tuple(
                    replace(syllable, letters="" if i or j else letter.lower())
                    for j, syllable in enumerate(name.syllables)
                )
                names[i] = replace(name, span=word.span, syllables=syllables)
            if names:
                yield Piece(names)


def _is_visible(character: str) -> bool:
    return unicodedata.category(character)[0] in "LNPS"


def _after(gap: float, cue: Cue) -> Cue:
    return cue._replace(silence=gap / cue.rate) if gap and cue.silence is None else cue


def _said_as(word: Word, syllable: Syllable) -> Word:
    said = (replace(syllable, stress=Stress.PRIMARY, accent=Accent.NUCLEAR_FALL),)
    return Word(syllable.letters, word.span, said, said, PartOfSpeech.NOUN, is_capitalized=True)


def _alone(words: Sequence[Word]) -> Utterance:
    """The words as a statement of their own, which is how a corpus has its isolated words."""
    last = replace(words[-1], punctuation=".", pause=Pause.HEAVY)
    return Utterance((Phrase((*words[:-1], last)),))
