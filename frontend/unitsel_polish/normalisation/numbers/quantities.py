"""Offers each form that grammar allows a cardinal or an ordinal, tagged with its evidence."""

from collections.abc import Callable, Iterator
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import (
    ACC,
    CASES,
    COLLECTIVE,
    FEMININE,
    GEN,
    MASCULINE,
    NEUTER,
    NOM,
    PERSONAL,
)
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.government import place_cases
from unitsel_polish.normalisation.context.heads import counting_forms, pick, plainness, singular
from unitsel_polish.normalisation.numbers.measures import has_hundredths, say_money
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import AGREEING, cardinal, counted_form, ordinal
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number, parse_roman
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, only, say
from unitsel_polish.normalisation.words.names import ruler_form, subject_form
from unitsel_polish.text import Token

# The forms that a numeral may have with no noun to agree with.
_BARE = [Form(case, gender) for case in CASES for gender in (MASCULINE, FEMININE)]
_BARE += [Form(ACC, PERSONAL), Form(NOM, NEUTER), Form(ACC, NEUTER)]
_BARE_CARDINALS = [*_BARE, Form(NOM, PERSONAL), Form(NOM, AGREEING)]
_BARE_ORDINALS = [*_BARE, Form(NOM, PERSONAL, True), Form(NOM, FEMININE, True)]

Fits = dict[Form, list[str]]


def numeral(context: Context, number: Number | None = None) -> list[Candidate]:
    text = context.token.text
    number = number or parse_number(text) or Number(parse_roman(text) or 0)
    found = list(_cardinals(context, number)) if not context.has("marked_ordinal") else []
    if number.is_natural or (number.is_whole and context.has("exponent")):
        found += _ordinals(context, number)
    # A preposition right before it strikes out the cases that it never takes.
    if context.has("strictly_governed"):
        return [each for each in found if "ungoverned" not in each.tags] or found
    return found or list(_cardinals(context, number))


def item(context: Context) -> list[Candidate]:
    """The number of a list's item, or of a section."""
    value = parse_roman(context.token.text) or int(context.token.text)
    return only(say(context.token._replace(punctuation="."), cardinal(value), PartOfSpeech.NUM))


def range_link(context: Context) -> list[str]:
    """The word that is said before either end of "5–7", unless it is written."""
    if context.has("prev=…"):
        return ["do"]
    return ["od"] if context.has("next=…", "!prev=od") else []


def _cardinals(context: Context, number: Number) -> Iterator[Candidate]:
    fits: Fits = {form: [] for form in _BARE_CARDINALS if not context.unit}
    counting = context.counting
    if context.has("shares_noun"):  # "od 2 do 5 osób" shows the gender, but not the case
        counting = frozenset(Form(case, form.gender) for form in counting for case in CASES)
    for form in counting:
        fits.setdefault(form, []).append("counts")
    if context.before is not None and number.is_natural:
        nouns = context.sentence.analysis(context.before).noun
        for form in counting_forms(number.whole, nouns):
            fits.setdefault(form, []).append("follows")  # "do lat 18"
    if (earlier := context.form_at(context.earlier)) and not context.unit:
        for case in CASES:
            fits.setdefault(Form(case, earlier.gender), [])
    if not 2 <= number.whole <= 4:
        fits.pop(Form(NOM, AGREEING), None)
    tags = _tagger(context, is_plural=number.whole != 1)
    link = range_link(context) if context.has("spoken_range", "range_link") else []
    for form in sorted(fits, key=plainness):
        own = link if form.case in (NOM, ACC, GEN) else []
        yield _cardinal(context, number, form, ("cardinal", *tags(form, fits[form])), own)


def _cardinal(
    context: Context, number: Number, form: Form, tags: tuple[str, ...], link: list[str]
) -> Candidate:
    form = form._replace(case=GEN) if link else form
    noun = counted_form(number.whole, form.case, form.gender)
    noun = noun if number.is_whole else Form(GEN, form.gender)
    if (
        context.measure
        and context.last == context.index
        and has_hundredths(context.measure, number)
    ):
        both = context.sentence.tokens[context.index : context.index + 2]
        words = partial(say_money, both, link, number, form.case, context.measure)
        return Candidate(tags, words, 2, form)
    is_amount = not number.is_whole and context.has("amount")
    words = partial(_say_cardinal, context.token, link, number, form, is_amount)
    return Candidate(tags, words, 1, form, next_form=noun)


