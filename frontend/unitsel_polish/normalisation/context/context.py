"""A token in its sentence: the places and the facts that conditions can name."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import takewhile

from unitsel_polish.morphology import Form, gender_of
from unitsel_polish.morphology.forms import CASES, COLLECTIVE
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS, Meaning
from unitsel_polish.normalisation.context.conditions import compile_condition
from unitsel_polish.normalisation.context.government import PREPOSITIONS, Government, government
from unitsel_polish.normalisation.context.heads import Head, counting_forms, head_after
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.normalisation.numbers.units import MeasureUnit, find_unit
from unitsel_polish.normalisation.numbers.written_numbers import parse_number

RANKED = "ranked"  # the kind of an abbreviated noun that takes an ordinal: "5 kl."


class Context:
    """A place is a token's index, or None. The name of a fact starts with `is_`."""

    def __init__(self, sentence: Sentence, index: int) -> None:
        self.sentence, self.index, self.token = sentence, index, sentence.tokens[index]
        self.prev = index - 1 if sentence.joins(index - 1) else None
        self.next = index + 1 if sentence.joins(index) else None
        self._known: dict[str, bool] = {}

    def holds(self, conditions: Sequence[str]) -> bool:
        for text in conditions:
            if (known := self._known.get(text)) is None:
                known = self._known[text] = compile_condition(text)(self)
            if not known:
                return False
        return True

    def has(self, *conditions: str) -> bool:
        return self.holds(conditions)

    def at(self, index: int) -> "Context":
        return Context(self.sentence, index)

    def word_at(self, place: int | None) -> str:
        return "" if place is None else self.sentence.word(place)

    def form_at(self, place: int | None) -> Form | None:
        """That which was chosen for an earlier token."""
        chosen = None if place is None else self.sentence.chosen.get(place)
        return chosen.form if chosen else None

    @cached_property
    def first(self) -> int:
        return self.sentence.list_start(self.index)

    @cached_property
    def last(self) -> int:
        return self.sentence.list_end(self.index)

    @cached_property
    def before(self) -> int | None:
        return self.first - 1 if self.sentence.joins(self.first - 1) else None

    @cached_property
    def after(self) -> int | None:
        return self.last + 1 if self.sentence.joins(self.last) else None

    @cached_property
    def opening(self) -> list[int]:
        """The tokens from the last punctuation to this one, the nearest first."""
        return list(takewhile(self.sentence.joins, range(self.first - 1, self.first - REACH, -1)))

    @cached_property
    def closing(self) -> list[int]:
        joined = takewhile(self.sentence.joins, range(self.last, self.last + REACH))
        return [at + 1 for at in joined]

    @property
    def phrase(self) -> list[int]:
        """Those of `closing` up to a preposition or a conjunction."""
        word, links = self.sentence.word, listed("conjunction")
        return list(
            takewhile(
                lambda at: word(at) not in PREPOSITIONS and word(at) not in links, self.closing
            )
        )

    @property
    def formula(self) -> Iterator[int]:
        """The terms and signs around this one, and the word at each end."""
        for step in (-1, 1):
            for at in range(self.index + step, self.index + step * REACH, step):
                if text := self.sentence.text(at):
                    yield at
                if len(text) > 1 and text.isalpha() and not find_unit(text):
                    break

    @cached_property
    def verb(self) -> int | None:
        return next(filter(self.sentence.is_verb, self.opening), None)

    @cached_property
    def later_verb(self) -> int | None:
        return next(filter(self.sentence.is_verb, self.closing), None)

    @property
    def object(self) -> list[int]:
        """The tokens between the verb and this one."""
        return [at for at in self.opening if self.verb is not None and at > self.verb]

    @cached_property
    def government(self) -> Government:
        return government(self.sentence, self.index)

    @property
    def governor(self) -> int | None:
        return self.government.place

    @property
    def preposition(self) -> int | None:
        return self.governor if self.government.kind in ("preposition", "approximate") else None

    @property
    def is_after_noun(self) -> bool:
        return self.government.kind.endswith("noun")

    @cached_property
    def earlier(self) -> int | None:
        """The last number that has been read, or an ordinal after the same preposition."""
        sentence, places = self.sentence, range(self.index - 1, self.index - REACH, -1)
        read = [at for at in places if self.form_at(at) and sentence.is_numeric(at)]
        own = self.word_at(self.preposition)
        parallel = [
            at for at in read if own and sentence.before(at) == own and sentence.was(at, "ordinal")
        ]
        return next(iter(parallel or read), None)

    @cached_property
    def antecedent(self) -> frozenset[str]:
        """The genders of the noun that a bare number stands for: "godzinę lub 2", "2 z sióstr"."""
        is_part = self.word_at(self.after) in ("z", "ze", "spośród")
        places = range(self.last + 2, self.last + 5) if is_part else ()
        for at in (*places, *range(self.first - 1, self.first - REACH, -1)):
            analysis = self.sentence.analysis(at)
            if analysis.noun and not analysis.adjective and not self.sentence.is_verb(at):
                return frozenset(form.gender for form in analysis.noun)
        return frozenset()

    @property
    def between(self) -> Sequence[int]:
        return () if self.earlier is None else range(self.earlier + 1, self.index)

    @cached_property
    def meaning(self) -> Meaning | None:
        """The first that applies, if the token is an abbreviation."""
        for each in MEANINGS.get(self.sentence.word(self.index), ()):
            is_written = (self.token.is_dotted or not each.needs_dot) and not self.has("acronym")
            if is_written and any(map(self.has, each.places)) and self.holds(each.cue.split()):
                return each
        return None

    @cached_property
    def as_unit(self) -> MeasureUnit | None:
        """What the token stands for, if it follows a number."""
        meaning = self.meaning
        if meaning and meaning.kind == "unit":
            return find_unit(meaning.spoken) or MeasureUnit("time", meaning.spoken)
        if meaning and meaning.kind == "noun" and self.has("ranked_noun"):
            return MeasureUnit(RANKED, meaning.spoken)
        unit = find_unit(self.token.text)
        return unit if unit and self.has("measure") else None

    @cached_property
    def measure(self) -> MeasureUnit | None:
        """The abbreviated noun after this number's list."""
        following = self.last + 1
        word = self.sentence.word(following)
        is_short = word in MEANINGS or find_unit(self.sentence.text(following))
        return self.at(following).as_unit if is_short else None

    @property
    def unit(self) -> int | None:
        return self.last + 1 if self.measure and self.measure.kind != RANKED else None

    @property
    def is_ranked(self) -> bool:
        return bool(self.measure and self.measure.kind == RANKED)

    @cached_property
    def noun(self) -> Head:
        """An abbreviation shows no case, so it has every form."""
        if not self.measure:
            return head_after(self.sentence, self.last)
        gender, numbers = gender_of(self.measure.lemma), (False, not self.is_ranked)
        forms = frozenset(Form(case, gender, plural) for case in CASES for plural in numbers)
        return Head(forms, self.last + 1)

    @property
    def head(self) -> int | None:
        return self.noun.place

    @cached_property
    def counting(self) -> frozenset[Form]:
        """The forms in which the last number of the list can count its noun."""
        number, (forms, _, is_guessed) = self.sentence.number(self.last), self.noun
        if not number or self.is_ranked:
            return frozenset()
        if number.is_whole:
            return counting_forms(number.whole, forms, is_guessed)
        genders = {form.gender for form in forms if form.case == "gen" and not form.plural}
        return frozenset(Form(case, gender) for gender in genders for case in CASES)

    @property
    def is_counting(self) -> bool:
        return bool(self.counting)

    @cached_property
    def is_agreeing(self) -> bool:
        """Whether an ordinal can agree with the noun, in a case that its government allows."""
        return any(
            form.case in self.government.cases and (not form.plural or form.gender == COLLECTIVE)
            for form in self.noun.forms
        )

    @property
    def is_listed(self) -> bool:
        return self.first != self.last

    @property
    def is_continuing(self) -> bool:
        """Whether an earlier number of the same list has been read."""
        return self.first < self.index

    @property
    def is_repeating(self) -> bool:
        """Whether the earlier number has the same preposition: "na 1 półce, a na 2"."""
        own = self.word_at(self.preposition)
        return bool(own and self.earlier and self.sentence.before(self.earlier) == own)

    @cached_property
    def _later(self) -> list["Context"]:
        places = range(self.last + 2, self.last + REACH)
        return [self.at(at) for at in places if self.sentence.natural(at)]

    @property
    def is_counted_again(self) -> bool:
        """Whether a later number counts the same noun: "w 1 rzędzie 5, a w 3 rzędach 15"."""
        stem = self.word_at(self.head)[:3]
        return any(each.counting and each.word_at(each.head)[:3] == stem for each in self._later)

    @property
    def is_first_of_two(self) -> bool:
        """The 1 of "na 1 półce…, a na 2…"."""
        same = f"prev={self.word_at(self.prev) or '.'}"
        return any(each.has("0=2", same, "!is_counting") for each in self._later)

    @property
    def is_rising(self) -> bool:
        """Whether the number after a dash is larger than the one before it."""
        text = self.sentence.text
        low = parse_number(text(self.index - 1)) or parse_number(text(self.index - 2))
        high = parse_number(text(self.index)[1:] or text(self.index + 1))
        return bool(
            low and high and (low.whole < high.whole or not (low.is_natural and high.is_natural))
        )

    @property
    def is_repeated(self) -> bool:
        """The first unit of "20 zł – 30 zł"."""
        return self.token.text == self.sentence.text(self.index + 3)

    @property
    def is_shouted(self) -> bool:
        return self.sentence.is_shouted

    @property
    def is_abbreviation(self) -> bool:
        return bool(self.meaning)
