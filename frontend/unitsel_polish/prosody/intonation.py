"""Groups words into phrases and places their pitch accents."""

from collections.abc import Sequence

from unitsel.utterance import Accent, Pause, Phrase, Stress, Tone
from unitsel_polish.draft import WordDraft, shared_syllable
from unitsel_polish.prosody.phrasing import clauses
from unitsel_polish.prosody.tones import alternative_position, clause_tones, wh_position
from unitsel_polish.word_lists import word_list

_NUCLEAR_ACCENTS = {
    Tone.STATEMENT: Accent.NUCLEAR_FALL,
    Tone.CONTINUATION: Accent.NUCLEAR_RISE,
    Tone.YES_NO_QUESTION: Accent.NUCLEAR_RISE,
    Tone.WH_QUESTION: Accent.NUCLEAR_FALL,
    Tone.EXCLAMATION: Accent.EMPHATIC,
    Tone.TRAILING: Accent.HIGH,
}
_WEAK = word_list("prosody/accents.tsv", "weak")
# Members of an enumeration are slow to look up, and these are wanted for every word.
_PRIMARY, _HIGH = Stress.PRIMARY, Accent.HIGH


def intone(words: Sequence[WordDraft]) -> tuple[Phrase, ...]:
    """The phrases of a sentence whose words have their pauses and no accents yet."""
    stretches = list(clauses(words))
    phrases = []
    for clause, tone in zip(stretches, clause_tones(stretches), strict=True):
        start = 0
        for stop, word in enumerate(clause[:-1], 1):
            if word.pause and word.pause >= Pause.MEDIUM:
                phrases.append(_phrase(clause[start:stop], Tone.CONTINUATION))
                start = stop
        phrases.append(_phrase(clause[start:], tone))
    return tuple(phrases)


def _phrase(words: Sequence[WordDraft], tone: Tone) -> Phrase:
    nucleus = _nucleus(words)
    accents = {index: _HIGH for index in range(nucleus) if words[index].is_content}
    if tone == Tone.WH_QUESTION:
        if (wh := wh_position(words)) is not None:
            accents[wh] = Accent.EMPHATIC
        elif (alternative := alternative_position(words)) is not None:
            accents[_nucleus(words[:alternative])] = Accent.NUCLEAR_RISE
    for index, accent in accents.items():
        if index < nucleus and (place := _main_stress(words[index])) is not None:
            _accent(words[index], place, accent)
    stresses = [syllable.stress for syllable in words[nucleus].syllables]
    _accent(words[nucleus], stresses.index(max(stresses)), _NUCLEAR_ACCENTS[tone])
    return Phrase(tuple(map(WordDraft.finish, words)), tone)


def _nucleus(words: Sequence[WordDraft]) -> int:
    """The last stressed word, passing over weak ones ("Widzę go") while there is another."""
    weak = None
    for index in reversed(range(len(words))):
        word = words[index]
        if _main_stress(word) is not None:
            if word.is_content or word.spoken not in _WEAK:
                return index
            weak = index if weak is None else weak
    return len(words) - 1 if weak is None else weak


def _main_stress(word: WordDraft) -> int | None:
    for place, syllable in enumerate(word.syllables):
        if syllable.stress == _PRIMARY:
            return place
    return None


def _accent(word: WordDraft, place: int, accent: Accent) -> None:
    syllables = list(word.syllables)
    plain = syllables[place]
    syllables[place] = shared_syllable(plain.phones, plain.letters, plain.stress, accent)
    word.syllables = tuple(syllables)
