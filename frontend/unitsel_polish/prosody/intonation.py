"""Groups words into phrases and places their pitch accents."""

from collections.abc import Sequence
from dataclasses import replace

from unitsel.utterance import Accent, Pause, Phrase, Stress, Syllable, Tone, Word
from unitsel_polish.prosody.phrasing import is_punctuated
from unitsel_polish.prosody.tones import alternative_position, clause_tones, wh_position
from unitsel_polish.word_lists import word_list

_NUCLEAR_ACCENTS = {
    Tone.STATEMENT: Accent.NUCLEAR_FALL,
    Tone.CONTINUATION: Accent.NUCLEAR_RISE,
    Tone.YES_NO_QUESTION: Accent.NUCLEAR_RISE,
    Tone.WH_QUESTION: Accent.NUCLEAR_FALL,
    Tone.EXCLAMATION: Accent.EMPHATIC,
}
_WEAK = word_list("prosody/accents.tsv", "weak")


def intone(words: Sequence[Word]) -> tuple[Phrase, ...]:
    """The phrases of a sentence whose words have their pauses and no accents yet."""
    clauses: list[list[Word]] = [[]]
    for index, word in enumerate(words):
        clauses[-1].append(word)
        if is_punctuated(words, index):
            clauses.append([])
    clauses.pop()

    phrases = []
    for clause, tone in zip(clauses, clause_tones(clauses), strict=True):
        start = 0
        for stop, word in enumerate(clause[:-1], 1):
            if word.pause >= Pause.MEDIUM:
                phrases.append(_phrase(clause[start:stop], Tone.CONTINUATION))
                start = stop
        phrases.append(_phrase(clause[start:], tone))
    return tuple(phrases)


def _phrase(words: Sequence[Word], tone: Tone) -> Phrase:
    nucleus = _nucleus(words)
    accents = {index: Accent.HIGH for index in range(nucleus) if words[index].is_content}
    if tone == Tone.WH_QUESTION:
        if (wh := wh_position(words)) is not None:
            accents[wh] = Accent.EMPHATIC
        elif (alternative := alternative_position(words)) is not None:
            accents[_nucleus(words[:alternative])] = Accent.NUCLEAR_RISE
    accents[nucleus] = _NUCLEAR_ACCENTS[tone]

    accented = list(words)
    for index, accent in accents.items():
        if index == nucleus or (index < nucleus and _is_stressed(words[index])):
            accented[index] = _with_accent(words[index], accent)
    return Phrase(tuple(accented), tone)


def _nucleus(words: Sequence[Word]) -> int:
    """The last stressed word, passing over weak ones ("Widzę go") while there is another."""
    for index in reversed(range(len(words))):
        if _is_stressed(words[index]) and (
            words[index].is_content or words[index].spoken not in _WEAK
        ):
            return index
    return max(range(len(words)), key=lambda index: (_is_stressed(words[index]), index))


def _is_stressed(word: Word) -> bool:
    return any(syllable.stress == Stress.PRIMARY for syllable in word.syllables)


def _with_accent(word: Word, accent: Accent) -> Word:
    syllables = list(word.syllables)
    index = max(range(len(syllables)), key=lambda index: syllables[index].stress)
    old = syllables[index]
    syllables[index] = Syllable(old.phones, old.letters, old.stress, accent)
    return replace(word, syllables=tuple(syllables))
