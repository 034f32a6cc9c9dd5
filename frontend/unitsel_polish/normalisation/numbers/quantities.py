"""Reads numbers that count or measure, in the form that the sentence needs."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, gender_of
from unitsel_polish.morphology.forms import (
    ACC,
    CASES,
    COLLECTIVE,
    GEN,
    INST,
    LOC,
    MASCULINE,
    NOM,
)
from unitsel_polish.normalisation.agreement import Head, cardinal_form, head_after, pick, singular
from unitsel_polish.normalisation.government import Government, government, stems
from unitsel_polish.normalisation.numbers.measures import (
    is_amount,
    measure_case,
    read_measure,
    unit_after,
)
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import cardinal, ordinal
from unitsel_polish.normalisation.numbers.units import MeasureUnit
from unitsel_polish.normalisation.numbers.written_numbers import Number
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, REACH, Sentence, governing, listed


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
        form = Form(measure_case(sentence, index, governed, unit.kind), unit.gender)
    elif not last.is_whole or not number.is_whole:
        noun = pick([each for each in head.forms if each.case == GEN], [GEN])
        kind = "time" if head.lemma in listed("time_noun") else "other"
        form = Form(measure_case(sentence, index, governed, kind), (noun or Form()).gender)
        head = head if noun else Head()
    else:
        is_part = sentence.after(index) in ("z", "ze", "spośród", "na", "do") and end != index
        own = government(sentence, end) if is_part else governed
        form, is_ordinal = _agree(last.whole, head, own, sentence.counted_gender)
        is_ordinal = is_ordinal and not _counts_one(sentence, index, head)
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
    is_from = governed.preposition == "od" and sentence.before(index) == RANGE
    if is_from or _is_spoken_range(sentence, index, form, unit, head):
        if sentence.before(index) == RANGE:
            lead, form = ["do"], form._replace(case=GEN)
        elif not governed.preposition:
            lead, form = ["od"], form._replace(case=GEN)
    sentence.forms[index] = form
    words = say(token, lead, PartOfSpeech.ADP)
    if unit and end == index:
        measure = read_measure(sentence, index, number, form.case, unit)
        return Reading([*words, *measure.words], measure.length)
    has_noun = bool(unit or head.forms) and is_amount(sentence, index, number)
    spoken = number_words(number, form, has_noun)
    return Reading(words + say(token, spoken, PartOfSpeech.NUM))


def _counts_one(sentence: Sentence, index: int, head: Head) -> bool:
    """The "1" of a word problem: "jeszcze 1 piętro", "na 1 stronie…, a na 2 stronach"."""
    if sentence.text(index) != "1":
        return False
    if sentence.before(index) in listed("before_count") or sentence.has_stem(index, "rate_verb"):
        return True
    others = (
        head_after(sentence, at) for at in range(index + 2, index + REACH) if sentence.natural(at)
    )
    return any(other.lemma == head.lemma and not singular(other.forms) for other in others)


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
        and sentence.after(index).startswith(stems("verb:take_away"))
        and "się" not in (sentence.before(index), sentence.word(index + 2))
    )


def _sense_of_z(
    sentence: Sentence, index: int, number: Number, head: Head, governed: Government
) -> Government:
    """Tells "z dwojgiem dzieci" from "jedno z dwojga dzieci", and both from "about"."""
    if governed.preposition not in ("z", "ze"):
        return governed
    # The preposition is "ze" only before s or z; elsewhere that word means "about".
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
        and (governed.is_guess or not cardinal_form(count, head, [GEN]))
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
        if governed.is_elided:
            return governed.cases[0]
        is_firm = governed.cases[0] == GEN and not governed.needs_noun
        return GEN if is_firm else ACC if governed.cases[0] == ACC else NOM
    return governed.cases[0]


def _is_spoken_range(
    sentence: Sentence, index: int, form: Form, unit: MeasureUnit | None, head: Head
) -> bool:
    """ "Od pięciu do siedmiu dni" needs a noun in the genitive; "dwie, trzy łyżki" has none."""
    if RANGE not in (sentence.before(index), sentence.after(index)):
        return False
    first, last = (
        sentence.number(edge(index)) for edge in (sentence.list_start, sentence.list_end)
    )
    is_points = "(" in sentence.tokens[sentence.list_start(index)].prepunctuation
    if is_points and first and first.whole == 0:
        return True  # "(0–1)"
    is_singular = bool(first and last and (not last.is_whole or last.whole == 1 > first.whole))
    is_genitive = any(each.case == GEN and each.plural != is_singular for each in head.forms)
    return form.case in (NOM, ACC, GEN) and bool(unit or is_genitive)
