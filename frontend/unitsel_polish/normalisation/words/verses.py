"""Reads references to the Bible: "J 3,16", "1 Kor 13,4-7"."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import ACC, CASES, FEMININE, GEN, MASCULINE, NOM
from unitsel_polish.normalisation.government import government
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.numerals import ordinal
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import RANGE, Sentence
from unitsel_polish.resources import read_rows

_BOOKS = {row[0]: row[1].split() for row in read_rows("normalisation/bible_books.tsv")}
_BOOK_NUMBERS = ("1", "2", "3")
_KINDS = {row[0]: row for row in read_rows("normalisation/bible_kinds.tsv")}
_PLACE = re.compile(r"([1-9][0-9]{0,2})[,:]([1-9][0-9]{0,2})(?:[-–]([1-9][0-9]{0,2}))?")


def may_open_verse(text: str) -> bool:
    return text in _BOOKS or text in _BOOK_NUMBERS


def read_verse(sentence: Sentence, index: int) -> Reading | None:
    is_numbered = sentence.text(index) in _BOOK_NUMBERS and sentence.joins(index)
    book = index + is_numbered
    name = _BOOKS.get(sentence.text(book))
    place = _PLACE.fullmatch(sentence.after(book)) if name else None
    if not name or not place or unit_after(sentence, book + 1):
        return None
    chapter, verse, last = place.groups()
    end = book + 1
    if sentence.after(end) == RANGE and sentence.natural(end + 2):
        end += 2
        last = sentence.text(end)
    if any(token.hint for token in sentence.tokens[index : end + 1]):
        return None
    kind, *rest = name
    if is_numbered and sentence.text(book) == "J":
        kind = "list"  # John's numbered books are letters
    governed = government(sentence, index)
    case = governed.cases[0] if governed.preposition or governed.cases[0] == ACC else NOM
    if sentence.before(index) in ("i", "oraz") and index - 2 in sentence.forms:
        case = sentence.forms[index - 2].case
    form = Form(case, FEMININE if kind.endswith("a") else MASCULINE)
    title = [_KINDS[kind][CASES.index(case)] if kind in _KINDS else kind, *rest]
    sentence.forms[end] = form
    tokens = sentence.tokens
    words = say(tokens[index], ordinal(int(tokens[index].text), form)) if is_numbered else []
    words += say(tokens[book], title, PartOfSpeech.NOUN)
    if kind == "psalm":
        spoken = ordinal(int(chapter), form)
    else:
        spoken = ["rozdział", *ordinal(int(chapter), Form())]
    if not last:
        spoken += ["werset", *ordinal(int(verse), Form())]
        return Reading(words + say(tokens[end], spoken), end + 1 - index)
    words += say(tokens[book + 1], [*spoken, "wersety", "od", *ordinal(int(verse), Form(GEN))])
    return Reading(
        words + say(tokens[end], ["do", *ordinal(int(last), Form(GEN))]), end + 1 - index
    )
