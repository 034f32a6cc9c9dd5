"""Reads units of measure, and chooses the case that their abbreviations hide."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import (
    ACC,
    GEN,
    INST,
    LOC,
    NOM,
)
from unitsel_polish.normalisation.government import (
    PREPOSITIONS,
    Government,
    government,
    stems,
    verb_nearby,
)
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import (
    cardinal,
    counted_form,
)
from unitsel_polish.normalisation.numbers.units import MeasureUnit, find_unit
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import REACH, Sentence, governing, listed
from unitsel_polish.normalisation.words.abbreviations import abbreviated_unit
from unitsel_polish.normalisation.words.letters import has_vowel

_AND = governing("conjunction")


def unit_after(sentence: Sentence, index: int) -> MeasureUnit | None:
    if not sentence.joins(index) and not _has_bracketed_unit(sentence, index):
        return None
    text, token = sentence.text(index + 1), sentence.tokens[index + 1]
    is_preposition = sentence.word(index - 1) == "=" and sentence.analysis(index + 2).noun
    if text == "W" and (sentence.is_shouted or (is_preposition and sentence.joins(index + 1))):
        return None
    if (
        text in ("m", "s", "str", "t")
        and token.is_dotted
        and sentence.joins(index + 1)
        and sentence.text(index + 2).isdigit()
    ):
        return None  # "Długa 5 m. 3"
    is_age = sentence.tokens[index].prepunctuation == "(" or sentence.is_name(index - 1)
    if text == "l" and is_age and (token.is_dotted or token.punctuation[:1] == "."):
        return MeasureUnit("time", "rok")
    if text == "st" and sentence.after(index + 1) == "c":
        return find_unit("°C")
    if text == "pkt" and sentence.after(index + 1) == "proc":
        return find_unit("pp")
    return find_unit(text) or abbreviated_unit(sentence, index + 1)


def _has_bracketed_unit(sentence: Sentence, index: int) -> bool:
    """The result of a sum in a key: "= 96 (zł)"."""
    if sentence.word(index - 1) != "=" or index + 1 >= len(sentence.tokens):
        return False
    number, unit = sentence.tokens[index : index + 2]
    return (number.punctuation, unit.prepunctuation, unit.punctuation[:1]) == ("", "(", ")")


def is_amount(sentence: Sentence, index: int, number: Number) -> bool:
    """Tells the half in "1/2 szklanki" (pół) from a fraction that is the subject of a lesson."""
    if not number.fraction:
        return True
    end = sentence.list_end(index)
    nearby = sentence.words[max(0, index - REACH) : index + REACH]
    is_lesson = not listed("fraction_cue").isdisjoint(nearby)
    if unit_after(sentence, end):
        return bool(number.whole) or not is_lesson
    if is_lesson or sentence.after(end) in listed("portion"):
        return not is_lesson
    if any(not listed(cues).isdisjoint(nearby) for cues in ("arithmetic_cue", "of_numbers")):
        return False
    others = map(parse_number, nearby)
    return not any(each and each.fraction not in (None, (1, 2)) for each in others)


def read_measure(
    sentence: Sentence, index: int, number: Number, case: str, unit: MeasureUnit
) -> Reading:
    """A number and the unit after it."""
    token, unit_token = sentence.tokens[index : index + 2]
    if unit.hundredth and len(number.decimals) == 2:
        cents = int(number.decimals)
        small = MeasureUnit("money", unit.hundredth)
        amounts = [(number.whole, unit._replace(per=""))] if number.whole or not cents else []
        amounts += [(cents, small)] if cents else []
        spoken = ["minus"] if number.is_negative else []
        for place, (count, each) in enumerate(amounts):
            spoken += ["i"] * place + cardinal(count, case, each.gender)
            spoken += each.words(counted_form(count, case, each.gender))
        spoken += unit.per.split()
        # The unit is said in the middle of the number, so the two share a span.
        both = token._replace(
            span=(token.span[0], unit_token.span[1]), punctuation=unit_token.punctuation
        )
        return Reading(say(both, spoken), 2)
    form = counted_form(number.whole, case, unit.gender)
    if not number.is_whole:
        form = Form(GEN, unit.gender)
    has_noun = is_amount(sentence, index, number)
    words = say(token, number_words(number, Form(case, unit.gender), has_noun), PartOfSpeech.NUM)
    words += say(unit_token, unit.words(form), PartOfSpeech.NOUN)
    sentence.forms[index + 1], sentence.lemmas[index + 1] = form, unit.lemma
    if (
        sentence.word(index + 2) in ("c", "proc")
        and unit.name != unit.lemma
        and unit_token.text in ("st", "pkt")
    ):
        return Reading(words[:-1] + say(sentence.tokens[index + 2], [words[-1].text]), 3)
    return Reading(words, 2)


def read_lone_unit(sentence: Sentence, index: int) -> Reading | None:
    """A unit after a number in words, or after none: "5 mln zł", "pół kg", "za kg"."""
    text, previous = sentence.text(index), sentence.before(index)
    unit = find_unit(text)
    if not unit or text.lower() == "euro":
        return None
    earlier = sentence.analysis(index - 1)
    is_counted = bool(previous) and (
        earlier.lemma in ("tysiąc", "milion", "miliard", "bilion")
        or earlier.classes == (PartOfSpeech.NUM,)
        or previous.startswith(("kilk", "ile", "ilu"))
    )
    is_plain = len(text) > 1 and not text.isupper() and text not in listed("doubtful_unit")
    is_plain = is_plain or (previous in ("na", "za") and index - 2 in sentence.lemmas)  # a rate
    if not (is_plain or (is_counted and (len(text) > 1 or text.islower() or not text.isalpha()))):
        return None
    if previous in listed("few"):
        form = Form(NOM, unit.gender, True)
    elif previous in listed("half"):
        form = Form(GEN, unit.gender)
    elif is_counted and not previous.startswith("jed"):
        form = Form(GEN, unit.gender, True)
    elif previous in ("w", "we"):
        form = Form(LOC, unit.gender, True)
    else:
        case = government(sentence, index).cases[0]
        form = Form(case, unit.gender, case == GEN)
    sentence.forms[index], sentence.lemmas[index] = form, unit.lemma
    return Reading(say(sentence.tokens[index], unit.words(form), PartOfSpeech.NOUN))


def measure_case(sentence: Sentence, index: int, governed: Government, kind: str) -> str:
    """An abbreviated unit shows no case, so what it measures must choose between two."""
    preposition = governed.preposition
    if preposition == "po":
        is_shared = verb_nearby(sentence, index, "verb:share", 4) or sentence.word(
            index + 3
        ).startswith("każd")
        is_one = sentence.text(index) == "1"  # "po jednej tabletce", but "po dwie"
        return LOC if is_one or (kind in ("time", "distance") and not is_shared) else ACC
    if preposition in ("w", "we"):
        return ACC if kind == "time" else LOC
    if not preposition and _measures_ingredient(sentence, index) and _is_means(sentence, index):
        return INST
    if governed.is_guess and (
        kind in ("share", "time", "temperature") or not sentence.joins(index + 1)
    ):
        return ACC  # "śmietanka 30%", "ciśnienie 1013 hPa"
    return governed.cases[0]


def _is_means(sentence: Sentence, index: int) -> bool:
    """Tells "zalej (kaszę) 250 ml wrzątku" from "zalej 250 g kaszy wrzątkiem"."""
    verb = index - 1
    while sentence.joins(verb) and not _is_covering(sentence, verb):
        has_means = _is_instrumental(sentence, verb) and sentence.after(verb) not in _AND
        if has_means or sentence.is_verb(verb) or index - verb == REACH:
            return False
        verb -= 1
    if not sentence.joins(verb):
        return False
    if sentence.before(verb) and _is_instrumental(sentence, verb - 1):
        return sentence.before(verb - 1) in PREPOSITIONS  # "przed podaniem posyp"
    for later in range(sentence.list_end(index) + 1, index + REACH):
        word = sentence.after(later)
        if not word or word in PREPOSITIONS or word in _AND:
            break
        if _is_instrumental(sentence, later + 1) or _measures_ingredient(sentence, later + 1):
            return False
        if word in governing("covered") and not _has_object(sentence, verb, index):
            return False
    return True


def _has_object(sentence: Sentence, verb: int, index: int) -> bool:
    """Whether the clause names what is covered before the number."""
    for earlier in range(index - 1, verb - REACH, -1):
        word = sentence.word(earlier)
        if not sentence.joins(earlier) or (earlier < verb and word in _AND):
            break
        is_thing = any(form.case == ACC for form in sentence.analysis(earlier).noun)
        is_free = earlier != verb and sentence.before(earlier) not in PREPOSITIONS
        if word in governing("object") or (is_thing and is_free):
            return True
    return False


def _is_covering(sentence: Sentence, index: int) -> bool:
    """Whether a word is a verb of pouring or sprinkling, and no noun like one ("polewa")."""
    word, analysis = sentence.word(index), sentence.analysis(index)
    may_command = word in governing("command") or (analysis.is_guessed and not has_vowel(word[-1:]))
    return word.startswith(stems("verb:cover")) and (
        may_command or (PartOfSpeech.VERB in analysis.classes and not analysis.noun)
    )


def _is_instrumental(sentence: Sentence, index: int) -> bool:
    analysis = sentence.analysis(index)
    cases = {form.case for form in analysis.noun}
    is_unit = index in sentence.lemmas
    return INST in cases and ACC not in cases and not analysis.adjective and not is_unit


def _measures_ingredient(sentence: Sentence, index: int) -> bool:
    unit = unit_after(sentence, sentence.list_end(index)) if sentence.number(index) else None
    return bool(unit and unit.lemma in listed("ingredient_unit"))
