"""Which listeners count, and what is odd about the others."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.listening.analysis.measures import Measure, listener_means, means
from unitsel.listening.analysis.results import Answer, Results
from unitsel.listening.design import ANCHOR, MOST_MISHEARD

_FEWEST_ALIKE = 8  # answers, for all being the same to be remarkable
_REACTION = 0.4  # seconds after the sound
_FEWEST_SHARED = 5  # stimuli, for a correlation
_EXCLUDING = (
    _NAMED,
    _INATTENTIVE,
    _NO_HEADPHONES,
    _REPEATED,
    _UNFINISHED,
    _LOW_REFERENCE,
    _HIGH_ANCHOR,
) = (
    "excluded by name",
    "failed an attention check",
    "failed the headphone check",
    "a later run of the same id",
    "unfinished",
    "rated the hidden reference under 90",
    "rated the 7 kHz anchor over 90",
)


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
    results: Results,
    measure: Measure,
    exclude: Collection[str],
    keep_all: bool,
    keep_unfinished: bool = False,
    keep_repeats: bool = False,
) -> list[Listener]:
    """Only a rule that was set beforehand or the researcher excludes: an odd opinion is data."""
    answers: dict[str, list[Answer]] = {name: [] for name in results.planned}
    for answer in results.answers:
        answers.setdefault(answer.listener, []).append(answer)
    if unknown := set(exclude) - {*answers, *filter(None, results.labels.values())}:
        raise UnitselError(f"there is no listener {min(unknown)!r} to exclude")
    faults = {name: _faults(results, name, own, exclude) for name, own in answers.items()}
    # The anchor is judged by those who count, whatever the options keep.
    judges = {name for name, own in faults.items() if not own}
    for name, failed in _mushra_faults(results, measure, judges).items():
        faults[name] += failed
    forgiven = {_UNFINISHED} if keep_unfinished else set()
    forgiven |= {_REPEATED} if keep_repeats else set()

    counted = {
        n for n, own in faults.items() if _NAMED not in own and (keep_all or forgiven >= {*own})
    }
    agreements, listeners = _agreements(measure, counted), []
    usual_agreement = float(np.median([r for n, r in agreements.items() if n in counted] or [0]))
    usual_seconds = float(np.median([a.seconds for a in results.answers if a.seconds] or [0]))
    for name, own in answers.items():
        checks = [each.given == each.expected for each in own if each.role == "check"]
        tests = [each for each in own if each.role == "test"]
        times = [each.seconds for each in own if each.seconds is not None]
        oddities = {
            "answers too quickly": 2 * sum(_is_hasty(a, usual_seconds) for a in tests) > len(tests),
            "unrelated to the others": 0 <= agreements.get(name, 1) < usual_agreement / 2
            and usual_agreement > 0.4,
            "always the same answer": len(tests) >= _FEWEST_ALIKE
            and len({each.given for each in tests}) == 1,
            "disagrees with the others": agreements.get(name, 0) < 0,
        }
        listeners.append(
            Listener(
                name,
                results.labels.get(name, ""),
                results.answered.get(name, len(own)),
                results.planned.get(name),
                sum(checks),
                len(checks),
                float(np.median(times)) if times else None,
                agreements.get(name),
                "included" if tests and name in counted else "excluded",
                "; ".join([*faults[name], *(odd for odd, applies in oddities.items() if applies)]),
            )
        )
    return listeners


def _faults(results: Results, name: str, own: list[Answer], exclude: Collection[str]) -> list[str]:
    """What excludes a listener, but for MUSHRA's screening. An exported table has its verdict."""
    label = results.labels.get(name, "")
    named = [_NAMED] if name in exclude or label in exclude else []
    if name in results.verdicts:
        status, remarks = results.verdicts[name]
        given = [remark for remark in remarks.split("; ") if remark in _EXCLUDING]
        return named + (given or ["excluded in the table"]) if status == "excluded" else named
    misheard = sum(each.given != each.expected for each in own if each.role == "headphones")
    first_run = next(
        (other for other, own_label in results.labels.items() if own_label == label), name
    )
    faults = {
        _INATTENTIVE: any(a.given != a.expected for a in own if a.role == "check"),
        _NO_HEADPHONES: misheard > MOST_MISHEARD,
        _REPEATED: bool(label) and first_run != name,
        _UNFINISHED: results.answered.get(name, len(own)) < results.planned.get(name, 0),
    }
    return named + [fault for fault, applies in faults.items() if applies]


def _is_hasty(answer: Answer, usual_seconds: float) -> bool:
    if answer.seconds is None:
        return False
    return answer.seconds < (
        answer.sound_seconds + _REACTION if answer.sound_seconds else usual_seconds / 2
    )


def _mushra_faults(results: Results, measure: Measure, judges: set[str]) -> dict[str, list[str]]:
    """The post-screening of ITU-R BS.1534-3, section 4.1.2."""
    faults: dict[str, list[str]] = defaultdict(list)
    if results.test != "mushra" or results.section is None:
        return faults
    hidden, middle = (
        measure.select(results.section.design.reference),
        measure.select(f"{ANCHOR}7000"),
    )
    judged = [o._replace(value=o.value > 90) for o in middle if o.listener in judges]
    fooled = means(judged, lambda each: each.item)
    misses = {
        _LOW_REFERENCE: [o._replace(value=o.value < 90) for o in hidden],
        # An item on which the anchor fools over a quarter of the listeners is not held against any.
        _HIGH_ANCHOR: [
            o._replace(value=o.value > 90 and fooled.get(o.item, 0) <= 0.25) for o in middle
        ],
    }
    for fault, observations in misses.items():
        for listener, share in listener_means(observations).items():
            if share > 0.15:
                faults[listener].append(fault)
    return faults


def _agreements(measure: Measure, counted: set[str]) -> dict[str, float]:
    """Pearson's r between a listener's values and the means of the others who count."""
    values = means(measure.observations, lambda each: (each.listener, each.condition, each.item))
    stimuli, pairs = defaultdict[tuple[str, str], dict[str, float]](dict), defaultdict(list)
    for (listener, condition, item), value in values.items():
        if listener in counted:
            stimuli[condition, item][listener] = value
    for (listener, condition, item), value in values.items():
        if others := [own for name, own in stimuli[condition, item].items() if name != listener]:
            pairs[listener].append((value, sum(others) / len(others)))
    return {
        # Rounded, or an r of zero might pass for a negative one.
        listener: round(float(np.corrcoef(np.transpose(own))[0, 1]), 9) + 0.0
        for listener, own in pairs.items()
        if len(own) >= _FEWEST_SHARED and np.ptp(own, axis=0).min() > 1e-9
    }
