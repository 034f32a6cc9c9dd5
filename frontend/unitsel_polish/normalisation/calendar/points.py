"""The cases that a point in time may have."""

from collections.abc import Callable
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import CASES, GEN
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.heads import singular
from unitsel_polish.normalisation.numbers.quantities import range_link
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, say
from unitsel_polish.text import Token

Words = Callable[[str], list[str]]  # of a case


def in_cases(context: Context, kind: str, gender: str, words: Words) -> list[Candidate]:
    """`kind` is a tag such as `of_day`. A range is said with "od… do…", except one of years."""
    link = range_link(context) if kind != "of_year" else []
    is_range = kind != "of_year" and context.has("in_range")
    before = () if context.before is None else context.sentence.analysis(context.before).noun
    fits = {"follows": singular(before), "agrees": singular(context.noun.forms)}
    governed = context.government.cases[0]
    if context.has("before=rok+|godzina+") and context.before is not None:
        governed = context.at(context.before).government.cases[0]
    candidates = []
    for case in [GEN] if is_range else CASES:
        form = Form(case, gender)
        tags = ["point", kind, case, *(name for name, forms in fits.items() if form in forms)]
        tags += ["governed"] if case == governed else []
        said = partial(_say, context.token, link, words, case)
        asked = form if kind == "of_year" else Form(GEN)  # "5.03.2020 r."
        candidates.append(Candidate(tuple(tags), said, 1, form, next_form=asked))
    return candidates


def _say(token: Token, link: list[str], words: Words, case: str) -> list[SpokenWord]:
    return say(token, link, PartOfSpeech.ADP) + say(token, words(case), PartOfSpeech.ADJ)
