"""Finds the word that governs a number or a noun, and the cases that it asks for."""

from typing import NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology.forms import ACC, DAT, GEN, INST, LOC, NOM
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.resources import read_rows

PREPOSITIONS = {
    word: tuple(cases.split())
    for cases, words in read_rows("normalisation/prepositions.tsv")
    for word in words.split()
}
_MOTION_REACH = 4


class Government(NamedTuple):
    cases: tuple[str, ...] = (NOM, ACC)  # the likeliest first
    kind: str = "none"  # or preposition, approximate, verb, noun, or listed noun
    place: int | None = None


def government(sentence: Sentence, index: int) -> Government:
    """The items of a list share the government of the first."""
    index, approximate = sentence.list_start(index), None
    for _ in range(REACH):
        word = sentence.before(index)
        if word in listed("approximate"):
            approximate = index - 1
        elif word in ("najmniej", "najwyżej", "tym") and sentence.before(index - 1) in ("co", "w"):
            index -= 1
            if word == "tym":
                return _or_approximate(Government(), approximate)
        elif not word or word in PREPOSITIONS or not _is_passed_over(sentence, index - 1):
            break
        index -= 1
    found = _governed_by(sentence, index - 1) if sentence.before(index) else Government()
    return _or_approximate(found, approximate)


def place_cases(sentence: Sentence, index: int) -> tuple[str, ...]:
    """The cases of a place: "na stronie", unless something moves there."""
    cases, kind, place = government(sentence, index)
    if place is None or kind != "preposition" or ACC not in cases:
        return cases
    verbs = sentence.words[max(0, index - _MOTION_REACH) : index]
    moves = sentence.word(place) not in ("po", "o") and any(v in listed("motion") for v in verbs)
    return tuple(sorted(cases, key=lambda case: (case == ACC) != moves))


def _or_approximate(found: Government, approximate: int | None) -> Government:
    if approximate is None or (found.kind == "preposition" and found.cases[0] != GEN):
        return found
    return Government((GEN, *found.cases), "approximate", approximate)


def _is_passed_over(sentence: Sentence, index: int) -> bool:
    """A particle, an adverb, or an adjective of what is counted: "w ostatnich 5 latach"."""
    word, analysis = sentence.word(index), sentence.analysis(index)
    if word in listed("counted_before") and not sentence.is_numeric(index - 1):
        following = sentence.analysis(index + 2)
        return following.is_guessed or not following.noun  # "od lat 20"
    if word in listed("transparent") or analysis.classes == (PartOfSpeech.ADV,):
        return True
    is_adjective = not analysis.noun or word.endswith(("ch", "mi"))
    follows_noun = sentence.joins(index - 1) and (
        analysis.adjective & sentence.analysis(index - 1).noun
    )
    is_plural = any(form.plural for form in analysis.adjective)
    return is_plural and is_adjective and not follows_noun and word not in listed("measured")


def _governed_by(sentence: Sentence, index: int) -> Government:
    word, analysis = sentence.word(index), sentence.analysis(index)
    if word in PREPOSITIONS:
        is_shared_out = word == "po" and sentence.before(index) in PREPOSITIONS
        return Government((ACC, LOC) if is_shared_out else PREPOSITIONS[word], "preposition", index)
    if sentence.is_in(index, listed("measured")) and not sentence.is_numeric(index - 1):
        return Government((GEN, NOM, ACC), "listed noun", index)
    may_be_verb = analysis.is_guessed and any(word in listed(f"{c}_verb") for c in (GEN, DAT, INST))
    if sentence.is_verb(index) or may_be_verb or word in ("brak", "potrzeba"):
        return Government(_verb_cases(sentence, index), "verb", index)
    if analysis.noun and word != "niż":
        return Government((ACC, NOM, GEN), "noun", index)
    return Government()


def _verb_cases(sentence: Sentence, index: int) -> tuple[str, ...]:
    word = sentence.word(index)
    is_reflexive = "się" in (sentence.before(index), sentence.after(index))
    # "Pomogło 5 osób": a neuter verb may have the number as its subject.
    has_subject = word.endswith("ło") and "brak" not in word
    for case in (GEN, DAT, INST):
        if word in listed(f"{case}_verb") or (is_reflexive and word in listed(f"{case}_reflexive")):
            return (NOM, case) if has_subject and not is_reflexive else (case, ACC, NOM)
    has_object = not has_subject and word not in listed("intransitive")
    if _is_negated(sentence, index) and (has_object or word in ("było", "będzie")):
        return GEN, ACC, NOM
    return (NOM, ACC) if has_subject or word in listed("copula") else (ACC, NOM)


def _is_negated(sentence: Sentence, index: int) -> bool:
    """Negation reaches through infinitives: "nie chcę kupić pięciu"."""
    for earlier in range(index, max(0, index - 4), -1):
        word = sentence.before(earlier)
        if word == "nie":
            return True
        is_link = word in listed("transparent") or word in listed("modal")
        is_link = is_link or (bool(word) and sentence.is_verb(earlier - 1))
        if not (is_link and sentence.word(index).endswith(("ć", "c"))):
            break
    return False
