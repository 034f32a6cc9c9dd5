"""Reads numbers whose noun is left out: a place in a race, a house, a day of the month."""

from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import FEMININE, GEN, INST, MASCULINE, NOM, PERSONAL
from unitsel_polish.normalisation.agreement import head_after
from unitsel_polish.normalisation.government import stems, verb_nearby
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.ordinals import say_ordinal
from unitsel_polish.normalisation.reading import Reading
from unitsel_polish.normalisation.sentence import REACH, Sentence, listed


def read_bare_number(sentence: Sentence, index: int) -> Reading | None:
    value, end = sentence.natural(index), sentence.list_end(index)
    if not value or value > 999 or unit_after(sentence, end) or head_after(sentence, end).forms:
        return None
    form = _house(sentence, index) or _day(sentence, index, value) or _place(sentence, index)
    return say_ordinal(sentence, index, value, form) if form else None


def _house(sentence: Sentence, index: int) -> Form | None:
    previous = sentence.before(sentence.list_start(index))
    if previous == "pod" and verb_nearby(sentence, index, "verb:reside"):
        return Form(INST)
    is_neighbour = previous == "spod" and verb_nearby(sentence, index, "verb:reside")
    return Form(GEN) if is_neighbour else None


def _day(sentence: Sentence, index: int, value: int) -> Form | None:
    if value > 31:
        return None
    first = index - 2 if sentence.before(index) == "na" else index
    is_night = sentence.before(first) in ("z", "ze") and sentence.after(first) == "na"
    if is_night and sentence.word(first - 2).startswith("noc"):
        return Form(GEN)
    is_today = sentence.word(index - 2) in ("dziś", "dzisiaj", "jutro")
    is_stated = is_today and sentence.before(index) == "jest" and not sentence.joins(index)
    return Form() if is_stated and not sentence.counted_gender else None


def _place(sentence: Sentence, index: int) -> Form | None:
    """The rank in "była 2" and "dobiegł jako 3", which agrees with the verb's subject."""
    verb = sentence.before(index)
    if sentence.after(index) in ("z", "ze", "spośród", "do", "razy") or not (
        listed("of_numbers").isdisjoint(sentence.words[max(0, index - REACH) : index])
    ):
        return None
    is_ranked = sentence.after(index) in ("w", "na") and sentence.word(index + 2) in listed(
        "ranking"
    )
    if sentence.counted_gender and sentence.text(index) == "1" and verb != "jako" and not is_ranked:
        return None  # "miał 5 kul, a czerwona była 1"
    finishing = stems("verb:finish")
    if verb == "jako":
        earlier = reversed(sentence.words[max(0, index - REACH) : index])
        verb = next((word for word in earlier if word.startswith(finishing)), "")
        if not verb:
            return None
    elif verb in ("jest", "będzie"):
        if not is_ranked or (sentence.counted_gender and not sentence.is_name(index - 2)):
            return None
    elif verb not in listed("personal_copula") and not (
        verb.startswith(stems("verb:arrive")) and verb.endswith(("ł", "ła", "łem", "łam"))
    ):
        return None
    if verb.endswith(("li", "liśmy", "liście")):
        return Form(NOM, PERSONAL, True)
    if verb.endswith(("ły", "łyśmy")):
        return Form(NOM, FEMININE, True)
    is_woman = verb.endswith(("ła", "łam", "łaś")) or (
        "ł" not in verb
        and sentence.before(index - 1).endswith("a")
        and sentence.word(index - 2) not in ("a", "ja")
    )
    return Form(NOM, FEMININE if is_woman else MASCULINE)
