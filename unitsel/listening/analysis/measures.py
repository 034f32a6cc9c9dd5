"""Turns answers into numbers, and numbers into one mean for each listener."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from unitsel.errors import TextError
from unitsel.language import load_front_end
from unitsel.listening.analysis.results import Answer, Results, score_limits
from unitsel.listening.analysis.scoring import Scorer
from unitsel.listening.analysis.statistics import Interval, mean_interval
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
    weight: int = 1


@dataclass(frozen=True)
class Measure:
    name: str
    limits: tuple[float, float]
    conditions: list[str]
    observations: list[Observation]
    chance: float | None = None  # in a paired test
    is_curve: bool = False  # its conditions are the steps of a continuum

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


def _is_chosen(choice: str, answer: Answer) -> float:
    return 100.0 * (answer.given == choice)


def measures(results: Results) -> list[Measure]:
    """What the test measures, from every answer that is neither practice nor a check."""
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
        return correct + [
            measure(f"Heard as {own}, %", partial(_is_chosen, own), is_curve=len(names) > 2)
            for own in choices[: 1 if len(choices) == 2 else None]
        ]
    if results.test != "intelligibility":
        scales = results.section.settings.scales if results.section else []
        sizes = {scale["name"]: float(len(scale["labels"]["en"])) for scale in scales}
        rated = []
        for scale in dict.fromkeys(answer.scale for answer in tests) or [""]:
            scores = [observed(a, float(a.given)) for a in tests if a.scale == scale]
            low, high = score_limits(results.test)
            high = sizes.get(scale) or max([high, *(each.value for each in scores)])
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
