"""Which listeners count, and what is odd about the others."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.listening.analysis.measures import Measure, means
from unitsel.listening.analysis.results import Answer, Results

_FEWEST_ALIKE = 8  # answers, for all being the same to be remarkable
_FEWEST_SHARED = 5  # stimuli, for a correlation


class Listener(NamedTuple):
    name: str
    label: str
    answered: int
    planned: int | None
    checks_passed: int
    checks: int
    median_seconds: float | None
    agreement: float | None
    status: str  # "included" or "excluded"
    remarks: str


def screen(
    results: Results, measure: Measure, exclude: Collection[str], keep_all: bool
) -> list[Listener]:
    """Only a failed check or the researcher excludes: an unusual opinion is still data."""
    answers: dict[str, list[Answer]] = {name: [] for name in results.planned}
    for answer in results.answers:
        answers.setdefault(answer.listener, []).append(answer)
    if unknown := set(exclude) - {*answers, *filter(None, results.labels.values())}:
        raise UnitselError(f"there is no listener {min(unknown)!r} to exclude")
    agreements, listeners = _agreements(measure), []
    for name, own in answers.items():
        checks = [each.given == each.expected for each in own if each.role == "check"]
        given = [each.given for each in own if each.role == "test"]
        times = [each.seconds for each in own if each.seconds is not None]
        label, planned = results.labels.get(name, ""), results.planned.get(name)
        is_named = name in exclude or label in exclude
        remarks = {
            "excluded by name": is_named,
            "failed an attention check": not all(checks),
            "unfinished": len(own) < (planned or 0),
            "always the same answer": len(given) >= _FEWEST_ALIKE and len(set(given)) == 1,
            "disagrees with the others": agreements.get(name, 0) < 0,
            "shares an id": bool(label) and list(results.labels.values()).count(label) > 1,
        }
        counts = given and not is_named and (keep_all or all(checks))
        listeners.append(
            Listener(
                *(name, label, len(own), planned, sum(checks), len(checks)),
                float(np.median(times)) if times else None,
                agreements.get(name),
                "included" if counts else "excluded",
                "; ".join(remark for remark, applies in remarks.items() if applies),
            )
        )
    return listeners


def _agreements(measure: Measure) -> dict[str, float]:
    """Pearson's r between a listener's values and the others' means for the same stimuli."""
    values = means(measure.observations, lambda each: (each.listener, each.condition, each.item))
    stimuli, pairs = defaultdict(list), defaultdict(list)
    for (_, condition, item), value in values.items():
        stimuli[condition, item].append(value)
    for (listener, condition, item), value in values.items():
        if len(everyone := stimuli[condition, item]) > 1:
            pairs[listener].append((value, (sum(everyone) - value) / (len(everyone) - 1)))
    return {
        # Rounded, or an r of zero might pass for a negative one.
        listener: round(float(np.corrcoef(np.transpose(own))[0, 1]), 9) + 0.0
        for listener, own in pairs.items()
        if len(own) >= _FEWEST_SHARED and np.ptp(own, axis=0).min() > 1e-9
    }
