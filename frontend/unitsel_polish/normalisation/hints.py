"""Reads a span as markup asks."""

import re
import warnings
from collections.abc import Callable

from unitsel.errors import TextError, UnitselWarning
from unitsel.language import Hint
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import GEN, NOM
from unitsel_polish.normalisation.agreement import cardinal_form, head_after
from unitsel_polish.normalisation.calendar import clock, dates
from unitsel_polish.normalisation.government import government
from unitsel_polish.normalisation.numbers.arithmetic import SYMBOLS
from unitsel_polish.normalisation.numbers.codes import grouped_words
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import digit_by_digit, ordinal
from unitsel_polish.normalisation.numbers.ordinals import form_before_noun
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number, parse_roman
from unitsel_polish.normalisation.reading import SpokenWord, lower, say
from unitsel_polish.normalisation.sentence import Sentence
from unitsel_polish.normalisation.words.letters import say_letters, spell
from unitsel_polish.pronunciation import parse_phones
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Skipped, Token, sentences

_GRAMMAR = {name: (field, value) for name, field, value in read_rows("normalisation/formats.tsv")}
_MARKS = {row[0]: row[1].split() for row in read_rows("normalisation/marks.tsv")}
_Normalise = Callable[[list[Token]], list[SpokenWord]]


def read_hinted(
    sentence: Sentence, index: int, hint: Hint, normalise: _Normalise, skipped: Skipped
) -> list[SpokenWord]:
    token = sentence.tokens[index]
    if hint.kind == "phones":
        try:
            return _with_phones(token, hint.value, hint.format == "ipa")
        except TextError as error:
            warnings.warn(f"phoneme: {error}; read as plain text", UnitselWarning, stacklevel=2)
    kind = hint.value.strip().lower()
    if hint.kind == "say-as" and kind not in ("currency", "unit", "address", "name"):
        reader = _READERS.get(kind)
        words = reader(sentence, index, hint.format.strip().lower()) if reader else None
        if words is not None:
            return say_letters(token, words) if reader is _characters else say(token, words)
        cause = f"{token.text[:40]!r} is not a {kind}" if reader else f"{hint.value!r} is unknown"
        warnings.warn(f"say-as: {cause}; read as plain text", UnitselWarning, stacklevel=2)
    text = hint.value if hint.kind == "alias" else token.text
    inner = [each for tokens in sentences(text, skipped) for each in tokens]
    # The words before it lend their case, and are dropped again.
    before = [
        each._replace(span=(-1, -1), hint=None)
        for each in sentence.tokens[max(0, index - 3) : index]
    ]
    return [
        word._replace(
            span=token.span, prepunctuation=token.prepunctuation, punctuation=token.punctuation
        )
        for word in normalise(before + inner)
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


def _characters(sentence: Sentence, index: int, _: str) -> list[str]:
    words = []
    for character in lower(sentence.text(index)):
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


def _cardinal(sentence: Sentence, index: int, format: str) -> list[str] | None:
    number = _number(sentence.text(index))
    if not number:
        return None
    governed = government(sentence, index)
    form = cardinal_form(number.whole, head_after(sentence, index), governed.cases)
    default = Form(governed.cases[0] if governed.preposition else NOM)
    return number_words(number, _named_form(form if form and number.is_whole else default, format))


def _ordinal(sentence: Sentence, index: int, format: str) -> list[str] | None:
    number = _number(sentence.text(index))
    if not number or not number.is_natural:
        return None
    form = form_before_noun(sentence, index) or Form(dates.time_case(sentence, index, NOM))
    return ordinal(number.whole, _named_form(form, format))


def _digits(sentence: Sentence, index: int, _: str) -> list[str] | None:
    text = sentence.text(index)
    if any(map(str.isalpha, text)):
        return _characters(sentence, index, "")
    return digit_by_digit(re.sub("[^0-9]", "", text)) or None


def _telephone(sentence: Sentence, index: int, _: str) -> list[str] | None:
    text = sentence.text(index)
    if any(map(str.isalpha, text)):
        return None
    return ["plus"] * ("+" in text) + grouped_words(text) or None


def _date(sentence: Sentence, index: int, format: str) -> list[str] | None:
    text = sentence.text(index)
    fields = re.findall(r"[0-9]+|[^\W\d_]+", text)
    order = "".join(dict.fromkeys(re.sub("[^dmy]", "", format)))
    if not order and re.fullmatch("[0-9]{8}", text):
        order = "ymd" if text[:2] in ("19", "20") and text[4:6] <= "12" else "dmy"
    if not order and fields:
        orders = ("y", "ym", "ymd") if len(fields[0]) > 2 else ("d", "dm", "dmy")
        order = orders[min(len(fields), 3) - 1]
    if len(fields) == 1 and len(order) > 1 and len(text) == 2 * len(order) + 2 * ("y" in order):
        fields = list(re.findall("".join("(....)" if f == "y" else "(..)" for f in order), text)[0])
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
    case = dates.day_case(sentence, index) if "d" in date else dates.time_case(sentence, index, NOM)
    words = dates.date_words(date.get("d"), date.get("m"), date.get("y"), case)
    if "m" in date and "d" not in date and case != GEN:
        words[0] = dates.month_name(date["m"], case)
    return words + ["roku"] * (fields[-1] in ("r", "roku"))


def _time(sentence: Sentence, index: int, _: str) -> list[str] | None:
    text = sentence.word(index)
    half = re.search(r" ?([ap])\.?m\.?$", text)
    match = clock.TIME.fullmatch(text[: half.start()] if half else text)
    if not match:
        return None
    hour, minute, second = (int(match[group] or 0) for group in (1, 3, 4))
    if half:
        hour = hour % 12 + 12 * (half[1] == "p")
    has_noun = sentence.before(index).startswith("godz")
    case = dates.time_case(sentence, index - has_noun, NOM)
    return clock.time_words(hour, minute, second, case, has_noun)


_READERS = {
    "characters": _characters,
    "spell-out": _characters,
    "verbatim": _characters,
    "number_digit": _digits,
    "cardinal": _cardinal,
    "number": _cardinal,
    "fraction": _cardinal,
    "ordinal": _ordinal,
    "digits": _digits,
    "telephone": _telephone,
    "date": _date,
    "time": _time,
}
