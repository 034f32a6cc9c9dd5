"""Reads times of day, durations and scores."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, decline
from unitsel_polish.morphology.forms import ACC, CASES, FEMININE, GEN, MASCULINE, NOM
from unitsel_polish.normalisation.agreement import cardinal_form, head_after, pick, singular
from unitsel_polish.normalisation.calendar.dates import time_case
from unitsel_polish.normalisation.government import government, verb_nearby
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.numerals import cardinal, counted_form, ordinal
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import (
    RANGE,
    REACH,
    Sentence,
    governing,
    listed,
    listed_stems,
)

TIME = re.compile(r"([01]?[0-9]|2[0-4])(?:([:.])([0-5][0-9])(?::([0-5][0-9]))?)?")
_DURATION = re.compile(r"([0-9]{1,3}):([0-5][0-9]):([0-5][0-9])")
_SHORT_DURATION = re.compile(r"([0-9]{1,3}):([0-5][0-9])")
_RATIO = re.compile(r"([0-9]{1,9}):([0-9]{1,9}|[0-9]{1,3}(?: [0-9]{3}){1,2})")
_MIDNIGHT = dict(
    zip(CASES, ["północ", *["północy"] * 2, "północ", "północą", "północy"], strict=True)
)


def time_words(hour: int, minute: int, second: int, case: str, has_noun: bool = False) -> list[str]:
    if hour == minute == second == 0 and not has_noun:
        return [_MIDNIGHT[case]]
    words = ordinal(hour, Form(case, FEMININE)) if hour else cardinal(0)
    if minute or second or not hour:
        words += cardinal(0) * (minute < 10) + cardinal(minute, NOM, _minute_gender(minute))
    return words + (["i", *duration_words(0, 0, second)] if second else [])


def _minute_gender(minute: int) -> str:
    return MASCULINE if minute == 1 else FEMININE


def duration_words(hours: int, minutes: int, seconds: int, case: str = NOM) -> list[str]:
    parts = []
    for count, lemma in ((hours, "godzina"), (minutes, "minuta"), (seconds, "sekunda")):
        if count:
            form = counted_form(count, case, FEMININE)
            parts.append([*cardinal(count, case, FEMININE), decline(lemma, form.case, form.plural)])
    if len(parts) > 1:
        parts.insert(-1, ["i"])
    return [word for part in parts for word in part]


def read_time(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    match = TIME.fullmatch(token.text)
    start = sentence.list_start(index)
    has_noun = bool(sentence.before(start)) and sentence.analysis(start - 1).lemma == "godzina"
    has_noun = has_noun and not sentence.is_numeric(start - 2)
    preposition = government(sentence, index).preposition
    duration = _DURATION.fullmatch(token.text)
    if duration and not (match and (has_noun or preposition not in ("", "w", "na"))):
        hours, minutes, seconds = map(int, duration.groups())
        cases = government(sentence, index).cases
        if words := duration_words(
            hours, minutes, seconds, ACC if preposition == "w" else cases[0]
        ):
            return Reading(say(token, words))
    if not has_noun and (reading := _read_short_duration(sentence, index, preposition)):
        return reading
    if not match or not _is_time(sentence, index, match, has_noun, preposition):
        return None
    lead, case = [], time_case(sentence, index, NOM)
    if RANGE in (sentence.before(index), sentence.after(index)):
        link = "do" if sentence.before(index) == RANGE else "od"
        lead, case = [link] * (sentence.before(index) != link), GEN
    elif sentence.before(index).startswith("wybi"):
        case = NOM if sentence.before(index) == "wybiła" else ACC
    elif has_noun:
        forms = sentence.analysis(start - 1).noun
        form = pick(singular(forms), [time_case(sentence, start - 1, NOM)]) or Form()
        case = form.case
    hour, minute, second = (int(match[group] or 0) for group in (1, 3, 4))
    sentence.forms[index] = Form(case, FEMININE)
    return Reading(say(token, lead + time_words(hour, minute, second, case, has_noun)))


def _read_short_duration(sentence: Sentence, index: int, preposition: str) -> Reading | None:
    """Minutes and seconds, or hours and minutes before "h"."""
    match, unit = _SHORT_DURATION.fullmatch(sentence.text(index)), unit_after(sentence, index)
    is_cued = not preposition and sentence.has_nearby(index, listed("duration_cue"), 3)
    if not match or not (unit.lemma in ("godzina", "minuta") if unit else is_cued):
        return None
    cases, counts = government(sentence, index).cases, (int(match[1]), int(match[2]))
    hours, minutes, seconds = (*counts, 0) if unit and unit.lemma == "godzina" else (0, *counts)
    case = ACC if preposition == "w" or sentence.before(index).startswith("trwa") else cases[0]
    first, last = sentence.tokens[index], sentence.tokens[index + bool(unit)]
    whole = first._replace(span=(first.span[0], last.span[1]), punctuation=last.punctuation)
    words = duration_words(hours, minutes, seconds, case)
    return Reading(say(whole, words), 1 + bool(unit)) if words else None


def _is_time(
    sentence: Sentence, index: int, match: re.Match[str], has_noun: bool, preposition: str
) -> bool:
    end = sentence.list_end(index)
    if match[2] == "." and sentence.before(index).startswith(listed_stems("before_section")):
        return False
    if match[2] == ":":
        is_score = sentence.has_nearby(index, listed("score_cue"), 6) and match[3][0] != "0"
        return has_noun or bool(preposition) or not is_score
    if unit_after(sentence, end):
        return False
    later = (sentence.after(end), sentence.word(end + 2) if sentence.after(end) in _OF_DAY else "")
    if not listed("time_of_day").isdisjoint(later):
        return True
    if match[2] == ".":
        is_range = RANGE in (sentence.before(index), sentence.after(index))
        is_stated = sentence.before(index) in ("jest", "była", "już") or verb_nearby(
            sentence, index, "verb:schedule", 1
        )
        return has_noun or is_range or is_stated or preposition in listed("before_time")
    count = sentence.natural(end)
    if count is None:
        return bool(sentence.next_in_list(index, True) and TIME.fullmatch(sentence.text(end)))
    head = head_after(sentence, end)
    is_counted = cardinal_form(count, head, CASES) and not head.is_guessed
    if has_noun:
        return not is_counted or (sentence.after(end) == "minut" and sentence.is_numeric(end + 2))
    if is_counted or head.lemma in listed("ranked_by_previous") or match[1] == "0":
        return False
    if preposition == "o":
        is_difference = verb_nearby(sentence, index, "verb:change", 5) or not governing(
            "comparative"
        ).isdisjoint(sentence.words[max(0, index - 3) : end + 3])
        return not is_difference and not (
            cardinal_form(count, head, CASES)
            and sentence.after(end).endswith(("ów", "ach", "y", "i"))
        )
    if sentence.word(index - 2) in ("wpół", "kwadrans"):
        return True
    if _follows_minutes(sentence, index):
        return not sentence.joins(index) or not head.forms
    if not head.forms and _is_bare_hour(sentence, index, preposition):
        return True
    return (
        preposition in listed("before_time")
        and (
            sentence.has_nearby(index, listed("clock_cue"), 8)
            or verb_nearby(sentence, index, "verb:schedule", 6)
        )
        and not head.forms
    )


def _is_bare_hour(sentence: Sentence, index: int, preposition: str) -> bool:
    """An hour that only the rest of the sentence shows to be one."""
    nearby = sentence.words[max(0, index - REACH) : index + REACH]
    if not listed("of_numbers").isdisjoint(nearby) or not listed("counting_cue").isdisjoint(nearby):
        return False
    previous = sentence.before(index)
    if previous in listed("before_hour"):
        return True
    if previous == "już" and sentence.word(index - 2) in ("jest", "była"):
        return index == 2 and not sentence.joins(index)
    if verb_nearby(sentence, index, "verb:take_away", 5):
        return False  # "dostali po 2"
    is_range = RANGE in (previous, sentence.after(index))
    if not is_range and preposition not in listed("before_time"):
        return False
    first = index - 2 if previous in ("do", "a", RANGE) and sentence.number(index - 2) else index
    last = sentence.natural(sentence.list_end(first)) or 0
    is_span = sentence.list_end(first) != first
    if last > 24 or (sentence.natural(first) or 0) > 24:
        return False
    if not is_span and (
        preposition == "na" or sentence.counted_gender or (preposition == "po" and last < 13)
    ):
        return False
    if not listed("timetable").isdisjoint(nearby):
        return not (is_span and sentence.natural(first) in (0, 1))
    # A span that says nothing else, and runs from the morning to past noon.
    return is_span and len(nearby) == 4 and 6 <= (sentence.natural(first) or 0) < last > 12


def _follows_minutes(sentence: Sentence, index: int) -> bool:
    """The hour in "za 5 12" and "10 po 3"."""
    if sentence.before(index) == "po":
        earlier = index - 2 - (sentence.word(index - 2) in ("minut", "minuty"))
        return sentence.natural(earlier) in range(1, 30) and sentence.word(earlier - 1) in listed(
            "before_minutes"
        )
    is_joined = sentence.joins(index - 1) and sentence.before(index - 1) == "za"
    return is_joined and sentence.natural(index - 1) in range(1, 30)


_OF_DAY = ("w", "po", "przed", "nad")


def read_ratio(sentence: Sentence, index: int) -> Reading | None:
    """A score or a scale: "trzy do jednego"."""
    token = sentence.tokens[index]
    match = _RATIO.fullmatch(token.text)
    if not match:
        return None
    left, right = (int(side.replace(" ", "")) for side in match.groups())
    return Reading(say(token, [*cardinal(left), "do", *cardinal(right, GEN)], PartOfSpeech.NUM))
