"""A linear mixed model in which listeners and items are both samples."""

import warnings
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from unitsel.listening.analysis.measures import Observation
from unitsel.runtime.arrays import Floats

SOURCES = ("listener", "item", "listener × system", "item × system")
_MOST_EFFECTS = 1500  # the fit takes the cube of their number


class MixedFit(NamedTuple):
    conditions: list[str]
    means: Floats
    covariance: Floats
    deviations: dict[str, float]  # of SOURCES and of the "residual"
    df: int

    def contrast(self, weights: Floats, offset: float = 0.0) -> tuple[float, ...]:
        """Its estimate, standard error, 95% limits and two-sided p."""
        estimate = float(weights @ self.means) - offset
        error = max(float(weights @ self.covariance @ weights), 1e-18) ** 0.5
        margin, p = (
            stats.t.ppf(0.975, self.df) * error,
            2 * stats.t.sf(abs(estimate / error), self.df),
        )
        return estimate, error, float(estimate - margin), float(estimate + margin), float(p)

    def differences(self) -> list[tuple[str, str, tuple[float, ...]]]:
        pairs = combinations(zip(self.conditions, np.eye(len(self.means)), strict=True), 2)
        return [(first, second, self.contrast(a - b)) for (first, a), (second, b) in pairs]


def fit_mixed(observations: Sequence[Observation], order: Sequence[str]) -> MixedFit | None:
    """By REML. Listeners and items may each favour a system, or their error would be too small."""
    from statsmodels.regression.mixed_linear_model import MixedLM, VCSpec

    listeners, conditions, items, _, values, _ = zip(*observations, strict=True)
    heard, df = [c for c in order if c in conditions], min(len({*listeners}), len({*items})) - 1
    factors = [listeners, items, *(zip(f, conditions, strict=True) for f in (listeners, items))]
    designs = {name: _indicators([*map(str, f)]) for name, f in zip(SOURCES, factors, strict=True)}
    # An effect that has one answer to each level is the residual itself.
    designs = {name: own for name, own in designs.items() if own.shape[1] < len(values)}
    designs = {name: own for name, own in designs.items() if "×" not in name or len(heard) > 1}
    if (
        df < 2
        or not np.ptp(values)
        or not 0 < sum(d.shape[1] for d in designs.values()) <= _MOST_EFFECTS
    ):
        return None
    names = [[list(map(str, range(own.shape[1])))] for own in designs.values()]
    fixed = np.array([[own == name for name in heard] for own in conditions], float)
    effects = VCSpec(list(designs), names, [[own] for own in designs.values()])
    model = MixedLM(np.array(values), fixed, np.zeros(len(values)), exog_vc=effects)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # a variance of zero is an ordinary result
        try:
            # L-BFGS may stop short near a variance of zero, and still report convergence.
            first = model.fit(method=["lbfgs", "powell"])
            fit = max(first, model.fit(method="powell"), key=lambda each: each.llf)
        except (np.linalg.LinAlgError, ValueError):
            return None
    if not fit.scale > 1e-9:
        return None
    # The library's own errors invert a Hessian, which fails when a variance is zero.
    spread = np.hstack([own * v**0.5 for own, v in zip(designs.values(), fit.vcomp, strict=True)])
    inner, cross = spread.T @ spread + fit.scale * np.eye(spread.shape[1]), spread.T @ fixed
    covariance = fit.scale * np.linalg.inv(
        fixed.T @ fixed - cross.T @ np.linalg.solve(inner, cross)
    )
    variances = dict(zip(designs, fit.vcomp, strict=True)) | {"residual": fit.scale}
    deviations = {name: float(variance) ** 0.5 for name, variance in variances.items()}
    return MixedFit(heard, np.array(fit.fe_params), covariance, deviations, df)


def _indicators(levels: list[str]) -> Floats:
    names, places = np.unique(levels, return_inverse=True)
    return np.eye(len(names))[places]
