"""What a normalisation rule sees: the tokens of a sentence, and what is known about them."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Analysis, Form, analyse
from unitsel_polish.morphology.forms import GEN
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number, parse_roman
from unitsel_polish.normalisation.reading import Reading
from unitsel_polish.text import Token
from unitsel_polish.word_lists import word_list

RANGE = "…"  # the text of the token that stands for the dash in "5–7"
# No rule looks further than this, which keeps the time linear.
REACH = 12
_NOTHING = Analysis()


def listed(name: str) -> frozenset[str]:
    return word_list("normalisation/words.tsv", name)


@cache
def listed_stems(name: str) -> tuple[str, ...]:
    """A list of the beginnings of words, as `str.startswith` takes it."""
    return tuple(listed(name))


def governing(name: str) -> frozenset[str]:
    return word_list("normalisation/government.tsv", name)


class Sentence:
    """An index outside the sentence gives an empty answer, so rules need no bounds checks."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self.words = [token.text.lower() for token in tokens]
        # What the rules have settled so far, for the rules that follow.
        self.forms: dict[int, Form] = {}
        self.lemmas: dict[int, str] = {}
        self.counted_gender: str | None = None
        self.ranks: dict[str, Form] = {}  # the last ordinal after each preposition
        self._links: dict[tuple[int, bool], int | None] = {}

    def text(self, index: int) -> str:
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def word(self, index: int) -> str:
        return self.words[index] if 0 <= index < len(self.words) else ""

    def joins(self, index: int) -> bool:
        """Whether a token runs on into the next, with nothing but quotation marks between."""
        return 0 <= index < len(self.tokens) - 1 and not (
            self.tokens[index].punctuation + self.tokens[index + 1].prepunctuation
        ).strip('"„”“«»*_')

    def before(self, index: int) -> str:
        return self.words[index - 1] if self.joins(index - 1) else ""

    def after(self, index: int) -> str:
        return self.words[index + 1] if self.joins(index) else ""

    def analysis(self, index: int) -> Analysis:
        if index in self.lemmas:
            forms = frozenset([self.forms[index]])
            return Analysis((PartOfSpeech.NOUN,), forms, lemma=self.lemmas[index])
        text = self.text(index)
        if not text.isalpha() or self.tokens[index].is_dotted:
            return _NOTHING
        return analyse(text if self.is_name(index) and not text.isupper() else text.lower())

    def is_name(self, index: int) -> bool:
        return index > 0 and self.text(index)[:1].isupper() and not self.is_shouted

    def is_verb(self, index: int) -> bool:
        classes = self.analysis(index).classes
        if not classes or classes[0] not in (PartOfSpeech.VERB, PartOfSpeech.AUX):
            return False
        if self.is_numeric(index - 2) and any(f.case == GEN for f in self.analysis(index).noun):
            return False  # "2 łyżki soli"
        return not self.is_name(index) and self.analysis(index - 1).classes != (PartOfSpeech.ADP,)

    def number(self, index: int) -> Number | None:
        return parse_number(self.text(index))

    def natural(self, index: int) -> int | None:
        number = self.number(index)
        return number.whole if number and number.is_natural else None

    def is_numeric(self, index: int) -> bool:
        text = self.text(index)
        return (text[-1:].isdigit() and not text[0].isalpha()) or bool(parse_roman(text))

    def has_nearby(self, index: int, words: frozenset[str], reach: int = REACH) -> bool:
        return not words.isdisjoint(self.words[max(0, index - reach) : index])

    def has_stem(self, index: int, name: str) -> bool:
        """Whether a word to either side begins with one of a list."""
        nearby = self.words[max(0, index - REACH) : index + REACH]
        return any(word.startswith(listed_stems(name)) for word in nearby)

    @cached_property
    def is_shouted(self) -> bool:
        """Whether the sentence is written in capitals."""
        words = [token.text for token in self.tokens if token.text.isalpha()]
        return len(words) > 1 and all(word.isupper() for word in words)

    def next_in_list(self, index: int, loosely: bool = False) -> int | None:
        """The next number of a list or range; `loosely`, also across "od 2 do 5" and "2 z 5"."""
        if (index, loosely) not in self._links:
            self._links[index, loosely] = self._find_next(index, loosely)
        return self._links[index, loosely]

    def _find_next(self, index: int, loosely: bool) -> int | None:
        link = self.after(index)
        if link == RANGE or link in governing("conjunction") or (loosely and link in _LOOSE_LINKS):
            following = index + 2 if self.joins(index + 1) else None
        else:
            following = index + 1 + (self.word(index + 1) in listed("list_link"))
            following = following if self.tokens[index].punctuation == "," else None
        if following is None or not self.is_numeric(following):
            return None
        if link in _LOOSE_LINKS and self.analysis(index - 1).lemma in listed("named_by_next"):
            return None  # "w bloku 5 na 10 piętrze"
        if (
            not link
            and self.analysis(index - 1).lemma in listed("named_by_next")
            and self.after(following) == "p"
        ):
            return None  # "sala 12, 2 p."
        if link != RANGE and "-" in self.text(following)[1:]:
            return None
        # "W 2010, 5 osób" and "w 1990 z 5 osobami" are no lists.
        is_year = [1000 < (self.natural(each) or 0) < 2100 for each in (index, following)]
        return following if is_year[0] == is_year[1] or link in (RANGE, "do") else None

    def list_end(self, index: int) -> int:
        """The last number of the list that a number is in, whose noun they all share."""
        for _ in range(REACH):
            following = self.next_in_list(index, loosely=True)
            if following is None:
                break
            index = following
        return index

    def previous_in_list(self, index: int) -> int | None:
        for earlier in (index - 1, index - 2):
            if earlier >= 0 and self.next_in_list(earlier) == index and self.is_numeric(earlier):
                return earlier
        return None

    def list_start(self, index: int) -> int:
        for _ in range(REACH):
            earlier = self.previous_in_list(index)
            if earlier is None:
                break
            index = earlier
        return index


_LOOSE_LINKS = ("do", "z", "ze", "na", "spośród")

# A rule reads from the token at an index, or declines.
Rule = Callable[[Sentence, int], Reading | None]
