"""Gives each word of a text a verdict on how it was read."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Literal, Protocol

import numpy as np

from unitsel.errors import NothingToSay, TextError, UnitselError
from unitsel.formats.audio import probe_audio, read_audio
from unitsel.hearing.comparison import Match, Token, match, tokens_of
from unitsel.hearing.recogniser import Piece, Recogniser, Window, load_recogniser
from unitsel.hearing.signal import levels, standardised, trimmed
from unitsel.language import DEFAULT_LANGUAGE, FrontEnd, load_front_end
from unitsel.runtime.arrays import Floats

Verdict = Literal["right", "misread", "skipped", "unsure"]
LONGEST_TEXT, LONGEST_SECONDS = 20_000, 1800
# The recogniser's probability for the least likely token of the word that should have been read.
_LIKELY, _UNLIKELY, _RULED_OUT = 0.1, 1e-3, 1e-4
_FAR, _UNRELATED = 0.4, 0.7  # edits for each phone, from which a heard word is another word
_SURE = 0.6  # its probability for a word that is near, but not the same

_front_end = cache(load_front_end)


class HasSamples(Protocol):
    samples: Floats
    sample_rate: int


@dataclass
class CheckedWord:
    """A written word. Times are seconds, and None if nothing was heard for it."""

    text: str
    text_start: int
    text_end: int
    start: float | None
    end: float | None
    heard: str
    verdict: Verdict


@dataclass
class AddedWord:
    """One that the text lacks. It was said before the word at the offset `text_start`."""

    heard: str
    text_start: int
    start: float
    end: float
    is_repeat: bool


@dataclass
class Reading:
    words: list[CheckedWord]
    added: list[AddedWord]
    heard: str  # the whole transcript
    words_per_minute: float  # right ones, from the first sound of speech to the last

    @property
    def is_right(self) -> bool:
        """Whether no fault is certain, and at least half of the words are certainly right."""
        verdicts = [word.verdict for word in self.words]
        is_faulty = "misread" in verdicts or "skipped" in verdicts or self.added
        return not is_faulty and 2 * verdicts.count("right") >= len(verdicts)


def check_reading(
    audio: "str | os.PathLike[str] | tuple[Floats, int] | HasSamples",
    text: str,
    *,
    language: str = DEFAULT_LANGUAGE,
    lexicon: str | os.PathLike[str] | None = None,
    literal: bool = False,
    model: str | os.PathLike[str] | None = None,
) -> Reading:
    """Compare a recording with the text that was to be read.

    `audio` is a file, a `Speech`, or mono samples with their rate. `model` is a Whisper's name on
    Hugging Face or its folder. With `literal`, the text may have pseudo-words.
    """
    front_end = load_front_end(language, Path(lexicon)) if lexicon else _front_end(language)
    checker = Checker(front_end, language, text, literal)
    samples, sample_rate = _samples(audio)
    _check_length(len(samples) / sample_rate)
    return checker.check(samples, sample_rate, load_recogniser(model))


def _check_length(seconds: float) -> None:
    if seconds > LONGEST_SECONDS:
        raise UnitselError(f"a reading may last {LONGEST_SECONDS // 60} minutes: cut it into parts")


def _samples(audio: object) -> tuple[Floats, int]:
    if isinstance(audio, str | os.PathLike):
        if header := probe_audio(Path(audio)):
            _check_length(header[1])
        return read_audio(Path(audio))
    pair = (
        audio
        if isinstance(audio, tuple)
        else [getattr(audio, n, 0) for n in ("samples", "sample_rate")]
    )
    samples, sample_rate = np.asarray(pair[0]), int(pair[-1])
    if samples.ndim not in (1, 2) or not 1000 <= sample_rate <= 10**6:
        raise UnitselError("audio must be a file, a Speech, or a pair of samples and their rate")
    return samples.mean(axis=1) if samples.ndim == 2 else samples, sample_rate


class Checker:
    """Checks readings of one text."""

    def __init__(
        self, front_end: FrontEnd, language: str, text: str, is_literal: bool = False
    ) -> None:
        if len(text) > LONGEST_TEXT:
            raise TextError(f"a text to check may have {LONGEST_TEXT:,} characters")
        self._front_end, self._language, self._text = front_end, language, text
        self._is_literal = is_literal
        self._wanted = tokens_of(text, front_end, is_literal)
        if not self._wanted:
            raise NothingToSay("the text has no words to check")

    def check(self, samples: Floats, sample_rate: int, recogniser: Recogniser) -> Reading:
        samples = standardised(samples, sample_rate)
        return self.judge(list(recogniser.listen(samples, self._language)), recogniser)

    def judge(self, windows: Sequence[Window], recogniser: Recogniser) -> Reading:
        heard = self._heard_words(windows)
        matches, added = match(self._wanted, [word.token for word in heard], self._front_end)
        chances = self._chances(windows, heard, matches, recogniser)
        words = []
        for token, own, chance in zip(self._wanted, matches, chances, strict=True):
            said = [heard[place] for place in own.heard]
            verdict = _verdict(token, own, said, chance)
            if any(window.is_garbled for window in windows) and (not said or said[0].is_garbled):
                verdict = "unsure"
            said = [] if verdict == "skipped" else said
            start, end = (said[0].start, said[-1].end) if said else (None, None)
            written, transcript = self._text[slice(*token.span)], " ".join(w.text for w in said)
            words.append(CheckedWord(written, *token.span, start, end, transcript, verdict))
        if added:
            self._hear_again(windows, heard, matches, recogniser)
        extra = [
            self._added(heard[place], before) for place, before in added if heard[place].is_certain
        ]
        minutes = (heard[-1].end - heard[0].start) / 60 if heard else 0
        right = sum(word.verdict == "right" for word in words)
        transcript = " ".join(window.text for window in windows if window.text)
        return Reading(words, extra, transcript, round(right / minutes, 1) if minutes > 0 else 0.0)

    def _heard_words(self, windows: Sequence[Window]) -> list["_Heard"]:
        """One that is written as a word of the text has that word's phones: "2" may be "dwóch"."""
        all_levels = levels(np.concatenate([window.samples for window in windows]))
        written: dict[str, set[tuple[str, ...]]] = {}
        for token in self._wanted:
            written.setdefault(self._text[slice(*token.span)].lower(), set()).add(token.phones)
        words = []
        for number, window in enumerate(windows):
            for token in tokens_of(window.text, self._front_end, self._is_literal):
                text, pieces = window.text[slice(*token.span)], _within(window.pieces, *token.span)
                if token.phones not in (readings := written.get(text.lower(), {token.phones})):
                    token = token._replace(phones=min(readings))
                if pieces:
                    start, end = trimmed(pieces[0].start, pieces[-1].end, all_levels)
                    chance = min(piece.probability for piece in pieces)
                    words.append(_Heard(text, token, start, end, chance, number, window.is_garbled))
        return words

    def _chances(
        self,
        windows: Sequence[Window],
        heard: Sequence["_Heard"],
        matches: Sequence[Match],
        recogniser: Recogniser,
    ) -> list[float]:
        """How likely the recogniser finds each word of the text, once it is told the text."""
        numbers = np.maximum.accumulate(
            [heard[m.heard[0]].window if m.heard else 0 for m in matches]
        )
        chances = [0.0] * len(matches)
        for number in {numbers[place] for place, own in enumerate(matches) if own.edits}:
            places = np.flatnonzero(numbers == number)
            zero, end = self._wanted[places[0]].span[0], self._wanted[places[-1]].span[1]
            pieces = recogniser.fit(windows[number], self._text[zero:end], self._language)
            for place in places:
                span = (at - zero for at in self._wanted[place].span)
                chances[place] = _least_chance(pieces, *span)
        return chances

    def _hear_again(
        self,
        windows: Sequence[Window],
        heard: Sequence["_Heard"],
        matches: Sequence[Match],
        recogniser: Recogniser,
    ) -> None:
        """Give each added word its chance among the others as the text writes them.

        Having written "7" for "siódmego", the recogniser may make a word of the ending.
        """
        spellings = {place: "" for own in matches for place in own.heard}
        for token, own in zip(self._wanted, matches, strict=True):
            if own.heard:
                spellings[own.heard[0]] += self._text[slice(*token.span)]
        for number, group in groupby(enumerate(heard), lambda pair: pair[1].window):
            told, doubted = _respelt(windows[number].text, group, spellings)
            pieces = recogniser.fit(windows[number], told, self._language) if doubted else []
            for word, start, end in doubted:
                word.chance = _least_chance(pieces, start, end)

    def _added(self, word: "_Heard", before: int) -> AddedWord:
        near = self._wanted[max(0, before - 8) : before + 8]
        is_repeat = any(token.phones == word.token.phones for token in near)
        at = (
            self._wanted[before].span[0] if before < len(self._wanted) else self._wanted[-1].span[1]
        )
        return AddedWord(word.text, at, word.start, word.end, is_repeat)


