"""Reads numbers that count or measure, with their units."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, gender_of
from unitsel_polish.morphology.forms import (
    ACC,
    CASES,
    COLLECTIVE,
    FEMININE,
    GEN,
    INST,
    LOC,
    MASCULINE,
    NOM,
)
from unitsel_polish.normalisation.agreement import Head, cardinal_form, head_after, pick, singular
from unitsel_polish.normalisation.government import Government, government, verb_nearby
from unitsel_polish.normalisation.numerals import (
    cardinal,
    counted_form,
    fraction,
    ordinal,
    read_digits,
)
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, REACH, Sentence, governing, listed
from unitsel_polish.normalisation.units import Unit, find_unit
from unitsel_polish.normalisation.written_numbers import Number

_LONGEST_NAMED_DECIMALS = 3
_LONGEST_DECIMALS = 30


def number_words(number: Number, form: Form, has_noun: bool = False) -> list[str]:
    sign = ["minus"] if number.is_negative else []
    whole, case = number.whole, form.case
    if number.is_whole:
        return sign + cardinal(whole, case, form.gender)
    gender = FEMININE if form.gender == FEMININE else MASCULINE
    is_half = number.decimals == "5" or number.fraction == (1, 2)
    if is_half and has_noun and whole <= 1:
        return [*sign, ["pół", "półtorej" if gender == FEMININE else "półtora"][whole]]
    head = cardinal(whole, case, gender)
    if is_half and whole and (has_noun or number.fraction):
        return [*sign, *head, "i", "pół"]
    if number.fraction:
        return sign + ([*head, "i"] if whole else []) + fraction(*number.fraction, case)
    digits = number.decimals.lstrip("0")
    if not 0 < len(digits) <= _LONGEST_NAMED_DECIMALS or len(number.decimals) > _LONGEST_DECIMALS:
        tail = number.decimals
        is_short = len(tail) <= _LONGEST_NAMED_DECIMALS
        spoken = read_digits(tail) if is_short else [w for d in tail for w in cardinal(int(d))]
        return [*sign, *head, "przecinek", *spoken]
    head = [*head, "i"] if whole or case in (NOM, ACC) else []
    return sign + head + fraction(int(digits), 10 ** len(number.decimals), case)


def unit_after(sentence: Sentence, index: int) -> Unit | None:
    if not sentence.joins(index):
        return None
    text, token = sentence.text(index + 1), sentence.tokens[index + 1]
    if text == "W" and sentence.is_shouted:
        return None
    if (
        text in ("m", "s", "str", "t")
        and token.is_dotted
        and sentence.joins(index + 1)
        and sentence.text(index + 2).isdigit()
    ):
        return None  # "Długa 5 m. 3"
    if text == "st" and sentence.after(index + 1) == "c":
        return find_unit("°C")
    if text == "pkt" and sentence.after(index + 1) == "proc":
        return find_unit("pp")
    return find_unit(text)


def read_quantity(sentence: Sentence, index: int) -> Reading | None:
    number = sentence.number(index)
    if not number:
        return None
    token = sentence.tokens[index]
    end = sentence.list_end(index)
    unit = unit_after(sentence, end)
    head = Head() if unit else head_after(sentence, end)
    governed = _sense_of_z(sentence, index, number, head, government(sentence, index))
    last = sentence.number(end) or number
    if unit:
        form = Form(_measure_case(sentence, index, governed, unit.kind), unit.gender)
    elif not last.is_whole or not number.is_whole:
        noun = pick([each for each in head.forms if each.case == GEN], [GEN])
        kind = "time" if head.lemma in listed("time_noun") else "other"
        form = Form(_measure_case(sentence, index, governed, kind), (noun or Form()).gender)
        head = head if noun else Head()
    else:
        is_part = sentence.after(index) in ("z", "ze", "spośród", "na", "do") and end != index
        own = government(sentence, end) if is_part else governed
        form, is_ordinal = _agree(last.whole, head, own, sentence.counted_gender)
        if governed.preposition in sentence.ranks and (not head.forms or sentence.is_name(end + 1)):
            form, is_ordinal = sentence.ranks[governed.preposition], True  # "…, a na 2 Ala"
        is_ordinal = is_ordinal or _opens_series(sentence, index, form, governed)
        if is_ordinal and number.is_natural:
            if governed.preposition:
                sentence.ranks[governed.preposition] = form
            if is_part:
                form = form._replace(case=governed.cases[0])
            sentence.forms[index] = form
            return Reading(say(token, ordinal(number.whole, form), PartOfSpeech.ADJ))
        if is_part or not head.forms:
            is_object = not is_part and _is_fronted_object(sentence, index)
            form = Form(ACC if is_object else _bare_case(governed), form.gender)
    if head.forms:
        sentence.counted_gender = form.gender

    lead: list[str] = []
    if _is_spoken_range(sentence, index, form, unit, head):
        if sentence.before(index) == RANGE:
            lead, form = ["do"], form._replace(case=GEN)
        elif not governed.preposition:
            lead, form = ["od"], form._replace(case=GEN)
    sentence.forms[index] = form
    words = say(token, lead, PartOfSpeech.ADP)
    if unit and end == index:
        measure = read_measure(sentence, index, number, form.case, unit)
        return Reading([*words, *measure.words], measure.length)
    if form.case == INST and sentence.after(end) == "laty" and number.whole > 4:
        form = form._replace(case=GEN)  # the set phrase "przed pięciu laty"
    spoken = number_words(number, form, bool(unit or head.forms) and not number.fraction)
    return Reading(words + say(token, spoken, PartOfSpeech.NUM))


def _opens_series(sentence: Sentence, index: int, form: Form, governed: Government) -> bool:
    """The first of "na 1 półce…, a na 2…"."""
    if sentence.text(index) != "1" or form.case != LOC or governed.preposition not in ("w", "na"):
        return False
    return any(
        sentence.text(later) == "2"
        and sentence.before(later) == governed.preposition
        and not any(each.plural for each in head_after(sentence, later).forms)
        for later in range(index + 3, index + REACH)
    )


def _is_fronted_object(sentence: Sentence, index: int) -> bool:
    """The second number of "miała 3 lalki, a 1 zgubiła"."""
    return (
        bool(sentence.counted_gender)
        and sentence.after(index).startswith(tuple(governing("verb:take_away")))
        and "się" not in (sentence.before(index), sentence.word(index + 2))
    )


def read_measure(sentence: Sentence, index: int, number: Number, case: str, unit: Unit) -> Reading:
    """A number and the unit after it."""
    token, unit_token = sentence.tokens[index : index + 2]
    if unit.hundredth and len(number.decimals) == 2:
        cents = int(number.decimals)
        small = Unit("money", unit.hundredth)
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
    has_noun = not (number.fraction and not number.whole)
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


def _sense_of_z(
    sentence: Sentence, index: int, number: Number, head: Head, governed: Government
) -> Government:
    """Tells "z dwojgiem dzieci" from "jedno z dwojga dzieci", and finds "ze czterdzieści lat"."""
    if governed.preposition not in ("z", "ze"):
        return governed
    if sentence.before(index) == "ze" and cardinal(number.whole)[0][0] not in "sz":
        return governed._replace(cases=(ACC, *governed.cases))
    is_part = sentence.is_numeric(index - 2) or sentence.word(index - 2) in governing(
        "before_out_of"
    )
    if index > 1 and not is_part and Form(GEN, COLLECTIVE, True) in head.forms:
        return governed._replace(cases=(INST, GEN))
    return governed


def _agree(
    count: int, head: Head, governed: Government, last_gender: str | None
) -> tuple[Form, bool]:
    """The form that fits the noun, and whether it is an ordinal's."""
    cases = governed.cases
    ranks = head.lemma in listed("ranked_by_previous")
    candidates = singular(head.forms)
    if ranks and gender_of(head.lemma) == COLLECTIVE:
        return pick(head.forms, cases) or Form(), True
    if ranks and count == 1 and head.lemma != "stopień" and (form := pick(candidates, cases)):
        return form, True
    if (
        ranks
        and cases[0] == GEN
        and governed.is_after_noun
        and (form := pick(candidates, [GEN], only=True))
    ):
        return form, True
    if form := cardinal_form(count, head, cases):
        return form, False
    can_rank = count > 1 and (
        not head.is_guessed or governed.preposition or head.word.endswith(("ę", "dź", "ść"))
    )
    if can_rank and governed.preposition and (form := pick(candidates, cases, only=True)):
        return form, True
    is_clear = not head.is_guessed or head.word.endswith(("ów", "om", "mi", "ch"))
    if is_clear and (form := cardinal_form(count, head, CASES)):
        return form, False
    is_apposed = not ranks and (governed.is_after_noun or count >= 100)
    if can_rank and not governed.preposition and not is_apposed and candidates:
        return pick(candidates, cases) or Form(), True
    # With no noun, it may count what the last number counted: "Ola ma 3 lalki, a Ala 2".
    return Form(_bare_case(governed), last_gender or MASCULINE), False


