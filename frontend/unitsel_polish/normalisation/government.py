"""Finds the cases that the words before a number allow it."""

from functools import cache
from typing import NamedTuple

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology.forms import ACC, DAT, GEN, INST, LOC, NOM, PERSONAL
from unitsel_polish.normalisation.sentence import REACH, Sentence, governing
from unitsel_polish.resources import read_rows

PREPOSITIONS = {
    word: tuple(name.removeprefix("prep:").split(","))
    for name, words in read_rows("normalisation/government.tsv")
    if name.startswith("prep:")
    for word in words.split()
}


class Government(NamedTuple):
    cases: tuple[str, ...] = (NOM, ACC)  # the likeliest first
    preposition: str = ""
    is_after_noun: bool = False
    is_guess: bool = False  # the noun before may or may not govern the number
    needs_noun: bool = False  # a number that counts nothing is only its name
    is_elided: bool = False  # the case is that of an earlier number


def government(sentence: Sentence, index: int) -> Government:
    """The items of a list share the case of the first."""
    furthest = index - 3 * REACH
    while index > furthest:
        index = sentence.list_start(index)
        if elided := _elided(sentence, index):
            return elided
        earlier = _earlier_conjunct(sentence, index)
        if earlier is None:
            break
        index = earlier
    is_approximate = False
    for _ in range(REACH):
        word = sentence.before(index)
        if word in governing("approximate"):
            is_approximate = True
        elif word in ("najmniej", "najwyżej") and sentence.before(index - 1) == "co":
            index -= 1
        elif word == "tym" and sentence.before(index - 1) == "w":
            return Government((GEN, NOM) if is_approximate else (NOM, ACC))
        elif word in PREPOSITIONS or not (
            word in governing("transparent") or (word and _is_modifier(sentence, index - 1))
        ):
            break
        index -= 1
    found = _governed_by(sentence, index - 1) if sentence.before(index) else Government()
    if is_approximate and (not found.preposition or found.cases[0] == GEN):
        return Government((GEN, *found.cases), found.preposition or "około")
    return found


def place_cases(sentence: Sentence, index: int, is_time: bool = False) -> tuple[str, ...]:
    """The cases of a place or a point in time: "na stronie", unless something moves there."""
    cases, preposition, *_ = government(sentence, index)
    if preposition and ACC in cases:
        may_move = not is_time and preposition not in ("po", "o")
        moves = may_move and verb_nearby(sentence, index, "verb:motion", 4)
        return tuple(sorted(cases, key=lambda case: (case == ACC) != moves))
    return cases


def verb_nearby(sentence: Sentence, index: int, kind: str, reach: int = REACH) -> bool:
    words = sentence.words[max(0, index - reach) : index]
    return any(word.startswith(stems(kind)) for word in words)


@cache
def stems(kind: str) -> tuple[str, ...]:
    """A list of the beginnings of words, as `str.startswith` takes it."""
    return tuple(governing(kind))


def _is_modifier(sentence: Sentence, index: int) -> bool:
    """An adverb, or an adjective of what is counted: "w ostatnich 5 latach"."""
    analysis = sentence.analysis(index)
    if analysis.classes == (PartOfSpeech.ADV,):
        return True
    return (
        any(form.plural for form in analysis.adjective)
        and sentence.word(index) not in governing("noun:gen")
        and (not analysis.noun or sentence.word(index).endswith(("ch", "mi")))
        and not (
            sentence.joins(index - 1) and analysis.adjective & sentence.analysis(index - 1).noun
        )
    )


def _earlier_conjunct(sentence: Sentence, index: int) -> int | None:
    """The first number of "bez 5 jabłek i 6 gruszek", seen from the second."""
    if sentence.before(index) in governing("conjunction") and sentence.joins(index - 2):
        if sentence.word(index - 1) == "a" and not sentence.has_nearby(index, _BETWEEN):
            return None
        last = index - 2
    elif index and sentence.tokens[index - 1].punctuation == ",":
        if any(sentence.joins(index + n - 1) and sentence.is_verb(index + n) for n in (2, 3)):
            return None  # a clause of its own
        last = index - 1
    elif index - 2 in sentence.forms and sentence.before(index) and index - 1 in sentence.lemmas:
        last = index - 1  # "po 2 godz. 15 min"
    else:
        return None
    for earlier in range(last - 1, last - 4, -1):
        if not sentence.joins(earlier) or sentence.is_verb(earlier + 1):
            break
        if sentence.number(earlier):
            is_date = sentence.word(earlier + 1) in ("r", "roku", "w", "wieku")
            return None if is_date and not sentence.has_nearby(index, _BETWEEN) else earlier
    return None


def _elided(sentence: Sentence, index: int) -> Government | None:
    """In "potrzebuje 5 kredek, a Jaś – 7", what governs the first number is not said again."""
    is_subject = sentence.is_name(index - 1) or sentence.word(index - 2) == "a"
    link = index - 1 - (is_subject and sentence.word(index - 1) not in PREPOSITIONS)
    if sentence.word(link) not in governing("conjunction") or sentence.is_verb(index - 1):
        return None
    for later in range(index + 1, index + 5):
        if not sentence.joins(later - 1):
            break
        if sentence.is_verb(later):
            return None
    for earlier in range(link - 1, link - REACH, -1):
        if earlier < 0 or (sentence.is_verb(earlier) and not sentence.number(earlier - 1)):
            break
        if earlier in sentence.forms and sentence.number(earlier):
            case, before = sentence.forms[earlier].case, sentence.before(earlier)
            is_shared = case in (GEN, DAT, INST) and before.isalpha() and before not in PREPOSITIONS
            is_shared = is_shared and any(f.plural for f in sentence.analysis(earlier + 1).noun)
            return Government((case, NOM, ACC), is_elided=True) if is_shared else None
    return None


