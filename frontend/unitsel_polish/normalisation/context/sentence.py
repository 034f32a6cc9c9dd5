"""The tokens of a sentence, and the readings that were chosen for the earlier ones."""

from collections.abc import Sequence
from functools import cached_property

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Analysis, current_analyser
from unitsel_polish.morphology.forms import GEN
from unitsel_polish.normalisation.context.lists import WordSet, listed
from unitsel_polish.normalisation.numbers.written_numbers import Number, parse_number, parse_roman
from unitsel_polish.normalisation.reading import Candidate
from unitsel_polish.text import Token

RANGE = "…"  # the text of the token that stands for the dash in "5–7"
# Nothing looks further than this, which keeps the time linear.
REACH = 12
_NOTHING = Analysis()
_LOOSE_LINKS = ("do", "z", "ze", "na", "spośród")


class Sentence:
    """An index outside the sentence gives an empty answer, so callers need no bounds checks."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self.words = [token.text.lower() for token in tokens]
        self.chosen: dict[int, Candidate] = {}  # written by the pipeline alone
        self._analyses: dict[int, Analysis] = {}
        self._analyse = current_analyser()

    def text(self, index: int) -> str:
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def word(self, index: int) -> str:
        return self.words[index] if 0 <= index < len(self.words) else ""

    def written(self, index: int) -> str:
        """With the marks around it."""
        token = self.tokens[index]
        dot = "." if token.is_dotted and not token.punctuation.startswith(".") else ""
        return token.prepunctuation + token.text + dot + token.punctuation

    def joins(self, index: int) -> bool:
        """Whether a token runs on into the next, with nothing but quotation marks between."""
        return 0 <= index < len(self.tokens) - 1 and not (
            self.tokens[index].punctuation + self.tokens[index + 1].prepunctuation
        ).strip('"„”“«»*_')

    def before(self, index: int) -> str:
        return self.words[index - 1] if self.joins(index - 1) else ""

    def after(self, index: int) -> str:
        return self.words[index + 1] if self.joins(index) else ""

    def is_in(self, index: int, words: WordSet) -> bool:
        return self.word(index) in words or (
            bool(words.lemmas) and self.analysis(index).lemma in words.lemmas
        )

    def analysis(self, index: int) -> Analysis:
        if (chosen := self.chosen.get(index)) and chosen.lemma and chosen.form:
            return Analysis((PartOfSpeech.NOUN,), frozenset([chosen.form]), lemma=chosen.lemma)
        if index not in self._analyses:
            text = self.text(index)
            if not text.isalpha() or self.tokens[index].is_dotted:
                return _NOTHING
            is_name = self.is_name(index) and not text.isupper()
            self._analyses[index] = self._analyse(text if is_name else text.lower())
        return self._analyses[index]

    def was(self, index: int, tag: str) -> bool:
        return index in self.chosen and tag in self.chosen[index].tags

    def is_name(self, index: int) -> bool:
        return index > 0 and self.text(index)[:1].isupper() and not self.is_shouted

    def is_verb(self, index: int) -> bool:
        analysis = self.analysis(index)
        if analysis.classes[:1] not in ((PartOfSpeech.VERB,), (PartOfSpeech.AUX,)):
            word = self.word(index)
            may_command = word.endswith("j") or (
                word in listed("covering") and word[-1] not in "aeęiy"
            )
            return (
                word in listed("command")
                or word in listed("arriving")
                or word in listed("finishing")
                or (analysis.is_guessed and may_command and not analysis.adjective)
            )
        if self.is_numeric(index - 2) and any(form.case == GEN for form in analysis.noun):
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

    @cached_property
    def is_shouted(self) -> bool:
        """Whether the sentence is written in capitals."""
        words = [token.text for token in self.tokens if token.text.isalpha()]
        return len(words) > 1 and all(word.isupper() for word in words)

    def next_in_list(self, index: int, loosely: bool = False) -> int | None:
        """The next number of a list or range; `loosely`, also across "od 2 do 5" and "2 z 5"."""
        link = self.after(index)
        if link == RANGE or link in listed("conjunction") or (loosely and link in _LOOSE_LINKS):
            following = index + 2 if self.joins(index + 1) else None
        elif self.tokens[index].punctuation == ",":
            following = index + 1 + (self.word(index + 1) in listed("list_link"))
        else:
            return None
        if following is None or not self.is_numeric(following):
            return None
        is_address = link in _LOOSE_LINKS or self.after(following) == "p"
        if is_address and self.is_in(index - 1, listed("named_by_next")):
            return None  # "w bloku 5 na 10 piętrze", "sala 12, 2 p."
        if link != RANGE and ("-" in self.text(following)[1:] or self.text(following) == "I"):
            return None
        # "W 2010, 5 osób" and "w 1990 z 5 osobami" are no lists.
        is_year = [1000 < (self.natural(each) or 0) < 2100 for each in (index, following)]
        return following if is_year[0] == is_year[1] or link in (RANGE, "do") else None

    def list_end(self, index: int) -> int:
        """The last number of the list that a number is in, whose noun they all share."""
        for _ in range(REACH):
            if (following := self.next_in_list(index, loosely=True)) is None:
                break
            index = following
        return index

    def list_start(self, index: int) -> int:
        for _ in range(REACH):
            earlier = (each for each in (index - 1, index - 2) if self.is_numeric(each))
            first = next((each for each in earlier if self.next_in_list(each) == index), None)
            if first is None:
                break
            index = first
        return index
