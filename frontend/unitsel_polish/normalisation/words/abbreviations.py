"""Expands abbreviations, in the form that the sentence needs."""

from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, decline, gender_of, inflect_adjective
from unitsel_polish.morphology.forms import ACC, CASES, FEMININE, GEN, LOC, NOM, PERSONAL
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.government import place_cases
from unitsel_polish.normalisation.context.heads import head_after, pick
from unitsel_polish.normalisation.context.sentence import REACH
from unitsel_polish.normalisation.numbers.units import MeasureUnit
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, only, say
from unitsel_polish.normalisation.words.names import full_name_forms
from unitsel_polish.text import Token

_MOST_TITLES = 4


def expand(context: Context) -> list[Candidate]:
    meaning, token = context.meaning, context.token
    if not meaning or meaning.kind == "unit":
        return []
    if meaning.kind == "fixed":
        return only(_say(token, meaning.spoken.split()))
    if meaning.kind in ("noun", "label"):
        return _noun(context, meaning.kind, meaning.spoken)
    if meaning.kind == "direction":
        word = _direction(context, *meaning.spoken.split())
        return only(_say(token._replace(punctuation=token.punctuation.strip("-–")), [word]))
    if meaning.kind == "title":
        form = _title_form(context)
        words = [_title(meaning.spoken, form)]
    else:
        form = _adjective_form(context, meaning.kind)
        words = _inflected(meaning.spoken, form)
    return [Candidate((meaning.kind,), partial(_say, token, words), form=form)]


def _say(token: Token, words: list[str]) -> list[SpokenWord]:
    part_of_speech = None if token.text[0].isalpha() else PartOfSpeech.SYM
    return [word._replace(is_capitalized=False) for word in say(token, words, part_of_speech)]


def _inflected(spoken: str, form: Form) -> list[str]:
    """The words marked ~ inflect, or else the last one."""
    words = spoken.split() if "~" in spoken else [*spoken.split()[:-1], "~" + spoken.split()[-1]]
    return [inflect_adjective(word[1:], form) if word[0] == "~" else word for word in words]


def _noun(context: Context, kind: str, spoken: str) -> list[Candidate]:
    sentence, noun = context.sentence, MeasureUnit(kind, spoken)
    cases = place_cases(sentence, context.index)
    adjectives = sentence.analysis(context.index + 1).adjective if context.next else ()
    earlier = _earlier_form(context, noun.lemma)
    candidates = []
    for plural in (False, True) if decline(noun.lemma, NOM, True) else (False,):
        for case in CASES:
            form = Form(case, gender_of(noun.lemma), plural)
            tags = {
                "plural": plural,
                "governed": case == cases[0],
                "allowed": case in cases,
                "agrees": form in adjectives,
                "same_case": earlier and case == earlier.case,
            }
            own = ("short", kind, case, noun.lemma, *(tag for tag in tags if tags[tag]))
            words = partial(_say_noun, context.token, noun, form)
            candidates.append(Candidate(own, words, 1, form, noun.lemma))
    return candidates


def _say_noun(token: Token, noun: MeasureUnit, form: Form) -> list[SpokenWord]:
    return _say(token, noun.words(form))


def _earlier_form(context: Context, lemma: str) -> Form | None:
    """That of "ub." before it, or of the noun that it continues: "ćw. 3 ze str. 5 i zad. 2"."""
    for at in range(context.index - 1, context.index - REACH, -1):
        chosen = context.sentence.chosen.get(at)
        is_short = chosen and chosen.tags[0] in ("short", "adjective")
        if (
            chosen
            and is_short
            and (chosen.lemma not in ("strona", "podręcznik") or lemma == "strona")
        ):
            return chosen.form
    return None


def _direction(context: Context, adjective: str, noun: str) -> str:
    index = context.index
    if context.has("+1=:direction", r"0~[^,;:]$"):
        form, is_noun = _direction_form(context, index + 1)
        return inflect_adjective(adjective, form) if is_noun else adjective[:-1] + "o"
    form, is_noun = _direction_form(context.at(index - context.has("-1=:direction")), index)
    return decline(noun, form.case) if is_noun else inflect_adjective(adjective, form)


def _direction_form(first: Context, last: int) -> tuple[Form, bool]:
    """Of the compass point that these tokens make, and whether it is a noun."""
    sentence = first.sentence
    if first.is_after_noun and (forms := sentence.analysis(first.index - 1).noun):
        return pick(forms, place_cases(sentence, first.index - 1)) or Form(), False
    cases = place_cases(sentence, first.index)
    if form := pick(head_after(sentence, last).forms, cases, only=True):
        return form, False
    return Form(ACC if sentence.after(last) == "od" and ACC in cases else cases[0]), True


def _title_form(context: Context) -> Form:
    first = context
    while context.index - first.index < _MOST_TITLES and first.has("prev=:title|hab"):
        first = first.at(first.index - 1)
    cases = first.government.cases
    cases = (GEN, *cases) if first.is_after_noun or first.has("-1=im|pw") else cases
    forms = full_name_forms(context.sentence, context.index)
    men = [form for form in forms if form.gender == PERSONAL]
    is_man = men and context.has("0=dr|mgr", "0=:dotted")
    form = pick(men if is_man else forms, cases) or Form(cases[0], PERSONAL)
    is_woman = form == Form(NOM, PERSONAL) and first.has("preposition")  # "u dr Nowak"
    return Form(cases[0], FEMININE) if is_woman else form


def _title(lemma: str, form: Form) -> str:
    if lemma.endswith("y"):
        return inflect_adjective(lemma, form)
    if form.gender != FEMININE or lemma in ("ksiądz", "ojciec", "siostra"):
        return decline(lemma, form.case)
    return decline("pani", form.case) if lemma == "pan" else lemma


def _adjective_form(context: Context, kind: str) -> Form:
    sentence, index = context.sentence, context.index
    if kind == "participle" or context.has("-1=język+"):
        if context.has("prev=dr|prof") and (form := context.form_at(context.prev)):
            return form if form.gender != FEMININE else Form(NOM, FEMININE)
        if context.prev is not None and (forms := sentence.analysis(index - 1).noun):
            return pick(forms, place_cases(sentence, index - 1)) or Form()
        return Form(NOM, FEMININE) if context.has(r"-2..-1~^\W*[A-ZŁŚŻ]\w*a\W*$") else Form()
    cases = place_cases(sentence, index)
    cases = (GEN, *cases) if context.is_after_noun else cases
    if context.has("next=r"):
        return Form(LOC if context.has("preposition=w") else GEN)
    if kind == "language" and (context.has("preposition=z") or not context.has("preposition")):
        return Form(GEN if context.has("preposition") else NOM)
    return pick(head_after(sentence, index).forms, cases) or Form(cases[0])
