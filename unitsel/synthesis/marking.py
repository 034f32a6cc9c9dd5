"""Ties the times of phones to the written text."""

import unicodedata
from collections.abc import Sequence

from unitsel.synthesis.speech import PhoneMark, SyllableMark, WordMark
from unitsel.utterance import Word


def mark_words(
    words: Sequence[Word], times: Sequence[float], marks: list[WordMark], text: str, voice: str = ""
) -> None:
    """Add to `marks`. `times` bound a silence, then each word's phones and its pause, if any.

    The words of one token, and the pieces of one word, grow the same mark.
    """
    phone = 1
    for word in words:
        start, end = word.span
        if marks and (marks[-1].text_start, marks[-1].text_end) == word.span:
            marks[-1].spoken += " " + word.spoken
        else:
            marks.append(
                WordMark(text[start:end], start, end, times[phone], 0.0, [], word.spoken, voice)
            )
        for syllable in word.syllables:
            phones = [
                PhoneMark(symbol, times[i], times[i + 1])
                for i, symbol in enumerate(syllable.phones, phone)
            ]
            if marks[-1].syllables and not syllable.letters:  # the rest of a letter's name
                marks[-1].syllables[-1].phones += phones
                marks[-1].syllables[-1].end = phones[-1].end
            else:
                marks[-1].syllables.append(
                    SyllableMark(syllable.letters, start, end, times[phone], phones[-1].end, phones)
                )
            phone += len(phones)
        marks[-1].end = times[phone]
        phone += bool(word.pause)


def place_syllables(word: WordMark) -> None:
    """Narrow each syllable's span to its own letters, if the word is said as it is written."""
    spans, at, written = [], 0, word.text
    if written.lower() == word.spoken and len(written) == len(word.spoken):
        for syllable in word.syllables:
            spans.append((at, at := at + len(syllable.text)))
    else:
        signs = [s.text for s in word.syllables if len(s.text) == 1]  # as spelling names them
        letters = written_letters(written, signs)
        for syllable in word.syllables:
            wanted = [letter for letter, *_ in written_letters(syllable.text, signs)]
            at *= at < len(letters)  # blending goes through a word three times
            found = letters[at : at + len(wanted)]
            if not wanted or [letter for letter, *_ in found] != wanted:
                return
            spans.append((found[0][1], found[-1][2]))
            at += len(wanted)
        if at != len(letters):
            return
    for syllable, (start, end) in zip(word.syllables, spans, strict=True):
        syllable.text = written[start:end]
        syllable.text_start, syllable.text_end = word.text_start + start, word.text_start + end


def written_letters(written: str, signs: Sequence[str] = ()) -> list[tuple[str, int, int]]:
    """Each letter or digit in lower case, with the span that includes its combining marks."""
    letters: list[tuple[str, int, int]] = []
    for at, character in enumerate(written):
        if letters and unicodedata.combining(character):
            letter, start, _ = letters[-1]
            letters[-1] = (unicodedata.normalize("NFC", letter + character), start, at + 1)
        elif character.isalnum() or character in signs:
            letters.append((character.lower(), at, at + 1))
    return letters
