"""Who hears what, and in which order."""

import math
import random
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypedDict, TypeVar

from unitsel.language import Item

RATING_TESTS = ("mos", "similarity", "dmos")
PAIRED_TESTS = ("ab", "abx", "cmos")
REFERENCE_TESTS = ("similarity", "dmos", "mushra")
TESTS = (*RATING_TESTS, *PAIRED_TESTS, "mushra", "intelligibility", "identification")
PAGES = ("pl", "en")
DESIGNS = ("latin", "latin-levels", "full")
ANCHOR = "low-pass "  # and its hertz
BEEP_COUNTS = (2, 3, 4, 5)
MOST_MISHEARD = 1  # of the six trials of the headphone check

T = TypeVar("T")


class Question(TypedDict):
    """Its wording is keyed by the page's language."""

    name: str
    question: dict[str, str]
    labels: dict[str, list[str]]


@dataclass(frozen=True)
class Settings:
    """What the pages and the report need to know. Texts are keyed by the page's language."""

    title: str
    test: str
    scale: str  # "five" or "tenths"
    language: str  # of the speech
    page: str  # the language that the page opens in
    plays: int  # of each stimulus at most; 0 is any number
    texts: dict[str, dict[str, str]]
    scales: list[Question] = field(default_factory=list)  # in place of the test's own
    no_preference: bool = False
    has_spoken_checks: bool = False
    # The first section's hold for the whole experiment.
    questionnaire: list[Question] = field(default_factory=list)
    checks_headphones: bool = False
    completion: str = ""  # a code, or an address to go to


@dataclass(frozen=True)
class Design:
    test: str
    layout: str  # one of DESIGNS
    seed: int
    conditions: list[list[str]]  # each is one system, a pair, or all that MUSHRA compares
    items: list[Item]
    repeats: int
    practice: list[tuple[Item, list[str]]]
    checks: int
    choices: dict[str, list[str]] = field(default_factory=dict)  # of identification, by item
    reference: str = ""  # the system that MUSHRA hides
    candidates: int = 0  # the number of items from which the most different were kept

    @property
    def groups(self) -> int:
        return 1 if self.layout == "full" else len(self.conditions)

    @cached_property
    def right_choices(self) -> dict[str, str]:
        """By item, or "". A choice may stand in a carrier sentence, if one does in every item."""
        items = [own for own in (*self.items, *(i for i, _ in self.practice)) if self.choices]
        named = {own.id: right_choice(own, self.choices[own.id]) for own in items}
        carried = {own.id: named[own.id] or _carried(own, self.choices[own.id]) for own in items}
        return carried if all(carried.get(own.id) for own in self.items) else named


@dataclass(frozen=True)
class Stimuli:
    """The names of the audio files."""

    speech: dict[str, dict[str, str]]  # by system and item
    references: dict[str, str]  # by item
    beeps: dict[str, str]  # by their number
    volume: str
    tones: dict[str, str] = field(default_factory=dict)  # of the headphone check, by their order
    pictures: dict[str, str] = field(default_factory=dict)  # by choice
    seconds: dict[str, float] = field(default_factory=dict)  # by file
    snrs: dict[str, float] = field(default_factory=dict)  # by system
    sample_rate: int = 0
    loudness: float | None = None

    def names(self) -> set[str]:
        tables = (*self.speech.values(), self.references, self.beeps, self.tones, self.pictures)
        return {self.volume, *(name for table in tables for name in table.values())}


class Section(NamedTuple):
    settings: Settings
    design: Design
    stimuli: Stimuli


class Trial(NamedTuple):
    role: str  # "practice", "test", "check", "headphones", "questionnaire" or "break"
    item: Item
    systems: tuple[str, ...]  # as presented: A, then B
    expected: str  # the right answer, if there is one
    audio: tuple[str, ...]


def natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name)


