"""Intervals and tests. A figure that the data cannot give is None."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import linalg, stats

from unitsel.runtime.arrays import Floats

_NOTHING = 1e-12  # a sum of squares that is rounding error
_MOST_ENUMERATED = 15  # tied differences, whose 2 ** n signs are all tried


class Interval(NamedTuple):
    mean: float | None
    low: float | None
    high: float | None


class Effect(NamedTuple):
    df: int
    error_df: int
    f: float | None
    p: float | None
    epsilon: float | None = None  # Greenhouse-Geisser
    corrected_p: float | None = None


def mean_interval(values: Sequence[float], weights: Sequence[float] | None = None) -> Interval:
    """The mean, with Student's 95% interval. Unequal weights widen it."""
    if len(values) < 2:
        return Interval(values[0] if values else None, None, None)
    mean = float(np.average(values, weights=weights))
    margin = float(stats.t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1))
    margin /= float(sum(weights) / np.linalg.norm(weights)) if weights else len(values) ** 0.5
    return Interval(mean, mean - margin, mean + margin)


def column_effects(cells: Mapping[tuple[str, str], float]) -> dict[str, float] | None:
    """By least squares, if a cell is its row's effect plus its column's, and that settles them."""
    (_, rows), (names, columns) = (
        np.unique(own, return_inverse=True) for own in zip(*cells, strict=True)
    )
    values, present = np.zeros((2, rows.max() + 1, len(names)))
    values[rows, columns], present[rows, columns] = list(cells.values()), 1
    shares = present / present.sum(axis=0)
    links = np.diag(present.sum(axis=1)) - shares @ present.T
    totals = values.sum(axis=1) - shares @ values.sum(axis=0)
    if np.linalg.matrix_rank(links, 1e-6) < len(links) - 1:
        return None
    row_effects = np.linalg.solve(links + 1, totals)  # which makes their sum 0
    effects = (shares * (values - row_effects[:, None])).sum(axis=0)
    return dict(zip(names.tolist(), effects.tolist(), strict=True))


def within_effect(scores: Floats, factors: Sequence[int]) -> Effect:
    """One effect of a repeated-measures ANOVA.

    `scores` has an axis of subjects and then one for each factor. `factors` counts those from 0:
    one for a main effect, two for their interaction.
    """
    subjects, *sizes = scores.shape
    bases = [
        linalg.helmert(size) if axis in factors else np.full((1, size), size**-0.5)
        for axis, size in enumerate(sizes)
    ]
    contrasts = scores.reshape(subjects, -1) @ reduce(np.kron, bases).T
    df, residuals = contrasts.shape[1], contrasts - contrasts.mean(axis=0)
    error_df, scatter = df * (subjects - 1), residuals.T @ residuals
    if (error := float(np.trace(scatter))) < _NOTHING:
        return Effect(df, error_df, None, None)
    f = float(subjects * np.sum(contrasts.mean(axis=0) ** 2) / df / (error / error_df))
    epsilon = float(error**2 / (df * np.sum(scatter**2)))
    corrected = float(stats.f.sf(f, epsilon * df, epsilon * error_df))
    return Effect(df, error_df, f, float(stats.f.sf(f, df, error_df)), epsilon, corrected)


def two_way_anova(cells: Floats) -> tuple[Effect, Effect]:
    """The effects of rows and of columns in a table with one number a cell."""
    return within_effect(cells.T, [0]), within_effect(cells, [0])


def wilcoxon(differences: Sequence[float]) -> tuple[float | None, float | None]:
    """The smaller rank sum and the two-sided p of the signed-rank test. Zeros are dropped."""
    if not differences:
        return None, None
    signed = np.round(differences, 9)  # or rounding error would break ties
    signed = signed[signed != 0]
    ranks = stats.rankdata(np.abs(signed))
    smaller = float(min(ranks[signed > 0].sum(), ranks[signed < 0].sum()))
    if len(signed) <= _MOST_ENUMERATED:  # exact with ties too, in every version of SciPy
        signs = np.arange(2 ** len(signed))[:, None] >> np.arange(len(signed)) & 1
        return smaller, min(1.0, 2 * float(np.mean(signs @ ranks <= smaller)))
    is_exact = len(set(ranks)) == len(ranks) <= 50
    return smaller, float(stats.wilcoxon(signed, method="exact" if is_exact else "approx").pvalue)


def binomial(successes: int, trials: int, alternative: str = "two-sided") -> float | None:
    """The exact p against a chance of one half."""
    if not trials:
        return None
    return float(stats.binomtest(successes, trials, alternative=alternative).pvalue)


def bonferroni(p_values: Sequence[float | None]) -> list[float | None]:
    tests = sum(p is not None for p in p_values)
    return [None if p is None else min(1.0, p * tests) for p in p_values]
