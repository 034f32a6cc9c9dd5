"""Runs the stages that turn English text into utterances."""

import re
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

from unitsel.errors import UnitselError
from unitsel.language import Hint, Skipped
from unitsel.utterance import PartOfSpeech, Pause, Tone, Utterance, Word
from unitsel_english.normalisation import SpokenWord, normalise
from unitsel_english.notation import parse_phones
from unitsel_english.pronouncer import Pronouncer
from unitsel_english.prosody import intone, pauses_by_punctuation
from unitsel_english.resources import function_words, members, phone_set, read_rows
from unitsel_english.syllables import syllabify
from unitsel_english.tokens import Token, sentences

# Unlike a title, quoted speech ends in a mark of its own.
_SPEECH = re.compile(r'(?<!\S)["“](?:[^"“”\n]|\n(?!\s*\n)){1,2000}(?<=[.,!?…—])["”]')


class EnglishFrontEnd:
    """Turns English text into utterances. Safe to share between threads."""

    rising_tones = (Tone.YES_NO_QUESTION,)
    falling_tones = (Tone.STATEMENT, Tone.WH_QUESTION, Tone.EXCLAMATION)
    chapter_words = ("chapter", "part", "book", "prologue", "epilogue", "preface")
    chapter_numerals = ()

    def __init__(self, lexicon: Path | None = None) -> None:
        if not (find_spec("gruut_lang_en") and find_spec("unicode_rbnf")):
            raise UnitselError('English needs the extra `english`: pip install ".[english]"')
        self.phone_set = phone_set()
        self._pronouncer = Pronouncer(lexicon)
        rows = read_rows("visible.tsv")
        self.visemes = {phone: int(viseme) for phone, viseme, _ in rows}
        self.spellings = {phone: letters.split() for phone, _, letters in rows}

    def add_lexicon(self, lexicon: Path) -> None:
        self._pronouncer.add_lexicon(lexicon)

    def lexicon_lines(self) -> list[str]:
        return self._pronouncer.lexicon_lines()

    def analyse(self, text: str, hints: Sequence[Hint] = ()) -> Iterator[Utterance]:
        """After the last sentence, one `UnitselWarning` names what could not be spoken."""
        yield from self.analyse_noting(text, hints, skipped := Skipped())
        skipped.warn()

    def analyse_noting(
        self, text: str, hints: Sequence[Hint], skipped: Skipped
    ) -> Iterator[Utterance]:
        for tokens in sentences(text, hints):
            words: list[Word] = []
            for token, spoken in zip(
                tokens, normalise(tokens, self._pronouncer.overrides), strict=True
            ):
                count = len(words)
                for place in range(len(spoken)):
                    words += self._word(token, spoken, place, words[-1].spoken if words else "")
                if len(words) == count:
                    skipped.add(token.text)
            if words:
                yield intone(words, pauses_by_punctuation(words))

    def rephrase(self, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
        return intone(utterance.words, pauses)

    def direct_speech(self, text: str) -> Iterator[tuple[int, int]]:
        return (found.span() for found in _SPEECH.finditer(text))

    def variants(self, word: Word) -> Iterator[tuple[tuple[str, ...], ...]]:
        for sounds in self._pronouncer.alternatives(word.spoken):
            if len(syllables := syllabify("", sounds)) == len(word.syllables):
                yield tuple(syllable.phones for syllable in syllables)

    def _word(
        self, token: Token, spoken: Sequence[SpokenWord], place: int, previous: str
    ) -> list[Word]:
        text, is_letter = spoken[place]
        role = "letter" if is_letter else "VB" if previous in members("before-verb") else ""
        role = role or ("VBD" if previous in members("before-past") else "")
        is_function = text in function_words() and not is_letter
        if token.hint and token.hint.kind == "phones":
            is_function, sounds = False, parse_phones(token.hint.value)
            citation = syllabify(text, sounds) if sounds else ()
        else:
            citation = self._pronouncer.pronounce(text, role)
        word = Word(
            text,
            token.span,
            citation,
            citation,
            function_words()[text] if is_function else _guess_class(text, token, role),
            not is_function,
            token.text[:1].isupper(),
            token.before if place == 0 else "",
            token.after if place == len(spoken) - 1 else "",
        )
        return [word] if citation else []


def _guess_class(word: str, token: Token, role: str) -> PartOfSpeech:
    if token.text[:1].isdigit():
        return PartOfSpeech.NUM
    tags = (tag for tag, endings in read_rows("suffixes.tsv") if word.endswith((*endings.split(),)))
    return PartOfSpeech[next(tags, "VERB" if role == "VB" else "NOUN")]
