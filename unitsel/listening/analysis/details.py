"""The report's tables of spread, items, the mixed model and the psychometric curve."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from unitsel.listening.analysis import statistics
from unitsel.listening.analysis.measures import Measure, listener_means
from unitsel.listening.analysis.mixed import fit_mixed
from unitsel.listening.analysis.tables import ReportTable
from unitsel.listening.design import natural_order


def distribution(measure: Measure) -> ReportTable:
    low, high = measure.limits
    step = 1 if high - low < 10 else 10
    bins = range(round(low), round(high) + 1, step)
    rows = []
    for name in measure.conditions:
        counts = Counter(step * int(each.value // step) for each in measure.select(name))
        rows.append((name, *(counts[edge] for edge in bins)))
    method = "The number of answers from each value up to the next."
    return ReportTable("distribution", "Answers", method, ("system", *map(str, bins)), rows)


def by_item(measure: Measure) -> ReportTable:
    values: dict[tuple[str, str], list[float]] = {}
    for each in measure.observations:
        values.setdefault((each.item, each.condition), []).append(each.value)
    items = sorted({item for item, _ in values if item}, key=natural_order)
    rows = [
        (
            item,
            *(
                float(np.mean(own)) if (own := values.get((item, c))) else None
                for c in measure.conditions
            ),
        )
        for item in items
    ]
    return ReportTable(
        "items", "By item", "Means of the answers.", ("item", *measure.conditions), rows
    )


def against_zero(measure: Measure) -> ReportTable:
    rows = []
    for name in measure.conditions:
        scores = list(listener_means(measure.select(name)).values())
        rows.append((name, len(scores), *statistics.wilcoxon(scores)))
    corrected = statistics.bonferroni([row[-1] for row in rows])
    return ReportTable(
        "pairs",
        "Wilcoxon signed-rank tests",
        "Two-sided, of the listeners' means against 0. Bonferroni's correction counts the pairs.",
        ("pair", "listeners", "W", "p", "p Bonferroni"),
        [(*row, p) for row, p in zip(rows, corrected, strict=True)],
    )


def mixed_model(measure: Measure) -> list[ReportTable]:
    is_hopeless = measure.rows and measure.is_confounded
    fit = None if is_hopeless else fit_mixed(measure.observations, measure.conditions)
    rows: list[tuple[Any, ...]] = []
    if fit and measure.chance is None:
        rows = [(f"{first} − {second}", *own) for first, second, own in fit.differences()]
    elif fit:
        pairs = zip(fit.conditions, np.eye(len(fit.means)), strict=True)
        rows = [(name, *fit.contrast(own, measure.chance or 0)) for name, own in pairs]
    corrected = statistics.bonferroni([row[-1] for row in rows])
    method = (
        "A linear model fitted by REML with statsmodels. Listeners, items and the interaction of "
        "each with the system are random, so it holds for other listeners and other items. The "
        "t tests have one degree of freedom fewer than there are listeners or items, whichever "
        "are fewer."
    )
    if measure.chance is not None:
        method += " Estimates are from chance."
    header = ("contrast", "estimate", "SE", "95% low", "95% high", "p", "p Bonferroni")
    sources = list(fit.deviations.items()) if fit else []
    return [
        ReportTable(
            "mixed",
            "Mixed model",
            method,
            header,
            [(*r, p) for r, p in zip(rows, corrected, strict=True)],
        ),
        ReportTable(
            "variances", "Its random effects", "Standard deviations.", ("source", "SD"), sources
        ),
    ]


def fit_curve(measure: Measure) -> tuple[float, float] | None:
    """A logistic curve over the steps 1, 2, …: where it crosses 50%, and its slope in logits."""
    steps = np.array([measure.conditions.index(o.condition) + 1 for o in measure.observations])
    signs = np.array([1 if each.value else -1 for each in measure.observations])
    if len(set(steps)) < 3 or len(set(signs)) < 2:
        return None

    def cost(line: np.ndarray) -> float:  # the small penalty keeps a perfect step finite
        return float(0.01 * line[1] ** 2 - log_expit(signs * (line[0] + line[1] * steps)).sum())

    intercept, slope = minimize(cost, np.zeros(2)).x
    return (float(-intercept / slope), float(slope)) if abs(slope) > 1e-3 else None


def curve_percentages(curve: tuple[float, float], steps: np.ndarray) -> np.ndarray:
    return 100 * expit(curve[1] * (steps - curve[0]))


def psychometric(measure: Measure) -> ReportTable:
    rows = []
    for listener in ("(all)", *listener_means(measure.observations)):
        own = [each for each in measure.observations if listener in ("(all)", each.listener)]
        if curve := fit_curve(replace(measure, observations=own)):
            rows.append((listener, *curve, float(2 * np.log(3) / abs(curve[1]))))
    method = (
        "A logistic curve by maximum likelihood, over the steps numbered from 1. The boundary is "
        "at 50%, the slope is in logits a step, and the width runs from 25% to 75%."
    )
    header = ("listener", "boundary", "slope", "width")
    return ReportTable("curve", "Psychometric curve", method, header, rows)
