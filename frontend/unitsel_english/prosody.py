"""Pauses, phrases, accents and tones, from punctuation and content words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from unitsel.utterance import Accent, Pause, Phrase, Stress, Syllable, Tone, Utterance, Word
from unitsel_english.pronouncer import weak_forms
from unitsel_english.resources import members, phone_set
from unitsel_english.syllables import syllabify

_PHRASE_MARK = re.compile(r"[,;:!?…()—–]|-|\.\.")
_LONG_PHRASE, _LONGEST_PHRASE = 16, 30  # words; a long one ends before a function word


def pauses_by_punctuation(words: Sequence[Word]) -> list[Pause]:
    pauses, length = [], 0
    for word, following in pairwise(words):
        length += 1
        is_due = length >= (
            _LONG_PHRASE if word.is_content > following.is_content else _LONGEST_PHRASE
        )
        is_break = is_due or _ends_phrase(word, following)
        pauses.append(Pause.MEDIUM if is_break else Pause.NONE)
        length *= not is_break
    return [*pauses, Pause.HEAVY]


def intone(words: Sequence[Word], pauses: Sequence[Pause]) -> Utterance:
    """Only the words' citation forms are read, so they may have been intoned before."""
    pauses, phrases, start = [*pauses[:-1], Pause.HEAVY], [], 0
    for end, word in enumerate(words, 1):
        if pauses[end - 1] >= Pause.MEDIUM or _ends_phrase(word, words[end]):
            tone = _tone(words[start:end], words[0], end == len(words))
            phrases.append(Phrase(tuple(_say(words[start:end], pauses[start:end], tone)), tone))
            start = end
    return Utterance(tuple(phrases))


def _ends_phrase(word: Word, following: Word) -> bool:
    return bool(_PHRASE_MARK.search(word.punctuation + following.prepunctuation))


def _tone(phrase: Sequence[Word], opening: Word, is_last: bool) -> Tone:
    marks = phrase[-1].punctuation
    if "?" in marks:
        asks = not members("question-words").isdisjoint((phrase[0].spoken, opening.spoken))
        return Tone.WH_QUESTION if asks else Tone.YES_NO_QUESTION
    if "!" in marks:
        return Tone.EXCLAMATION
    if "…" in marks or "..." in marks:
        return Tone.TRAILING
    return Tone.STATEMENT if is_last or ";" in marks else Tone.CONTINUATION


def _say(words: Sequence[Word], pauses: Sequence[Pause], tone: Tone) -> Iterator[Word]:
    last = len(words) - 1
    nucleus = max((place for place, word in enumerate(words) if word.is_content), default=last)
    for place, (word, pause) in enumerate(zip(words, pauses, strict=True)):
        syllables = word.citation
        if word.is_content or place == nucleus:
            rises = tone == Tone.YES_NO_QUESTION
            nuclear = Accent.NUCLEAR_RISE if rises else Accent.NUCLEAR_FALL
            accent = nuclear if place == nucleus else Accent.HIGH
            syllables = tuple(
                replace(s, accent=accent) if s.stress == Stress.PRIMARY else s for s in syllables
            )
        elif len(syllables) == 1:
            syllables = _weakened(word, None if place == last or pause else words[place + 1])
        yield replace(word, syllables=syllables, pause=Pause(pause))


def _weakened(word: Word, following: Word | None) -> tuple[Syllable, ...]:
    if forms := weak_forms().get(word.spoken):
        if following is None:
            return (replace(word.citation[0], stress=Stress.SECONDARY),)
        before_vowel = phone_set()[following.citation[0].phones[0]].is_vowel
        return syllabify(word.spoken, forms[before_vowel and word.spoken in members("linking")])
    return (replace(word.citation[0], stress=Stress.NONE),)
