"""Reads abbreviated days of the week: "pon.–pt.", "w sob."."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.numbers.quantities import range_link
from unitsel_polish.normalisation.reading import Candidate, only, say
from unitsel_polish.resources import read_rows

_DAYS = {
    spelling: forms
    for spellings, *forms in read_rows("normalisation/weekdays.tsv")
    for spelling in spellings.split()
}
_FORM_AFTER = {"od": 1, "do": 1, "oprócz": 1, "w": 2, "we": 2, "na": 2}


def is_weekday(text: str) -> bool:
    return text.lower() in _DAYS


def weekday(context: Context) -> list[Candidate]:
    link = range_link(context)
    form = _FORM_AFTER.get(link[0] if link else context.word_at(context.prev), 0)
    name = _DAYS[context.token.text.lower()][form]
    return only(say(context.token, link) + say(context.token, [name], PartOfSpeech.NOUN))