def _ordinals(context: Context, number: Number) -> Iterator[Candidate]:
    fits: Fits = {form: [] for form in _BARE_ORDINALS} if context.has("may_be_bare_ordinal") else {}
    nouns = context.noun.forms
    if context.has("shares_noun"):
        nouns = frozenset(Form(case, form.gender) for form in singular(nouns) for case in CASES)
    elif context.has("is_listed", "!is_agreeing"):  # "w 1. i 2. klasach"
        nouns = frozenset(form._replace(plural=False) for form in nouns)
    for form in nouns:
        if not form.plural or form.gender == COLLECTIVE or context.has("marked_ordinal"):
            fits.setdefault(form, []).append("agrees")
    if (earlier := context.form_at(context.earlier)) and context.has(
        "earlier=[ordinal]", "!is_ranked"
    ):
        fits.setdefault(earlier, [])
    if label := _label_form(context):
        fits.setdefault(label, []).append("follows")
    tags = _tagger(context, is_plural=False)
    link = range_link(context) if context.has("ordinal_range") else []
    for form in sorted(fits, key=plainness):
        said = form._replace(case=GEN) if link else form
        words = partial(_say_ordinal, context.token, link, number, said)
        yield Candidate(("ordinal", *tags(form, fits[form])), words, 1, said, next_form=said)


def _label_form(context: Context) -> Form | None:
    """That of the noun or the ruler's name before it: "na stronie 5", "z Janem III"."""
    if context.before is None:
        return None
    if context.has("ruler"):
        return ruler_form(context.sentence, context.before)
    forms, label = context.sentence.analysis(context.before).noun, context.at(context.before)
    cases = (GEN,) if label.is_after_noun else place_cases(context.sentence, context.before)
    form = pick(forms if context.has("is_listed") else singular(forms), cases)
    return form._replace(plural=False) if form else None


def _tagger(context: Context, is_plural: bool) -> Callable[[Form, list[str]], tuple[str, ...]]:
    """`is_plural` holds for every form of the numeral. What no form changes is found once."""
    sentence, cases = context.sentence, context.government.cases
    ranks = dict.fromkeys(cases, "allowed") | {cases[0]: "governed"}
    earlier = context.form_at(context.earlier) or Form("", "")
    same_cases = (NOM, ACC) if earlier.case in (NOM, ACC) else (earlier.case,)
    adjectives = () if context.before is None else sentence.analysis(context.before).adjective
    nouns = sentence.analysis(context.index - 2).noun if context.has("prev=@conjunction") else ()
    subject = None if is_plural else subject_form(context)

    def tags(form: Form, fit: list[str]) -> tuple[str, ...]:
        gender = PERSONAL if form.gender == AGREEING else form.gender
        evidence = {
            "plural": form.plural,
            "same_case": form.case in same_cases,
            "same_gender": form.gender == earlier.gender,
            "modified": (form.case, gender, form.plural or is_plural) in adjectives,  # "tych dwóch"
            "antecedent": not (fit and context.head) and gender in context.antecedent,
            "coordinated": form in nouns,  # "po miesiącu albo dwóch"
            "subject": form == subject,
        }
        rank = ranks.get(form.case, "ungoverned")
        return form.case, form.gender, rank, *(fit or ["bare"]), *filter(evidence.get, evidence)

    return tags


def _say_cardinal(
    token: Token, link: list[str], number: Number, form: Form, is_amount: bool
) -> list[SpokenWord]:
    words = number_words(number, form, is_amount)
    return say(token, link, PartOfSpeech.ADP) + say(token, words, PartOfSpeech.NUM)


def _say_ordinal(token: Token, link: list[str], number: Number, form: Form) -> list[SpokenWord]:
    words = (["minus"] if number.is_negative else []) + ordinal(number.whole, form)
    return say(token, link, PartOfSpeech.ADP) + say(token, words, PartOfSpeech.ADJ)
