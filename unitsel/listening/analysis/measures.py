"""Turns answers into numbers, and numbers into one mean for each listener."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from statistics import fmean
from typing import Any, NamedTuple, TypeVar

from unitsel.errors import TextError
from unitsel.language import load_front_end
from unitsel.listening.analysis.results import Answer, Results, score_limits
from unitsel.listening.analysis.scoring import Scorer
from unitsel.listening.analysis.statistics import Interval, column_effects, mean_interval
from unitsel.listening.design import natural_order

K = TypeVar("K", bound=Hashable)
PERCENT = (0.0, 100.0)
_NAMES = {
    "mos": "Mean opinion score",
    "similarity": "Similarity",
    "dmos": "Degradation score",
    "mushra": "MUSHRA score",
}


class Observation(NamedTuple):
    listener: str
    condition: str  # a system, or a pair
    item: str
    level: str
    value: float
    weight: float = 1


@dataclass(frozen=True)
class Measure:
    name: str
    limits: tuple[float, float]
    conditions: list[str]
    observations: list[Observation]
    chance: float | None = None  # in a paired test
    is_curve: bool = False  # its conditions are the steps of a continuum
    rows: Mapping[str, int] = field(default_factory=dict)  # each listener's, in a Latin square

    @property
    def levels(self) -> list[str]:
        return sorted({each.level for each in self.observations}, key=natural_order)

    def select(self, condition: str | None = None, level: str | None = None) -> list[Observation]:
        return [
            each
            for each in self.observations
            if condition in (None, each.condition) and level in (None, each.level)
        ]

    def interval(self, observations: Sequence[Observation]) -> Interval:
        """Over listeners. An item weighs the same however many heard it."""
        counts = Counter((each.condition, each.item) for each in observations)
        if len(set(counts.values())) < 2:
            return self._cut_off(mean_interval(list(listener_means(observations).values())))
        shares = [o._replace(weight=o.weight / counts[o.condition, o.item]) for o in observations]
        weights: dict[str, float] = defaultdict(float)
        for each in shares:
            weights[each.listener] += each.weight
        return self._cut_off(mean_interval([*listener_means(shares).values()], [*weights.values()]))

    def estimate(self, condition: str | None = None, level: str | None = None) -> Interval:
        """With the items that a system was not heard on, as the other systems predict them."""
        chosen = self.select(condition, level)
        found = self.interval(chosen)
        if not chosen or self.chance is not None or condition is None or self._has_every_cell:
            return found
        if (effects := self._item_effects) is None:
            return Interval(None, None, None) if sum(self.row_counts) > 1 else found
        everywhere, heard = (
            {each.item for each in own} for own in (self.select(None, level), chosen)
        )
        shift = fmean(map(effects.__getitem__, everywhere)) - fmean(map(effects.__getitem__, heard))
        return self._cut_off(Interval(*(None if own is None else own + shift for own in found)))

    @property
    def row_counts(self) -> list[int]:
        counts = Counter(map(self.rows.get, listener_means(self.observations)))
        return [counts[row] for row in range(1, len(self.conditions) + 1) if self.rows]

    @property
    def is_confounded(self) -> bool:
        """Whether systems cannot be told from their items."""
        return self.chance is None and not self._has_every_cell and self._item_effects is None

    def in_whole_squares(self) -> "Measure":
        """With as many listeners in each row as the emptiest has: those who came first."""
        room, kept = Counter[int | None](), set()
        least = min(self.row_counts, default=math.inf)
        for listener in listener_means(self.observations):
            room[self.rows.get(listener)] += 1
            if room[self.rows.get(listener)] <= least:
                kept.add(listener)
        return replace(self, observations=[o for o in self.observations if o.listener in kept])

    @cached_property
    def _cells(self) -> dict[tuple[str, str], float]:
        return means(self.observations, lambda each: (each.condition, each.item))

    @cached_property
    def _has_every_cell(self) -> bool:
        return len(self._cells) == math.prod(len({*own}) for own in zip(*self._cells, strict=True))

    @cached_property
    def _item_effects(self) -> dict[str, float] | None:
        return column_effects(self._cells)

    def _cut_off(self, interval: Interval) -> Interval:
        (mean, low, high), (least, most) = interval, self.limits
        if low is None or high is None:
            return Interval(mean, None, None)
        return Interval(mean, max(low, least), min(high, most))


def means(observations: Iterable[Observation], key: Callable[[Observation], K]) -> dict[K, float]:
    totals: dict[K, float] = defaultdict(float)
    weights: dict[K, float] = defaultdict(float)
    for each in observations:
        totals[key(each)] += each.value * each.weight
        weights[key(each)] += each.weight
    return {name: total / weights[name] for name, total in totals.items()}


def listener_means(observations: Iterable[Observation]) -> dict[str, float]:
    return means(observations, lambda each: each.listener)


def _is_chosen(choice: str, answer: Answer) -> float:
    return 100.0 * (answer.given == choice)


def measures(results: Results) -> list[Measure]:
    """What the test measures, from every answer that is neither practice nor a check."""
    return [replace(own, rows=results.rows) for own in _measures(results)]


def _measures(results: Results) -> list[Measure]:
    tests = [answer for answer in results.answers if answer.role == "test"]
    conditions = {frozenset(systems): systems for systems in results.conditions}
    names = [" vs ".join(systems) for systems in results.conditions]

    def observed(answer: Answer, value: float, weight: int = 1) -> Observation:
        name = " vs ".join(conditions[frozenset(answer.systems)])
        return Observation(answer.listener, name, answer.item.id, answer.item.level, value, weight)

    def is_as_listed(answer: Answer) -> bool:
        return answer.systems == conditions[frozenset(answer.systems)]

    def measure(name: str, value: Callable[[Answer], float], **more: Any) -> Measure:
        observations = [observed(answer, float(value(answer))) for answer in tests]
        return Measure(name, score_limits(results.test), names, observations, **more)

    if results.test == "ab":
        shares = {"a": (0, 100), "b": (100, 0), "n": (50, 50)}
        return [
            measure("First system chosen, %", lambda a: shares[a.given][is_as_listed(a)], chance=50)
        ]
    if results.test == "cmos":  # a listener rates B against A
        name = "CMOS (above 0, the first system is the better)"
        return [measure(name, lambda a: float(a.given) * (1 - 2 * is_as_listed(a)), chance=0)]
    if results.test == "abx":
        return [measure("Correct, %", lambda a: 100 * (a.given == a.expected), chance=50)]
    if results.test == "identification":
        scored = [observed(a, 100.0 * (a.given == a.expected)) for a in tests if a.expected]
        correct = [Measure("Correct, %", PERCENT, names, scored)] if scored or not tests else []
        if len(scored) == len(tests):
            return correct
        choices = list(dict.fromkeys([*results.choices, *(answer.given for answer in tests)]))
        is_numbered = len({re.sub(r"[-\d.,]+", "", name) for name in names}) == 1
        is_continuum = len(names) > 2 and (is_numbered or not any(a.item.text for a in tests))
        return correct + [
            measure(f"Heard as {own}, %", partial(_is_chosen, own), is_curve=is_continuum)
            for own in choices[: 1 if len(choices) == 2 else None]
        ]
    if results.test != "intelligibility":
        rated = []
        for scale in dict.fromkeys(answer.scale for answer in tests) or [""]:
            scores = [observed(a, float(a.given)) for a in tests if a.scale == scale]
            low, high = score_limits(results.test)
            high = results.points.get(scale) or max([high, *(each.value for each in scores)])
            rated.append(Measure(scale or _NAMES[results.test], (low, high), names, scores))
        return rated
    scorer, words, phones = Scorer(load_front_end(results.language)), [], []
    for answer in tests:
        errors = scorer.errors(answer.item.text, answer.given)
        if not errors.words:
            raise TextError(f"the text {answer.item.text!r} has no word to score")
        words.append(observed(answer, 100 * errors.word_edits / errors.words, errors.words))
        phones.append(observed(answer, 100 * errors.phone_edits / errors.phones, errors.phones))
    return [
        Measure("Word error rate, %", PERCENT, names, words),
        Measure("Phone error rate, %", PERCENT, names, phones),
    ]
