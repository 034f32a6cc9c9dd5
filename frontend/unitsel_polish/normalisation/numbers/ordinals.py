"""Reads numbers that rank: "3. miejsce", "strona 5", "XX wiek", "Jan III"."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, gender_of
from unitsel_polish.morphology.forms import ACC, CASES, FEMININE, GEN, LOC, MASCULINE, NOM, PERSONAL
from unitsel_polish.normalisation.agreement import cardinal_form, head_after, pick, singular
from unitsel_polish.normalisation.government import government, place_cases
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.numerals import cardinal, ordinal
from unitsel_polish.normalisation.numbers.written_numbers import parse_roman
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, REACH, Sentence, listed
from unitsel_polish.normalisation.words.abbreviations import noun_after_ordinal
from unitsel_polish.normalisation.words.names import name_forms
from unitsel_polish.text.dots import may_be_name


def say_ordinal(sentence: Sentence, index: int, value: int, form: Form) -> Reading:
    sentence.forms[index] = form
    return Reading(say(sentence.tokens[index], ordinal(value, form), PartOfSpeech.ADJ))


def form_before_noun(sentence: Sentence, index: int) -> Form | None:
    """The form of an ordinal that agrees with the noun after its list, if there is one."""
    end = sentence.list_end(index)
    governed = government(sentence, index)
    lemma = noun_after_ordinal(sentence, end)
    cases = place_cases(sentence, index, lemma in listed("time_noun"))
    if governed.is_after_noun or sentence.lemmas.get(index - 1) or _follows_decade(sentence, index):
        cases = (GEN, *cases)
    if lemma:
        is_due = governed.preposition == "na" and lemma in ("rok", "wiek")
        form = Form(ACC if is_due else cases[0], gender_of(lemma))
        if end == index:
            sentence.forms[index + 1], sentence.lemmas[index + 1] = form, lemma
        return form
    forms = head_after(sentence, end).forms
    if end != index and governed.preposition and (noun := pick(forms, cases)):
        return Form(noun.case if noun.case in cases else cases[0], noun.gender)
    fitting = pick(singular(forms), cases, only=True) if governed.preposition else None
    return fitting or pick(singular(forms) or forms, cases)


def _follows_decade(sentence: Sentence, index: int) -> bool:
    return sentence.joins(index - 1) and sentence.forms.get(index - 1, Form()).plural


def read_dotted(sentence: Sentence, index: int) -> Reading | None:
    """A number with an ordinal's dot, or before an abbreviation that needs an ordinal."""
    value = sentence.natural(index)
    end = sentence.list_end(index)
    if value is None or not (
        sentence.tokens[index].is_dotted
        or noun_after_ordinal(sentence, end)
        or (sentence.tokens[end].is_dotted and sentence.next_in_list(index))
    ):
        return None
    if index == 0 and _is_item(sentence, end):
        return Reading(
            say(sentence.tokens[0]._replace(punctuation="."), cardinal(value), PartOfSpeech.NUM)
        )
    form = form_before_noun(sentence, index) or _form_after_noun(sentence, index)
    if not form:
        verb = sentence.before(index)
        gender = FEMININE if verb.endswith(("ła", "łam", "łaś")) else MASCULINE
        has_preposition = government(sentence, index).preposition
        form = Form(place_cases(sentence, index)[0] if has_preposition else NOM, gender)
    return say_ordinal(sentence, index, value, form)


def _is_item(sentence: Sentence, end: int) -> bool:
    """Whether an opening number is a list's: "2. utlenianie tlenków", not "2. miejsce"."""
    if (
        end
        or len(sentence.tokens) < 3
        or not sentence.text(1).islower()
        or noun_after_ordinal(sentence, 0)
    ):
        return False
    lemma = head_after(sentence, 0).lemma
    is_ranked = any(
        lemma in listed(name) for name in ("ranked_by_previous", "ranked_by_next", "time_noun")
    )
    return not is_ranked and not any(map(sentence.is_verb, range(1, REACH)))


def read_milestone(sentence: Sentence, index: int) -> Reading | None:
    """A place on a route or in a match: "na 15 km autostrady"."""
    value = sentence.natural(index)
    lemma = {("na", "km"): "kilometr", ("w", "min"): "minuta"}.get(
        (sentence.before(index), sentence.after(index))
    )
    if not value or not lemma or sentence.after(index + 1) not in listed("route"):
        return None
    form = Form(LOC, gender_of(lemma))
    sentence.forms[index + 1], sentence.lemmas[index + 1] = form, lemma
    return say_ordinal(sentence, index, value, form)


def _form_after_noun(sentence: Sentence, index: int) -> Form | None:
    start = sentence.list_start(index)
    if not sentence.joins(start - 1):
        return None
    forms = sentence.analysis(start - 1).noun
    governed = government(sentence, start - 1)
    cases = (GEN,) if governed.is_after_noun else place_cases(sentence, start - 1)
    if start != index or sentence.next_in_list(index):
        form = pick(forms, cases)
        return form._replace(plural=False) if form else None
    return pick(singular(forms), cases)


