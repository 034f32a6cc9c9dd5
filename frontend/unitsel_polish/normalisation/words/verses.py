"""Reads references to the Bible: "J 3,16", "1 Kor 13,4-7"."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import ACC, CASES, FEMININE, GEN, MASCULINE, NOM
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import RANGE
from unitsel_polish.normalisation.numbers.numerals import ordinal
from unitsel_polish.normalisation.reading import Candidate, say
from unitsel_polish.resources import read_rows

_BOOKS = {row[0]: row[1].split() for row in read_rows("normalisation/bible_books.tsv")}
_BOOK_NUMBERS = ("1", "2", "3")
_KINDS = {row[0]: row for row in read_rows("normalisation/bible_kinds.tsv")}
_PLACE = re.compile(r"([1-9][0-9]{0,2})[,:]([1-9][0-9]{0,2})(?:[-–]([1-9][0-9]{0,2}))?")


def may_open_verse(text: str) -> bool:
    return text in _BOOKS or text in _BOOK_NUMBERS


def verse(context: Context) -> list[Candidate]:
    sentence, index, tokens = context.sentence, context.index, context.sentence.tokens
    book = index + (context.token.text in _BOOK_NUMBERS and sentence.joins(index))
    place = _PLACE.fullmatch(sentence.after(book)) if sentence.text(book) in _BOOKS else None
    if not place or context.at(book + 1).unit:
        return []
    is_range = sentence.after(book + 1) == RANGE and sentence.natural(book + 3)
    end = book + (3 if is_range else 1)
    if any(token.hint for token in tokens[index : end + 1]):
        return []
    kind, *rest = _BOOKS[sentence.text(book)]
    if book > index and sentence.text(book) == "J":
        kind = "list"  # John's numbered books are letters
    form = Form(_case(context), FEMININE if kind.endswith("a") else MASCULINE)
    title = [_KINDS[kind][CASES.index(form.case)] if kind in _KINDS else kind, *rest]
    words = say(context.token, ordinal(int(context.token.text), form)) if book > index else []
    words += say(tokens[book], title, PartOfSpeech.NOUN)
    chapter, first = int(place[1]), int(place[2])
    spoken = ordinal(chapter, form) if kind == "psalm" else ["rozdział", *ordinal(chapter, Form())]
    if last := sentence.text(end) if is_range else place[3]:
        words += say(tokens[book + 1], [*spoken, "wersety", "od", *ordinal(first, Form(GEN))])
        words += say(tokens[end], ["do", *ordinal(int(last), Form(GEN))])
    else:
        words += say(tokens[end], [*spoken, "werset", *ordinal(first, Form())])
    return [Candidate(("reference",), lambda: words, end + 1 - index, form)]


def _case(context: Context) -> str:
    if context.has("prev=i|oraz") and (earlier := context.form_at(context.index - 2)):
        return earlier.case
    case = context.government.cases[0]
    return case if context.has("preposition") or case == ACC else NOM
