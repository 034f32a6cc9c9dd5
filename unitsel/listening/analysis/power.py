"""How many listeners an experiment needs, under the mixed model of its report."""

from collections.abc import Mapping
from pathlib import Path

from scipy import stats

from unitsel.errors import UnitselError
from unitsel.listening.analysis.report import make_report
from unitsel.listening.analysis.results import read_all_results, score_limits
from unitsel.listening.design import PAIRED_TESTS, Design

MOST_LISTENERS = 1000
# Guesses, as shares of the scale's range: 0.8, 0.25 and 0.3 on a scale from 1 to 5.
_RATINGS = {"residual": 0.2, "listener × system": 0.0625, "item × system": 0.075}
_CHOICES = {"residual": 0.5, "listener × system": 0.1, "item × system": 0.1}


def usual_deviations(test: str) -> dict[str, float]:
    limits = score_limits(test)
    shares = _CHOICES if test in ("ab", "abx", "identification") else _RATINGS
    return {name: share * (limits[1] - limits[0]) for name, share in shares.items()}


def pilot_deviations(path: Path, test: str) -> dict[str, float]:
    for results in read_all_results(path):
        if results.test == test:
            tables = make_report(results).sections[0][1]
            if found := dict(next(table for table in tables if table.name == "variances").rows):
                return found
    raise UnitselError(f"{path} has no {test} test with three listeners and three items")


def power(design: Design, deviations: Mapping[str, float], gap: float, listeners: int) -> float:
    """The chance that the corrected p is under 0.05. In a paired test, `gap` is from chance."""
    is_paired, items = design.test in PAIRED_TESTS, len(design.items)
    systems = len({system for condition in design.conditions for system in condition})
    tests = len(design.conditions) if is_paired else max(1, systems * (systems - 1) // 2)
    variances = {name: deviation**2 for name, deviation in deviations.items()}
    answers = listeners * items * design.repeats / design.groups
    variance = variances["residual"] / answers
    for name, count in (("listener", listeners), ("item", items)):
        own = variances.get(f"{name} × system", 0) + is_paired * variances.get(name, 0)
        variance += own / count
    df = max(1, min(listeners, items) - 1)
    shift = gap / (variance * (2 - is_paired)) ** 0.5
    return float(stats.nct.sf(stats.t.ppf(1 - 0.025 / tests, df), df, min(shift, 35)))


def listeners_needed(
    design: Design, deviations: Mapping[str, float], gap: float, wanted: float
) -> int | None:
    """A multiple of the design's groups; None if only more items would do."""
    counts = (n for n in range(3, MOST_LISTENERS + 1) if n % design.groups == 0)
    return next((n for n in counts if power(design, deviations, gap, n) >= wanted), None)