_BETWEEN = frozenset(["między", "pomiędzy"])


def _governed_by(sentence: Sentence, index: int) -> Government:
    word = sentence.word(index)
    if word in PREPOSITIONS:
        if word == "po" and sentence.before(index) in PREPOSITIONS:
            return Government((ACC, LOC), word)
        if word in ("z", "ze") and _means_with(sentence, index):
            return Government((INST, GEN), word)
        if word in _BETWEEN and verb_nearby(sentence, index, "verb:divide", 6):
            return Government((ACC, INST), word)
        return Government(PREPOSITIONS[word], word)
    if word in governing("noun:of"):
        return Government((GEN, NOM, ACC), is_after_noun=True)
    if word in governing("noun:gen") or sentence.lemmas.get(index) in (
        "temperatura",
        "powierzchnia",
    ):
        if word == "stronie" or (sentence.is_numeric(index - 1) and word == "wieku"):
            return Government()
        is_sure = sentence.before(index) in PREPOSITIONS and word not in governing("noun:named")
        return Government((GEN, NOM, ACC), is_after_noun=True, needs_noun=not is_sure)
    if word in governing("noun:counted") and PREPOSITIONS.get(sentence.before(index)) == (GEN,):
        return Government((GEN, NOM, ACC), is_after_noun=True)
    if word == "niż":
        return Government()
    is_listed_verb = sentence.analysis(index).is_guessed and any(
        word.startswith(stems(f"verb:{case}")) for case in (GEN, DAT, INST)
    )
    is_listed_verb = is_listed_verb or word in governing("command")
    if sentence.is_verb(index) or is_listed_verb or word in ("brak", "potrzeba"):
        return Government(_verb_cases(sentence, index))
    if sentence.analysis(index).noun:
        cases = (GEN, NOM, ACC) if _takes_genitive(sentence, index) else (ACC, NOM, GEN)
        return Government(cases, is_after_noun=True, is_guess=True, needs_noun=True)
    return Government()


def _means_with(sentence: Sentence, index: int) -> bool:
    """Tells "ubij białka ze 100 g cukru" from "ubij pianę ze 100 g białek"."""
    if sentence.has_nearby(index, governing("before_with"), 2):
        return True
    return verb_nearby(sentence, index, "verb:mix", 6) and (
        sentence.before(index) not in governing("made_of")
    )


def _verb_cases(sentence: Sentence, index: int) -> tuple[str, ...]:
    word = sentence.word(index)
    is_reflexive = "się" in (sentence.before(index), sentence.after(index))
    if is_reflexive and word.startswith(stems("reflexive:inst")):
        return INST, NOM, ACC
    for case in (GEN, DAT, INST):
        if word.startswith(stems(f"verb:{case}")):
            # "Pomogło 5 osób": a neuter verb may have the number as its subject.
            is_subject = word.endswith("ło") and not word.startswith(("brak", "zabrak"))
            return (NOM, case) if is_subject else (case, ACC, NOM)
    if _is_negated(sentence, index):
        is_absent = word in ("było", "będzie")
        if is_absent or not (word.endswith("ło") or word.startswith(stems("verb:subject"))):
            return GEN, ACC, NOM
    return (NOM, ACC) if word.startswith(stems("verb:state")) else (ACC, NOM)


def _is_negated(sentence: Sentence, index: int) -> bool:
    """Negation reaches through infinitives: "nie chcę kupić pięciu"."""
    for earlier in range(index, max(0, index - 4), -1):
        word = sentence.before(earlier)
        if word == "nie":
            return True
        if not sentence.word(index).endswith(("ć", "c")) or not (
            word in governing("transparent") | governing("modal")
            or (word and sentence.is_verb(earlier - 1))
        ):
            break
    return False


def _takes_genitive(sentence: Sentence, index: int) -> bool:
    """Whether a number depends on the noun before it, rather than on the clause's verb."""
    word, noun = sentence.word(index), sentence.analysis(index).noun
    if word in governing("noun:adverbial") or sentence.is_name(index) or index in sentence.lemmas:
        return False
    start = index
    while index - start < REACH and sentence.before(start):
        start -= 1
    clause = range(start, index)
    if any(sentence.is_numeric(each) for each in clause[-2:]):
        return False
    if word.endswith(("anie", "enie", "ania", "enia", "aniu", "eniu", "ęcie", "ęciu", "ęcia")):
        return word not in ("śniadanie", "śniadaniu", "mieszkaniu", "zadaniu", "zadanie")
    if any(sentence.word(each) in PREPOSITIONS for each in clause[-2:]):
        return False
    if all(form.case == INST for form in noun) and verb_nearby(sentence, index, "verb:state", 3):
        return True  # "jest autorką 30 powieści"
    if any(map(sentence.is_verb, clause)):
        # The verb has its object already, so the number cannot be one.
        objects = [form for form in noun if form.case == ACC and form.gender != PERSONAL]
        is_object = bool(objects) and all(form.case != DAT for form in noun)
        return is_object and not verb_nearby(sentence, index, "verb:state", 2)
    if all(form.case != NOM for form in noun):
        return False
    for later in range(index + 2, index + REACH):
        if not sentence.joins(later - 1):
            break
        if sentence.is_verb(later) or sentence.word(later) == "to":
            return True
    return False
