"""What words do to their neighbours: voicing across the gap, and clitics."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech, Stress, Syllable, Word
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.pronunciation.voicing import OBSTRUENTS, VOICELESS, voice_end

# "bez" (lilac), "je" (eats) and "niż" (a low) are spelt like clitics.
_NEVER_CLITIC = (PartOfSpeech.NOUN, PartOfSpeech.PROPN, PartOfSpeech.VERB, PartOfSpeech.INTJ)
_VERBS = (PartOfSpeech.VERB, PartOfSpeech.AUX)
_PROCLITICS = members("proclitic") | members("preposition")


def connect(words: Sequence[Word]) -> list[tuple[Syllable, ...]]:
    """The syllables of words said without a pause. Their number and letters are kept."""
    said = [word.citation for word in words]
    if len(words) > 1:
        _assimilate(words, said)
        _move_stress(words, said)
    return said


def _assimilate(words: Sequence[Word], said: list[tuple[Syllable, ...]]) -> None:
    following = ""
    for index in range(len(words) - 1, -1, -1):
        if not said[index]:
            continue
        last = said[index][-1]
        if following and last.phones[-1] in OBSTRUENTS:
            if following in OBSTRUENTS:
                voiced = following in VOICELESS
            else:
                voiced = _is_in(words[index], members("voiced-preposition"))
            if voiced:
                last = Syllable(voice_end(last.phones), last.letters, last.stress, last.accent)
                said[index] = (*said[index][:-1], last)
        following = said[index][0].phones[0]


def _is_in(word: Word, clitics: frozenset[str]) -> bool:
    return word.spoken in clitics and word.part_of_speech not in _NEVER_CLITIC


def _takes_stress_from(word: Word, following: Word) -> bool:
    """Whether the two are stressed as one word: NIE ma, DO mnie, NA wsi."""
    if len(following.citation) != 1:
        return False
    if word.spoken == "nie":
        if following.part_of_speech == PartOfSpeech.X:
            return following.spoken in members("short-verb")
        return following.part_of_speech in _VERBS
    if f"{word.spoken}+{following.spoken}" in members("stressed-as-one"):
        return True
    return following.spoken in members("short-pronoun") and _is_in(word, members("preposition"))


def _move_stress(words: Sequence[Word], said: list[tuple[Syllable, ...]]) -> None:
    index, last = 0, len(words) - 1
    has_host = False
    while index <= last:
        word = words[index]
        if index < last and _has_stress(said[index]) and _takes_stress_from(word, words[index + 1]):
            said[index] = (
                *_stressed(said[index][:-1]),
                *_stressed(said[index][-1:], Stress.PRIMARY),
            )
            index += 1
            said[index] = _stressed(said[index])
            has_host = True
        elif index < last and _is_in(word, _PROCLITICS):
            # A longer preposition keeps a weak beat.
            weak = Stress.SECONDARY if len(said[index]) > 1 else Stress.NONE
            said[index] = (*_stressed(said[index][:1], weak), *_stressed(said[index][1:]))
        elif (has_host or index < last) and _is_in(word, members("enclitic")):
            said[index] = _stressed(said[index])
        else:
            has_host = has_host or _has_stress(said[index])
        index += 1
    if not has_host:  # nothing to lean on, as in "i w"
        for index in range(last, -1, -1):
            if _has_stress(words[index].citation):
                pairs = zip(said[index], words[index].citation, strict=True)
                said[index] = tuple(_stressed((now,), alone.stress)[0] for now, alone in pairs)
                break


def _has_stress(syllables: tuple[Syllable, ...]) -> bool:
    return any(syllable.stress for syllable in syllables)


def _stressed(
    syllables: tuple[Syllable, ...], stress: Stress = Stress.NONE
) -> tuple[Syllable, ...]:
    return tuple([Syllable(each.phones, each.letters, stress, each.accent) for each in syllables])
