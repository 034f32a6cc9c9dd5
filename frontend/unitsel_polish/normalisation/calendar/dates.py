"""Reads days, years and decades."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import ACC, CASES, GEN, INST, LOC, MASCULINE, NOM
from unitsel_polish.normalisation.agreement import cardinal_form, head_after, pick, singular
from unitsel_polish.normalisation.government import government
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.numerals import cardinal, ordinal
from unitsel_polish.normalisation.numbers.ordinals import say_ordinal, say_range_end
from unitsel_polish.normalisation.numbers.written_numbers import parse_roman
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, Sentence, listed, listed_stems
from unitsel_polish.resources import read_rows

_MONTH_FORMS = read_rows("normalisation/months.tsv")
MONTHS = [forms[1] for forms in _MONTH_FORMS]
_ANY_MONTH = frozenset(form for forms in _MONTH_FORMS for form in forms)
_DAY_FIRST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2}|[IVX]{1,4})(?:\2([0-9]{4}|[0-9]{2}))?")
_YEAR_FIRST = re.compile(r"([0-9]{4})([./-])([0-9]{2})\2([0-9]{2})")
_YEAR_WORDS = ("r", "rok", "roku", "rokiem", "rokowi")
_SEASON = re.compile(r"((?:1[0-9]|20)[0-9]{2})/([0-9]{2}|[0-9]{4})")


def parse_date(text: str) -> tuple[int, int, int | None] | None:
    """Day, month and year."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = match.groups()
    elif match := _DAY_FIRST.fullmatch(text):
        day, mark, month, year = match.groups()
        is_short = len(year or "") < 4 and month.isdigit()
        if is_short and (len(month) < 2 or mark == "-" or (mark == "/" and not year)):
            return None
    else:
        return None
    number = int(month) if month.isdigit() else parse_roman(month) or 0
    if not (1 <= int(day) <= 31 and 1 <= number <= 12):
        return None
    return int(day), number, int(year) if year else None


def month_name(month: int, case: str) -> str:
    return _MONTH_FORMS[month - 1][{GEN: 1, INST: 2, LOC: 3}.get(case, 0)]


def date_words(day: int | None, month: int | None, year: int | None, case: str) -> list[str]:
    words = ordinal(day, Form(case)) if day else []
    words += [MONTHS[month - 1]] if month else []
    return words + ([] if year is None else ordinal(year, Form(GEN if words else case)))


def time_case(sentence: Sentence, index: int, default: str) -> str:
    """The case of a point in time: "o piątej", "na piątą", "przed piątą"."""
    cases, preposition, *_ = government(sentence, index)
    if not preposition or preposition == "co":
        return default
    return LOC if preposition in ("o", "po") else cases[0]


def day_case(sentence: Sentence, index: int) -> str:
    start = sentence.list_start(index)
    if sentence.before(start) in listed("before_nominative_date"):
        is_today = start == 1 or sentence.has_nearby(start, listed("today"), 3)
        return NOM if is_today else GEN
    if sentence.before(start) in ("dziś", "dzisiaj") and not any(
        map(sentence.is_verb, range(index, index + 8))
    ):
        return NOM
    if government(sentence, index).preposition in ("w", "we", "przy"):
        return GEN
    if sentence.before(start) == "na" and sentence.word(start - 3) == "z":
        return GEN
    return time_case(sentence, index, GEN)