def read_label(sentence: Sentence, index: int) -> Reading | None:
    """A number that belongs to the noun before it."""
    value, start = sentence.natural(index), sentence.list_start(index)
    if value is None or not sentence.joins(start - 1):
        return None
    lemma = sentence.analysis(start - 1).lemma
    is_ranked = lemma in listed("ranked_by_next") or sentence.words[start - 2 : start] == [
        "po",
        "raz",
    ]
    if not is_ranked and lemma not in listed("named_by_next"):
        return None
    is_abbreviated = start - 1 in sentence.lemmas
    if is_abbreviated and sentence.is_numeric(start - 2) and sentence.word(start - 1) == "pkt":
        is_abbreviated = sentence.joins(start - 2)
    if not is_abbreviated and lemma != "numer":
        end = sentence.list_end(index)
        head = head_after(sentence, end)
        counts = cardinal_form(sentence.natural(end) or value, head, CASES)
        if unit_after(sentence, end) or (counts and not _has_own_verb(sentence, end)):
            return None
    if not is_ranked:
        return Reading(say(sentence.tokens[index], cardinal(value), PartOfSpeech.NUM))
    form = _form_after_noun(sentence, index)
    if not form:
        return None
    if RANGE in (sentence.before(index), sentence.after(index)):
        return say_range_end(sentence, index, value, form.gender)
    return say_ordinal(sentence, index, value, form)


def _has_own_verb(sentence: Sentence, index: int) -> bool:
    """In "W klasie 3 dzieci uczą się…" the verb is plural, so the number is not the subject's."""
    return sentence.is_verb(index + 2) and (
        sentence.word(index + 2).endswith(("ą", "li", "ły"))
        and (sentence.word(index + 1) == "dzieci" or sentence.word(index + 1).endswith("owie"))
    )


def say_range_end(sentence: Sentence, index: int, value: int, gender: str) -> Reading:
    """One half of "od piątej do siódmej"."""
    link = "do" if sentence.before(index) == RANGE else "od"
    lead = [] if sentence.before(index) == link else [link]
    words = say_ordinal(sentence, index, value, Form(GEN, gender)).words
    return Reading([*say(sentence.tokens[index], lead, PartOfSpeech.ADP), *words])


def read_roman(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    value = parse_roman(token.text)
    if not value:
        return None
    is_plain = len(token.text) > 1 and not token.text.strip("IVX")
    is_small = not token.text.strip("IVX")
    end = sentence.list_end(index)
    start = sentence.list_start(index)
    head = head_after(sentence, end)
    ranks = head.lemma in listed("ranked_by_previous") or bool(noun_after_ordinal(sentence, end))
    earlier = sentence.analysis(start - 1).lemma if sentence.joins(start - 1) else ""
    if is_small and token.is_dotted and _heads_section(sentence, index):
        return Reading(say(token._replace(punctuation="."), cardinal(value), PartOfSpeech.NUM))
    if token.text == "I" and sentence.after(index) == RANGE:
        is_plain = True
    elif token.text == "I":
        if sentence.is_shouted:
            is_last = not sentence.joins(index)
            if not ((is_last and earlier) or head.lemma in ("wojna", "wiek")):
                return None
        elif (
            index == 0
            or token.prepunctuation
            or sentence.tokens[index - 1].punctuation[-1:] in _STOPS
        ):
            is_titled = sentence.is_name(index + 1) or head.lemma in ("wojna", "wiek")
            if not (ranks and (is_titled or head.lemma in listed("ranked_by_first"))):
                return None
        elif not token.is_dotted:
            is_plain = bool(head.forms) or not sentence.joins(index)
    if is_small and (form := _monarch(sentence, index, is_plain and not ranks)):
        return say_ordinal(sentence, index, value, form)
    is_labelled = earlier in listed("ranked_by_next") or earlier in ("wiek", "rok", "liceum")
    if is_labelled and (is_small or len(token.text) > 1) and not (ranks and earlier == "rok"):
        form = (ranks and form_before_noun(sentence, index)) or _form_after_noun(sentence, index)
        if (
            form
            and form.gender == FEMININE
            and RANGE in (sentence.before(index), sentence.after(index))
        ):
            return say_range_end(sentence, index, value, form.gender)
        return say_ordinal(sentence, index, value, form or Form())
    is_long = len(token.text) > 3 or bool(re.fullmatch("[XL].[IVX]", token.text))
    if ranks and (is_small or (len(token.text) > 1 and token.text not in _ACRONYMS)):
        return say_ordinal(sentence, index, value, form_before_noun(sentence, index) or Form())
    if is_plain or (is_long and token.text != "MIX"):
        if form := form_before_noun(sentence, index):
            return say_ordinal(sentence, index, value, form)
        if start != end and RANGE in (sentence.before(index), sentence.after(index)):
            return say_range_end(sentence, index, value, MASCULINE)
        if government(sentence, index).preposition:
            return say_ordinal(sentence, index, value, Form(place_cases(sentence, index)[0]))
        return Reading(say(token, cardinal(value), PartOfSpeech.NUM))
    return None


def _heads_section(sentence: Sentence, index: int) -> bool:
    """Tells "I. Wstęp" from "I. Krasicki"."""
    following = sentence.text(index + 1)
    is_word = len(following) > 1 and following.istitle() and not may_be_name(following)
    return is_word and len(sentence.text(index)) == 1


_STOPS = (":", "—", "–", "…", ".", "!", "?")
_ACRONYMS = listed("not_roman")


def _monarch(sentence: Sentence, index: int, any_name: bool) -> Form | None:
    name = sentence.text(index - 1)
    if (
        not sentence.joins(index - 1)
        or not name[:1].isupper()
        or (name.isupper() and not sentence.is_shouted)
    ):
        return None
    analysis = sentence.analysis(index - 1)
    is_known = analysis.lemma in listed("monarch") or name.startswith(tuple(listed("monarch_stem")))
    if not is_known and not (any_name and not analysis.lemma and sentence.is_name(index - 1)):
        return None
    forms = name_forms(sentence, index - 1)
    men = [form for form in forms if form.gender == PERSONAL]
    first = index - 1
    while index - first < 4 and sentence.joins(first - 1) and sentence.is_name(first - 1):
        first -= 1
    return pick(men or forms, government(sentence, first).cases)
