"""What words do to their neighbours: voicing across the gap, and clitics."""

from collections.abc import Sequence
from operator import attrgetter

from unitsel.utterance import PartOfSpeech, Stress, Syllable
from unitsel_polish.draft import WordDraft, shared_syllable
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.pronunciation.voicing import OBSTRUENTS, VOICELESS, voice_end

# "bez" (lilac), "je" (eats) and "niż" (a low) are spelt like clitics.
_NEVER_CLITIC = (PartOfSpeech.NOUN, PartOfSpeech.PROPN, PartOfSpeech.VERB, PartOfSpeech.INTJ)
_VERBS = (PartOfSpeech.VERB, PartOfSpeech.AUX)
_PROCLITICS = members("proclitic") | members("preposition")
_ENCLITICS = members("enclitic")
_PREPOSITIONS = members("preposition")
_VOICED_PREPOSITIONS = members("voiced-preposition")
_SHORT_PRONOUNS = members("short-pronoun")
_SHORT_VERBS = members("short-verb")
_STRESSED_AS_ONE = frozenset(tuple(pair.split("+")) for pair in members("stressed-as-one"))
_STRESS_TAKERS = _PREPOSITIONS | {"nie"} | {first for first, _ in _STRESSED_AS_ONE}
_stress_of = attrgetter("stress")


def connect(words: Sequence[WordDraft]) -> None:
    """Change the syllables of words said without a pause. Their number and letters are kept."""
    if len(words) > 1:
        _assimilate(words)
        _move_stress(words)


def _assimilate(words: Sequence[WordDraft]) -> None:
    following = ""
    for word in reversed(words):
        if not word.syllables:
            continue
        last = word.syllables[-1]
        if following and last.phones[-1] in OBSTRUENTS and not _is_lone_sound(word):
            if following in OBSTRUENTS:
                voiced = following in VOICELESS
            else:
                voiced = _is_in(word, _VOICED_PREPOSITIONS)
            if voiced:
                phones = voice_end(last.phones)
                last = shared_syllable(phones, last.letters, last.stress, last.accent)
                word.syllables = (*word.syllables[:-1], last)
        following = word.syllables[0].phones[0]


def _is_lone_sound(word: WordDraft) -> bool:
    """The sound that a lesson is about must stay itself: "głoskę sz zapisujemy"."""
    is_noun = word.part_of_speech == PartOfSpeech.NOUN
    return is_noun and len(word.syllables) == 1 and len(word.syllables[0].phones) == 1


def _is_in(word: WordDraft, clitics: frozenset[str]) -> bool:
    return word.spoken in clitics and word.part_of_speech not in _NEVER_CLITIC


def _takes_stress_from(word: WordDraft, following: WordDraft) -> bool:
    """Whether the two are stressed as one word: NIE ma, DO mnie, NA wsi."""
    if len(following.citation) != 1 or not _has_stress(word.syllables):
        return False
    if word.spoken == "nie":
        if following.part_of_speech == PartOfSpeech.X:
            return following.spoken in _SHORT_VERBS
        return following.part_of_speech in _VERBS
    if (word.spoken, following.spoken) in _STRESSED_AS_ONE:
        return True
    return following.spoken in _SHORT_PRONOUNS and _is_in(word, _PREPOSITIONS)


def _move_stress(words: Sequence[WordDraft]) -> None:
    index, last = 0, len(words) - 1
    has_host = False
    while index <= last:
        word = words[index]
        said = word.syllables
        may_take = index < last and word.spoken in _STRESS_TAKERS
        if may_take and _takes_stress_from(word, words[index + 1]):
            word.syllables = _stressed(said[:-1]) + _stressed(said[-1:], Stress.PRIMARY)
            index += 1
            words[index].syllables = _stressed(words[index].syllables)
            has_host = True
        elif index < last and _is_in(word, _PROCLITICS):
            word.syllables = _stressed(said)
            if len(said) > 1:  # a longer preposition keeps a weak beat
                word.syllables = _stressed(said[:1], Stress.SECONDARY) + word.syllables[1:]
        elif (has_host or index < last) and _is_in(word, _ENCLITICS):
            word.syllables = _stressed(said)
        else:
            has_host = has_host or _has_stress(said)
        index += 1
    if not has_host:  # nothing to lean on, as in "i w"
        for word in reversed(words):
            if _has_stress(word.citation):
                pairs = zip(word.syllables, word.citation, strict=True)
                word.syllables = tuple(_stressed((now,), alone.stress)[0] for now, alone in pairs)
                break


def _has_stress(syllables: tuple[Syllable, ...]) -> bool:
    return any(map(_stress_of, syllables))


def _stressed(
    syllables: tuple[Syllable, ...], stress: Stress = Stress.NONE
) -> tuple[Syllable, ...]:
    return tuple(
        [shared_syllable(each.phones, each.letters, stress, each.accent) for each in syllables]
    )
