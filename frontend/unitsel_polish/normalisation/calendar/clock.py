"""Reads times of day, durations and scores."""

import re
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, decline
from unitsel_polish.morphology.forms import ACC, FEMININE, GEN, MASCULINE, NOM
from unitsel_polish.normalisation.calendar.points import in_cases
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.numbers.numerals import cardinal, counted_form, ordinal
from unitsel_polish.normalisation.reading import Candidate, only, say

TIME = re.compile(r"([01]?[0-9]|2[0-4])(?:[:.]([0-5][0-9])(?::([0-5][0-9]))?)?")
DURATION = re.compile(r"[0-9]{1,3}(?::[0-5][0-9]){1,2}")
RATIO = re.compile(r"[0-9]{1,9}:(?:[0-9]{1,9}|[0-9]{1,3}(?: [0-9]{3}){1,2})")


def time(context: Context, counts: list[int] | None = None) -> list[Candidate]:
    counts = counts or [int(part) for part in re.split("[:.]", context.token.text)]
    hour, minute, second = [*counts, 0, 0][:3]
    words = partial(_time_words, hour, minute, second, context.has("after_hour_noun"))
    return in_cases(context, "of_time", FEMININE, words)


def duration(context: Context) -> list[Candidate]:
    """Minutes and seconds, unless it has three parts or "h" follows."""
    counts = [int(part) for part in context.token.text.split(":")]
    has_unit = context.has("unit=h|godz|min")
    hours, minutes, seconds = [*counts, 0][:3] if context.has("unit=h|godz") else [0, *counts][-3:]
    case = ACC if context.has("prev=w|trwa*") else context.government.cases[0]
    first, last = context.token, context.sentence.tokens[context.index + has_unit]
    whole = first._replace(span=(first.span[0], last.span[1]), punctuation=last.punctuation)
    words = _duration_words(hours, minutes, seconds, case)
    return only(say(whole, words), 1 + has_unit) if words else []


def ratio(context: Context) -> list[Candidate]:
    """A score or a scale: "trzy do jednego"."""
    left, right = (int(side.replace(" ", "")) for side in context.token.text.split(":"))
    words = say(context.token, [*cardinal(left), "do", *cardinal(right, GEN)], PartOfSpeech.NUM)
    return [Candidate(("score",), lambda: words)]


def _time_words(hour: int, minute: int, second: int, has_noun: bool, case: str) -> list[str]:
    if hour == minute == second == 0 and not has_noun:
        return [decline("północ", case)]
    words = ordinal(hour, Form(case, FEMININE)) if hour else cardinal(0)
    if minute or second or not hour:
        words += cardinal(0) if minute < 10 else []
        words += cardinal(minute, NOM, MASCULINE if minute == 1 else FEMININE)
    return words + (["i", *_duration_words(0, 0, second)] if second else [])


def _duration_words(hours: int, minutes: int, seconds: int, case: str = NOM) -> list[str]:
    parts = []
    for count, lemma in ((hours, "godzina"), (minutes, "minuta"), (seconds, "sekunda")):
        if count:
            form = counted_form(count, case, FEMININE)
            parts.append([*cardinal(count, case, FEMININE), decline(lemma, form.case, form.plural)])
    if len(parts) > 1:
        parts.insert(-1, ["i"])
    return [word for part in parts for word in part]
