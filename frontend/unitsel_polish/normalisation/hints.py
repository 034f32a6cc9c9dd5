"""Reads a span as markup asks."""

import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

from unitsel.errors import TextError, UnitselWarning
from unitsel.language import Hint
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import MASCULINE
from unitsel_polish.normalisation.agreement.choice import best, scores
from unitsel_polish.normalisation.calendar import clock, dates
from unitsel_polish.normalisation.calendar.points import in_cases
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.normalisation.numbers.codes import grouped_words
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import digit_by_digit, ordinal
from unitsel_polish.normalisation.numbers.quantities import numeral
from unitsel_polish.normalisation.numbers.signs import SYMBOLS
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number, parse_roman
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, lower, say
from unitsel_polish.normalisation.words.letters import say_letters, spell
from unitsel_polish.pronunciation import parse_phones
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token

_GRAMMAR = {name: (field, value) for name, field, value in read_rows("normalisation/formats.tsv")}
_MARKS = {row[0]: row[1].split() for row in read_rows("normalisation/marks.tsv")}
_Read = Callable[[str, list[Token]], list[SpokenWord]]  # a text, after some tokens


def read_hinted(context: Context, hint: Hint, read: _Read) -> list[SpokenWord]:
    token, index = context.token, context.index
    if hint.kind == "phones":
        try:
            return _with_phones(token, hint.value, hint.format == "ipa")
        except TextError as error:
            warnings.warn(f"phoneme: {error}; read as plain text", UnitselWarning, stacklevel=2)
    kind = hint.value.strip().lower()
    if hint.kind == "say-as" and kind not in ("currency", "unit", "address", "name"):
        reader = _READERS.get(kind)
        words = reader(context, hint.format.strip().lower()) if reader else None
        if words is not None:
            return say_letters(token, words) if reader is _characters else say(token, words)
        cause = f"{token.text[:40]!r} is not a {kind}" if reader else f"{hint.value!r} is unknown"
        warnings.warn(f"say-as: {cause}; read as plain text", UnitselWarning, stacklevel=2)
    text = hint.value if hint.kind == "alias" else token.text
    # The words before it lend their case, and are dropped again.
    before = [
        each._replace(span=(-1, -1), hint=None)
        for each in context.sentence.tokens[max(0, index - 3) : index]
    ]
    return [
        word._replace(
            span=token.span, prepunctuation=token.prepunctuation, punctuation=token.punctuation
        )
        for word in read(text, before)
        if word.span[0] >= 0
    ]


def _with_phones(token: Token, phones: str, is_ipa: bool) -> list[SpokenWord]:
    if foreign := " ".join(sorted(members("foreign-ipa") & set(phones))):
        message = f"phoneme: the nearest Polish sounds stand for {foreign}"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    written = re.findall(r"\w+(?:['-]\w+)*", lower(token.text)) or [lower(token.text) or "_"]
    parts = [part for part in phones.strip().strip("/[]").split("#") if part.strip()]
    if len(parts) == 1 and len(written) > 1 and len(parts[0].split()) == len(written):
        parts = parts[0].split()
    if len(parts) != len(written):
        parts, written = [phones], ["".join(written)]
    words = []
    for spoken, part in zip(written, parts, strict=True):
        lettered = with_letters(spoken, parse_phones(part, is_ipa))
        words.append(say(token, [spoken])[0]._replace(syllables=lettered))
    return words


def _characters(context: Context, _: str) -> list[str]:
    words = []
    for character in lower(context.token.text):
        if character in "0123456789":
            words += digit_by_digit(character)
        elif character.isalpha():
            words += spell(character)
        else:
            words += _MARKS.get(character) or SYMBOLS.get(character, "").split()
    return words


def _named_form(form: Form, format: str) -> Form:
    for name in re.findall(r"[^\W_]+", format):
        field, value = _GRAMMAR.get(name, ("", ""))
        if field == "case":
            form = form._replace(case=value)
        elif field == "gender":
            form = form._replace(gender=value)
        elif field == "number":
            form = form._replace(plural=value == "pl")
        else:
            warnings.warn(f"say-as: unknown format {name!r}", UnitselWarning, stacklevel=2)
    return form