def _bare_case(governed: Government) -> str:
    if not governed.preposition:
        is_firm = governed.cases[0] == GEN and not governed.needs_noun
        return GEN if is_firm else ACC if governed.cases[0] == ACC else NOM
    return governed.cases[0]


def _measure_case(sentence: Sentence, index: int, governed: Government, kind: str) -> str:
    """An abbreviated unit shows no case, so what it measures must choose between two."""
    preposition = governed.preposition
    if preposition == "po":
        is_shared = verb_nearby(sentence, index, "verb:share", 4) or sentence.word(
            index + 3
        ).startswith("każd")
        return LOC if kind in ("time", "distance") and not is_shared else ACC
    if preposition in ("w", "we"):
        return ACC if kind == "time" else LOC
    if governed.is_guess and (kind in ("share", "time") or not sentence.joins(index + 1)):
        return ACC  # "śmietanka 30%", "ciśnienie 1013 hPa"
    return governed.cases[0]


def _is_spoken_range(
    sentence: Sentence, index: int, form: Form, unit: Unit | None, head: Head
) -> bool:
    """ "Od pięciu do siedmiu dni" needs a noun in the genitive; "dwie, trzy łyżki" has none."""
    if RANGE not in (sentence.before(index), sentence.after(index)):
        return False
    is_genitive = any(each.case == GEN and each.plural for each in head.forms)
    return form.case in (NOM, ACC, GEN) and bool(unit or is_genitive)