@dataclass
class _Heard:
    text: str
    token: Token
    start: float
    end: float
    chance: float
    window: int
    is_garbled: bool

    @property
    def is_certain(self) -> bool:
        return not self.is_garbled and len(self.token.phones) > 1 and self.chance > _LIKELY


def _respelt(
    transcript: str, words: Iterable[tuple[int, _Heard]], spellings: Mapping[int, str]
) -> tuple[str, list[tuple[_Heard, int, int]]]:
    """The transcript with these spellings, and each other word after a change, with its span.

    A doubled word's span holds both copies, since either may be the one that was made up.
    """
    told, end, doubted = "", 0, []
    for _, copies in groupby(words, lambda pair: pair[1].token.phones):
        start, extra = len(told), []
        for place, word in copies:
            told += transcript[end : word.token.span[0]] + spellings.get(place, word.text)
            end = word.token.span[1]
            if place not in spellings and told.lower() != transcript[:end].lower():
                extra.append(word)
        doubted += [(word, start, len(told)) for word in extra]
    return told, doubted


def _within(pieces: Sequence[Piece], start: int, end: int) -> list[Piece]:
    return [piece for piece in pieces if piece.text_start < end and piece.text_end > start]


def _least_chance(pieces: Sequence[Piece], start: int, end: int) -> float:
    return min((piece.probability for piece in _within(pieces, start, end)), default=0.0)


def _verdict(token: Token, own: Match, said: Sequence[_Heard], chance: float) -> Verdict:
    """A fault is named only if another thing was heard, and the right word would not fit."""
    if not own.edits:
        return "right"
    is_far = own.edits >= max(2, _FAR * len(token.phones))
    is_lost = own.lost > 0.6 * len(token.phones)
    if chance > _LIKELY:
        return "unsure" if is_far or is_lost else "right"
    if is_lost:
        return "skipped" if chance < _UNLIKELY * (10 if len(token.phones) > 2 else 1) else "unsure"
    # Digits do not show a numeral's case, so they can only be another word altogether.
    is_number = any(character.isdigit() for word in said for character in word.text)
    is_number = is_number and own.edits < _UNRELATED * len(token.phones)
    is_sure = min(word.chance for word in said) > _SURE
    if chance > _UNLIKELY or is_number:
        return "unsure"
    return "misread" if chance < _RULED_OUT or is_sure else "unsure"