def level_name(cell: str) -> str:
    """A table's level, without the decimal that pandas gives to a whole number."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", cell)


def right_choice(item: Item, choices: Sequence[str]) -> str:
    """The choice that is the item's text or id, if there is one.

    Final punctuation counts only where it tells two choices apart, as "Kot." from "Kot?".
    """
    for ignored in ("", ".!?… "):
        names = [name.casefold().rstrip(ignored) for name in (item.text, item.id)]
        fitting = [choice for choice in choices if choice.casefold().rstrip(ignored) in names]
        if len(fitting) == 1:
            return fitting[0]
    return ""


def _carried(item: Item, choices: Sequence[str]) -> str:
    def words(text: str) -> str:
        return " ".join(["", *re.findall(r"\w+", text.casefold()), ""])

    fitting = [choice for choice in choices if words(choice) in words(item.text)]
    return fitting[0] if len(fitting) == 1 else ""


def shuffled(things: Sequence[T], generator: random.Random) -> list[T]:
    # Python promises the same sequence in every version only for random().
    return sorted(things, key=lambda _: generator.random())


def latin_square(size: int, seed: int) -> list[list[int]]:
    generator = random.Random(f"square {seed}")
    rows, columns, symbols = (shuffled(range(size), generator) for _ in range(3))
    return [[symbols[(row + column) % size] for column in columns] for row in rows]


def assignment(design: Design, group: int) -> list[tuple[Item, list[str]]]:
    """A group's items, each with its condition. The conditions share each level evenly."""
    if design.layout == "full":
        return [(item, condition) for item in design.items for condition in design.conditions]
    levels = list(dict.fromkeys(item.level for item in design.items))
    items = shuffled(design.items, random.Random(f"items {design.seed}"))
    items.sort(key=lambda item: levels.index(item.level))
    row = latin_square(design.groups, design.seed)[group]
    columns = [
        levels.index(item.level) if design.layout == "latin-levels" else place
        for place, item in enumerate(items)
    ]
    return [
        (item, design.conditions[row[column % len(row)]])
        for item, column in zip(items, columns, strict=True)
    ]


def schedule(design: Design, stimuli: Stimuli, group: int, rank: int) -> list[Trial]:
    """The trials of the listener who is number `rank`, from 0, in a group."""
    generator = random.Random(f"order {design.seed} {group} {rank}")
    turns: Counter[tuple[str, ...]] = Counter()

    def trial(role: str, item: Item, condition: list[str]) -> Trial:
        # Sides and X rotate within a listener, and again from one listener to the next.
        turn = turns[(role, *condition)]
        turns[(role, *condition)] += 1
        turn += rank + design.conditions.index(condition)
        systems = tuple(condition[::-1] if turn % 2 else condition)
        if design.test == "mushra":
            systems = tuple(shuffled(condition, generator))
        audio, expected = [stimuli.speech[system][item.id] for system in systems], ""
        if design.test == "abx":
            side = turn // 2 % 2
            audio, expected = [*audio, audio[side]], "ab"[side]
        elif design.test in REFERENCE_TESTS:
            audio = [stimuli.references[item.id], *audio]
        elif design.test == "identification":
            expected = design.right_choices[item.id]
        return Trial(role, item, systems, expected, tuple(audio))

    tests = [trial("test", *each) for each in assignment(design, group) * design.repeats]
    tests = _spread(shuffled(tests, generator))
    for check in range(design.checks, 0, -1):
        beeps = str(shuffled(BEEP_COUNTS, generator)[0])
        place = (len(tests) - design.checks + check) * check // (design.checks + 1)
        tests.insert(place, Trial("check", Item("", ""), (), beeps, (stimuli.beeps[beeps],)))
    return [*(trial("practice", *each) for each in design.practice), *tests]


def group_count(sections: Sequence[Section]) -> int:
    return math.lcm(*(section.design.groups for section in sections))


def whole_schedule(sections: Sequence[Section], group: int, rank: int) -> list[tuple[int, Trial]]:
    """Each trial with the number of its section."""
    settings, design, stimuli = sections[0]
    nothing, generator = Item("", ""), random.Random(f"tones {design.seed} {group} {rank}")
    trials = [(0, Trial("questionnaire", nothing, (), "", ()))] if settings.questionnaire else []
    for order in shuffled(sorted(stimuli.tones), generator):
        quietest = str(order.index("q") + 1)
        trials.append((0, Trial("headphones", nothing, (), quietest, (stimuli.tones[order],))))
    for number, (_, design, stimuli) in enumerate(sections):
        lap, row = divmod(group, design.groups)
        own = schedule(design, stimuli, row, rank * group_count(sections) // design.groups + lap)
        if number:
            trials.append((number, Trial("break", nothing, (), "", ())))
        trials += [(number, trial) for trial in own]
    return trials


def _spread(trials: list[Trial]) -> list[Trial]:
    """Keep an item from following itself, as long as another one is left."""
    for i in range(1, len(trials)):
        others = (j for j in range(i, len(trials)) if trials[j].item != trials[i - 1].item)
        j = next(others, i)
        trials[i], trials[j] = trials[j], trials[i]
    return trials