def read_numeric_date(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    date = parse_date(token.text)
    if not date or _is_section(sentence, index, date[2]):
        return None
    if date[2] is None and token.text[-1].isdigit():  # "12.05" may be a time or a price
        previous = sentence.before(sentence.list_start(index))
        may_be_time = date[0] <= 24 and (previous in listed("before_time") or previous == "jest")
        is_date = (
            sentence.has_nearby(index, listed("date_cue"), 2)
            or sentence.after(index) in ("o", "r", "br")
            or (
                date[1] < 10
                and not may_be_time
                and sentence.after(index) != RANGE != sentence.before(index)
            )
            or (date[0] > 24 and previous in listed("before_time"))
        )
        if (
            not is_date
            or previous == "o"
            or previous.startswith("godz")
            or unit_after(sentence, index)
        ):
            return None
    lead, case = [], day_case(sentence, index)
    if RANGE in (sentence.before(index), sentence.after(index)):
        lead, case = ["do" if sentence.before(index) == RANGE else "od"], GEN
    if sentence.after(index) == "r":
        sentence.forms[index + 1], sentence.lemmas[index + 1] = Form(GEN), "rok"
    return Reading(say(token, lead + date_words(*date, case)))


def _is_section(sentence: Sentence, index: int, year: int | None) -> bool:
    """Tells "punkt 2.04.10" and "Python 3.12.10" from a date."""
    if (year or 0) > 99 or sentence.after(index) == "r" or not sentence.text(index)[-1].isdigit():
        return False
    is_product = bool(year) and sentence.is_name(index - 1) and sentence.text(index)[1] == "."
    previous = sentence.before(index)
    return bool(previous) and (is_product or previous.startswith(listed_stems("before_section")))


def _roman_month(sentence: Sentence, index: int) -> int | None:
    """The month in "3 V 1791"."""
    month = parse_roman(sentence.text(index))
    if not month or month > 12 or not sentence.joins(index - 1) or sentence.word(index - 2) == "^":
        return None
    has_year = sentence.joins(index) and (sentence.natural(index + 1) or 0) > 900
    is_day = sentence.text(index - 1).isdigit() and len(sentence.text(index - 1)) <= 2
    return month if is_day and (has_year or len(sentence.text(index)) > 1) else None


def read_roman_month(sentence: Sentence, index: int) -> Reading | None:
    month = _roman_month(sentence, index)
    if not month or index - 1 not in sentence.forms:
        return None
    return Reading(say(sentence.tokens[index], [MONTHS[month - 1]], PartOfSpeech.NOUN))


def read_day(sentence: Sentence, index: int) -> Reading | None:
    text = sentence.text(index)
    if not (text.isdigit() and len(text) <= 2 and 1 <= int(text) <= 31):
        return None
    end = sentence.list_end(index)
    following = sentence.after(end)
    if not (following in MONTHS or following == "bm" or _roman_month(sentence, end + 1)) and (
        sentence.before(index) not in ("dnia", "dn") or sentence.joins(index)
    ):
        return None
    if RANGE in (sentence.before(index), sentence.after(index)):
        return say_range_end(sentence, index, int(text), MASCULINE)
    return say_ordinal(sentence, index, int(text), Form(day_case(sentence, index)))


def read_year(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    if (season := _SEASON.fullmatch(token.text)) and (int(season[2]) - int(season[1])) % 100 == 1:
        words = [*cardinal(int(season[1])), "na", *cardinal(int(season[2]))]
        return Reading(say(token, words, PartOfSpeech.NUM))
    year = sentence.natural(index)
    if not year or year > 9999 or not token.text.isdigit():
        return None
    start, end = sentence.list_start(index), sentence.list_end(index)
    previous, following = sentence.before(start), sentence.after(end)
    if previous in ("lata", "latach", "lat", "latami") and following not in ("r", "roku"):
        return _read_years(sentence, index, year, start, end)
    is_dated = (
        previous.rpartition("-")[2] in _ANY_MONTH
        or previous in listed("before_year")
        or bool(_roman_month(sentence, start - 1))
        or (year > 1000 and sentence.word(start - 1) in MONTHS)
    )
    if following in _YEAR_WORDS and (year > 1 or sentence.word(end + 2) in _OF_AGE_OR_ERA):
        case = {"rok": NOM, "rokiem": INST}.get(following) or time_case(sentence, index, GEN)
        if following == "roku" and case not in (GEN, LOC) and end == index:
            case = GEN
        elif following == "r" and case == GEN and not is_dated and _stands_alone(sentence, start):
            case = NOM
        if following == "r" and end == index:
            sentence.forms[index + 1], sentence.lemmas[index + 1] = Form(case), "rok"
        return say_ordinal(sentence, index, year, Form(case))

    head = head_after(sentence, end)
    if (token.is_dotted and singular(head.forms)) or head.lemma in ("rocznica", "edycja"):
        return None  # an ordinal of something else
    is_likely = 1000 < year < 2100
    if _counts(sentence, end, year, is_dated or previous in ("w", *_YEAR_WORDS)):
        return None
    place = start - 2 if previous.startswith("pańsk") else start - 1
    if previous and sentence.analysis(place).lemma == "rok" and place - 1 not in sentence.forms:
        cases = (time_case(sentence, place, GEN), NOM)
        form = pick(singular(sentence.analysis(place).noun), cases) or Form()
        return say_ordinal(sentence, index, year, form)
    is_event = is_likely and previous.startswith(tuple(listed("event_stem")))
    if (is_dated and year > 100) or is_event:
        return say_ordinal(sentence, index, year, Form(GEN))
    preposition = government(sentence, index).preposition
    verbs = sentence.words[max(0, index - 3) : index]
    is_reached = is_likely and any(word.startswith(listed_stems("year_verb")) for word in verbs)
    if is_reached and not preposition and not sentence.joins(index):
        return say_ordinal(sentence, index, year, Form(GEN))
    if is_likely and previous == "na" and (is_reached or sentence.natural(index - 2) == year - 1):
        return say_ordinal(sentence, index, year, Form(ACC))
    if (
        is_likely
        and not preposition
        and sentence.after(index) == "do"
        and year % 50
        and end != index
    ):
        return say_ordinal(sentence, index, year, Form(GEN))
    is_early = (
        year > 300 and year % 50 and preposition == "w" and not sentence.analysis(end + 1).adjective
    )
    if (
        is_early
        or following in ("p.n.e", "n.e")
        or (is_likely and _is_year_after(sentence, index, preposition))
    ):
        return say_ordinal(sentence, index, year, Form(time_case(sentence, index, NOM)))
    if is_likely and token.prepunctuation == "(" and token.punctuation[:1] == ")":
        return say_ordinal(sentence, index, year, Form())
    if is_likely and previous and not preposition:  # a name: "Euro 2012"
        return Reading(say(token, cardinal(year), PartOfSpeech.NUM))
    return None


_AGE_LIMITS = ("do", "od", "powyżej", "poniżej")
_OF_AGE_OR_ERA = ("życia", "n.e", "p.n.e", "studiów")


def _stands_alone(sentence: Sentence, index: int) -> bool:
    return (
        not sentence.before(index) and (index == 0 or sentence.word(index - 1) not in MONTHS)
    ) or (sentence.before(index) in ("był", "jest", "to", "nadszedł", "minął"))


def _is_year_after(sentence: Sentence, index: int, preposition: str) -> bool:
    if preposition not in listed("before_bare_year"):
        return False
    if sentence.has_nearby(index, listed("arithmetic_cue")) or sentence.has_nearby(
        index, listed("counting_cue"), 5
    ):
        return False
    # A round number is more often an amount: "od 1500 do 2000".
    value = sentence.natural(index) or 0
    return bool(value % 100) or preposition in ("w", "przed", "po", "sprzed") or value == 2000


def _counts(sentence: Sentence, index: int, year: int, is_expected: bool) -> bool:
    """Whether the number counts what follows it."""
    if unit_after(sentence, index):
        return True
    head = head_after(sentence, index)
    form = cardinal_form(sentence.natural(index) or year, head, CASES)
    if not form:
        return False
    if is_expected and year > 1000:
        return form.case == LOC or head.lemma in ("rok", "dzień", "godzina", "minuta", "sekunda")
    is_doubtful = head.is_guessed and not sentence.after(index).endswith(("ów", "ach", "ami", "ch"))
    return not (year > 1000 and year % 50 and (is_doubtful or sentence.is_name(index + 1)))


def _read_years(sentence: Sentence, index: int, year: int, start: int, end: int) -> Reading | None:
    """Decades are plural ordinals; the ends of a span of years are plain cardinals."""
    if unit_after(sentence, end):
        return None
    previous = sentence.word(start - 1)
    is_decade = year % 10 == 0 and (year < 100 or sentence.tokens[index].is_dotted)
    if is_decade and not sentence.tokens[end].is_dotted:
        earlier = sentence.before(start - 1)
        is_age = previous == "lat" and earlier not in listed("before_year") and earlier != "z"
        counts = cardinal_form(year, head_after(sentence, end), [NOM]) and not sentence.is_numeric(
            end + 1
        )
        is_decade = not is_age and not counts and not sentence.is_numeric(start - 2)
    if is_decade:
        case = {"lata": ACC, "lat": GEN, "latach": LOC, "latami": INST}[previous]
        return say_ordinal(sentence, index, year, Form(case, MASCULINE, True))
    if previous == "lat" and year < 130 and sentence.before(start - 1) in _AGE_LIMITS:
        return Reading(say(sentence.tokens[index], cardinal(year, GEN), PartOfSpeech.NUM))
    if year > 900 or not head_after(sentence, end).forms:
        return Reading(say(sentence.tokens[index], cardinal(year), PartOfSpeech.NUM))
    return None
