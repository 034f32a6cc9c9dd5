"""The tables of a report. Each says what its unit of analysis is."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from unitsel.listening.analysis import statistics
from unitsel.listening.analysis.measures import Measure, listener_means, means
from unitsel.listening.design import PAIRED_TESTS

_SUMMARY = ("listeners", "answers", "mean", "95% low", "95% high", "SD", "median")
_TOO_FEW = "An empty cell means too few listeners, or no variation among them."


@dataclass(frozen=True)
class ReportTable:
    name: str  # of its CSV file
    title: str
    method: str
    header: Sequence[str]
    rows: list[tuple[Any, ...]]


def analyse(test: str, measure: Measure) -> list[ReportTable]:
    noun = "pair" if test in PAIRED_TESTS else "system"
    tables = [_by_system(measure, noun), _overview(measure), _by_level(measure, noun)]
    if test == "cmos":
        return tables
    if test in PAIRED_TESTS:
        return [*tables, _binomial(measure, "greater" if test == "abx" else "two-sided")]
    whole = measure.in_whole_squares()
    return [*tables, _repeated_anova(whole), _cell_anova(whole), _pairwise(whole)]


def _summary(measure: Measure, name: str | None, level: str | None = None) -> tuple[Any, ...]:
    chosen, estimate = measure.select(name, level), measure.estimate(name, level)
    values = [each.value for each in chosen if estimate.mean is not None]
    spread = float(np.std(values, ddof=1)) if len(values) > 1 else None
    middle = float(np.median(values)) if values else None
    return len(listener_means(chosen)), len(chosen), *estimate, spread, middle


def _by_system(measure: Measure, noun: str) -> ReportTable:
    return ReportTable(
        "systems",
        f"By {noun}",
        "The unit is the listener: each gives one mean, and the interval is Student's over those "
        "means, cut off at the ends of the scale. It holds for other listeners on these items, "
        "not for other items. The SD and the median are of single answers.",
        (noun, *_SUMMARY),
        [(name, *_summary(measure, name)) for name in measure.conditions],
    )


def _overview(measure: Measure) -> ReportTable:
    def row(level: str | None) -> tuple[Any, ...]:
        names = (*measure.conditions, None)
        cells = (measure.estimate(name, level).mean for name in names)
        return "(all)" if level is None else level, *cells

    rows = list(map(row, (*measure.levels, None))) if any(measure.levels) else []
    header = ("level", *measure.conditions, "(all)")
    return ReportTable("means", "Table of means", "Means of the listeners' means.", header, rows)


def _by_level(measure: Measure, noun: str) -> ReportTable:
    rows = [
        (level, name or "(all)", *_summary(measure, name, level))
        for level in (measure.levels if any(measure.levels) else ())
        for name in (*measure.conditions, None)
    ]
    return ReportTable(
        "levels", "By level", "The unit is the listener.", ("level", noun, *_SUMMARY), rows
    )


def _complete(measure: Measure, factors: Sequence[str]) -> Any:
    """Means by listener and by each factor, for the listeners who have every cell."""
    cells = means(
        measure.observations, lambda each: tuple(getattr(each, f) for f in ("listener", *factors))
    )
    axes = [sorted({key[axis] for key in cells}) for axis in range(len(factors) + 1)]
    scores = np.array([cells.get(key, np.nan) for key in product(*axes)])
    scores = scores.reshape([len(axis) for axis in axes])
    return scores[~np.isnan(scores).any(axis=tuple(range(1, scores.ndim)))]


def _repeated_anova(measure: Measure) -> ReportTable:
    both, effects = _complete(measure, ("condition", "level")), []
    everyone = len(listener_means(measure.observations))
    if min(both.shape) > 1 and 2 * len(both) >= everyone:
        effects = [("system", both, [0]), ("level", both, [1]), ("system × level", both, [0, 1])]
        design = "Two-way, on the listeners who have every system at every level."
    else:
        for name, factor in (("system", "condition"), ("level", "level")):
            if min((scores := _complete(measure, (factor,))).shape) > 1:
                effects.append((name, scores, [0]))
        design = (
            "One-way for each factor, on the listeners who have all its values, because the data "
            "do not cross systems with levels within enough listeners."
        )
    return ReportTable(
        "anova",
        "Repeated-measures ANOVA",
        f"{design} The unit is the listener. The corrected p is Greenhouse and Geisser's, "
        f"with their epsilon. {_TOO_FEW}",
        ("effect", "listeners", "df", "error df", "F", "p", "epsilon", "p corrected"),
        [(name, len(s), *statistics.within_effect(s, factors)) for name, s, factors in effects],
    )


def _cell_anova(measure: Measure) -> ReportTable:
    heard = [name for name in measure.conditions if measure.select(name)]
    grid = [[measure.estimate(name, level).mean for name in heard] for level in measure.levels]
    cells, rows = np.array([row for row in grid if None not in row], ndmin=2), []
    if min(cells.shape) > 1:
        levels, systems = statistics.two_way_anova(cells)
        rows = [("system", *systems[:4]), ("level", *levels[:4])]
    return ReportTable(
        "anova-of-means",
        "Two-way ANOVA of the table of means",
        "The unit is one system's mean at one level, and the interaction serves as the error, so "
        "differences among listeners do not enter. A level that lacks a system is left out.",
        ("effect", "df", "error df", "F", "p"),
        rows,
    )


def _pairwise(measure: Measure) -> ReportTable:
    scores = {name: listener_means(measure.select(name)) for name in measure.conditions}
    rows = []
    for first, second in combinations(scores, 2):
        a, b = scores[first], scores[second]
        gaps = [a[listener] - b[listener] for listener in a if listener in b]
        gap = statistics.mean_interval(gaps).mean
        rows.append((first, second, len(gaps), gap, *statistics.wilcoxon(gaps)))
    corrected = statistics.bonferroni([row[-1] for row in rows])
    return ReportTable(
        "pairs",
        "Wilcoxon signed-rank tests",
        "Two-sided and paired by listener: each gives one difference of means, and zeros are "
        "dropped. Bonferroni's correction counts the tests in this table. With fewer than six "
        "listeners, no p can be below 0.05.",
        ("first", "second", "listeners", "difference", "W", "p", "p Bonferroni"),
        [(*row, p) for row, p in zip(rows, corrected, strict=True)],
    )


def _binomial(measure: Measure, alternative: str) -> ReportTable:
    by_answer, by_listener = [], []
    for name in measure.conditions:
        chosen = [each for each in measure.select(name) if each.value != 50]
        by_answer.append((sum(each.value > 0 for each in chosen), len(chosen)))
        leaning = [share > 50 for share in listener_means(chosen).values() if share != 50]
        by_listener.append((sum(leaning), len(leaning)))
    rows = []
    for unit, counts in (("listener", by_listener), ("answer", by_answer)):
        p_values = [statistics.binomial(*count, alternative) for count in counts]
        columns = measure.conditions, counts, p_values, statistics.bonferroni(p_values)
        rows += [(name, unit, *count, *p) for name, count, *p in zip(*columns, strict=True)]
    sides = "one-sided" if alternative == "greater" else "two-sided"
    return ReportTable(
        "binomial",
        "Binomial tests",
        f"Exact and {sides}, against a chance of one half. With the listener as the unit, a "
        "success is a listener above 50%, and those at 50% are dropped, as is "
        "'no preference'. With the answer as the "
        "unit, a listener's answers count as independent, which overstates the evidence if "
        "listeners differ. Bonferroni's correction counts the pairs.",
        ("pair", "unit", "successes", "out of", "p", "p Bonferroni"),
        rows,
    )
