"""Turns answers into numbers, and numbers into one mean for each listener."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from unitsel.errors import TextError
from unitsel.language import load_front_end
from unitsel.listening.analysis.results import Answer, Results
from unitsel.listening.analysis.scoring import Scorer
from unitsel.listening.analysis.statistics import Interval, mean_interval
from unitsel.listening.design import PAIRED_TESTS, natural_order

K = TypeVar("K", bound=Hashable)
PERCENT = (0.0, 100.0)


class Observation(NamedTuple):
    listener: str
    condition: str  # a system, or a pair
    item: str
    level: str
    value: float
    weight: int = 1


@dataclass(frozen=True)
class Measure:
    name: str
    limits: tuple[float, float]
    conditions: list[str]
    observations: list[Observation]

    @property
    def levels(self) -> list[str]:
        return sorted({each.level for each in self.observations}, key=natural_order)

    def select(self, condition: str | None = None, level: str | None = None) -> list[Observation]:
        return [
            each
            for each in self.observations
            if condition in (None, each.condition) and level in (None, each.level)
        ]

    def interval(self, observations: Iterable[Observation]) -> Interval:
        """Over listeners, and cut off at the ends of the scale."""
        mean, low, high = mean_interval(list(listener_means(observations).values()))
        if low is None or high is None:
            return Interval(mean, None, None)
        return Interval(mean, max(low, self.limits[0]), min(high, self.limits[1]))


def means(observations: Iterable[Observation], key: Callable[[Observation], K]) -> dict[K, float]:
    totals: dict[K, float] = defaultdict(float)
    weights: dict[K, int] = defaultdict(int)
    for each in observations:
        totals[key(each)] += each.value * each.weight
        weights[key(each)] += each.weight
    return {name: total / weights[name] for name, total in totals.items()}


def listener_means(observations: Iterable[Observation]) -> dict[str, float]:
    return means(observations, lambda each: each.listener)


def measures(results: Results) -> list[Measure]:
    """What the test measures, from every answer that is neither practice nor a check."""
    tests = [answer for answer in results.answers if answer.role == "test"]
    conditions = {frozenset(systems): systems for systems in results.conditions}
    names = [" vs ".join(systems) for systems in results.conditions]

    def observed(answer: Answer, value: float, weight: int = 1) -> Observation:
        name = " vs ".join(conditions[frozenset(answer.systems)])
        return Observation(answer.listener, name, answer.item.id, answer.item.level, value, weight)

    def is_success(answer: Answer) -> bool:
        if results.test == "abx":
            return answer.given == answer.expected
        return answer.systems["ab".index(answer.given)] == conditions[frozenset(answer.systems)][0]

    if results.test in PAIRED_TESTS:
        name = "Correct, %" if results.test == "abx" else "First system chosen, %"
        return [Measure(name, PERCENT, names, [observed(a, 100.0 * is_success(a)) for a in tests])]
    if results.test != "intelligibility":
        name = "Similarity" if results.test == "similarity" else "Mean opinion score"
        return [Measure(name, (1.0, 5.0), names, [observed(a, float(a.given)) for a in tests])]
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