def _number(text: str) -> Number | None:
    text = text.removesuffix(".")
    roman = parse_roman(text)
    digits = re.sub(r"^0+(?=[0-9])", "", re.sub(r"(?<=[0-9])\+(?=[0-9]+/)", " ", text))
    return Number(roman) if roman else parse_number(digits)


def _numeral(kind: str, context: Context, format: str) -> list[str] | None:
    """In the form that the plain number would have, but for what `format` names."""
    number = _number(context.token.text)
    if not number or (kind == "ordinal" and not number.is_natural):
        return None
    start = max(0, context.index - REACH)
    tokens = list(context.sentence.tokens[start : context.index + REACH])
    text = str(number.whole) if number.is_natural else context.token.text
    tokens[context.index - start] = context.token._replace(text=text, is_dotted=kind == "ordinal")
    plain = Context(Sentence(tokens), context.index - start)
    candidates = [each for each in numeral(plain, number) if each.tags[0] == kind]
    form = _named_form((candidates and best(plain, candidates, scores).form) or Form(), format)
    return ordinal(number.whole, form) if kind == "ordinal" else number_words(number, form)


def _best_words(context: Context, candidates: Sequence[Candidate]) -> list[str]:
    return [word.text for word in best(context, candidates, scores).verbalise()]


def _digits(context: Context, _: str) -> list[str] | None:
    text = context.token.text
    if any(map(str.isalpha, text)):
        return _characters(context, "")
    return digit_by_digit(re.sub("[^0-9]", "", text)) or None


def _telephone(context: Context, _: str) -> list[str] | None:
    text = context.token.text
    if any(map(str.isalpha, text)):
        return None
    return (["plus"] if "+" in text else []) + grouped_words(text) or None


def _date(context: Context, format: str) -> list[str] | None:
    text = context.token.text
    fields = re.findall(r"[0-9]+|[^\W\d_]+", text)
    order = "".join(dict.fromkeys(re.sub("[^dmy]", "", format))) or _usual_order(text, fields)
    widths = [4 if field == "y" else 2 for field in order]
    if len(fields) == 1 and len(order) > 1 and len(text) == sum(widths):
        fields = [text[end - n : end] for n, end in zip(widths, accumulate(widths), strict=True)]
    values = [
        dates.MONTHS.index(field) + 1
        if field in dates.MONTHS
        else (_number(field) or Number(0)).whole
        for field in fields
        if field not in ("r", "roku")
    ]
    if not values or len(values) != len(order) or not all(values):
        return None
    date = dict(zip(order, values, strict=True))
    if date.get("d", 1) > 31 or date.get("m", 1) > 12:
        return None
    kind = "of_day" if "d" in date else "of_period"
    said = partial(dates.date_words, date.get("d"), date.get("m"), date.get("y"))
    words = _best_words(context, in_cases(context, kind, MASCULINE, said))
    return [*words, "roku"] if fields[-1] in ("r", "roku") else words


def _usual_order(text: str, fields: list[str]) -> str:
    if re.fullmatch("[0-9]{8}", text):
        return "ymd" if text[:2] in ("19", "20") and text[4:6] <= "12" else "dmy"
    return ("ymd" if fields and len(fields[0]) > 2 else "dmy")[: len(fields)]


def _time(context: Context, _: str) -> list[str] | None:
    text = context.token.text.lower()
    half = re.search(r" ?([ap])\.?m\.?$", text)
    match = clock.TIME.fullmatch(text[: half.start()] if half else text)
    if not match:
        return None
    hour, minute, second = (int(group or 0) for group in match.groups())
    if half:
        hour = hour % 12 + (12 if half[1] == "p" else 0)
    return _best_words(context, clock.time(context, [hour, minute, second]))


_READERS: dict[str, Callable[[Context, str], list[str] | None]] = {
    "characters": _characters,
    "spell-out": _characters,
    "verbatim": _characters,
    "number_digit": _digits,
    "cardinal": partial(_numeral, "cardinal"),
    "number": partial(_numeral, "cardinal"),
    "fraction": partial(_numeral, "cardinal"),
    "ordinal": partial(_numeral, "ordinal"),
    "digits": _digits,
    "telephone": _telephone,
    "date": _date,
    "time": _time,
}
