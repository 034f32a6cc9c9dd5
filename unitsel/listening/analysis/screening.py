"""Which listeners count, and what is odd about the others."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.listening.analysis.measures import Measure, listener_means, means
from unitsel.listening.analysis.results import Answer, Results
from unitsel.listening.design import ANCHOR

_FEWEST_ALIKE = 8  # answers, for all being the same to be remarkable
_MOST_MISHEARD = 1  # of the six trials of the headphone check
_REACTION = 0.4  # seconds after the sound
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
    results: Results,
    measure: Measure,
    exclude: Collection[str],
    keep_all: bool,
    keep_unfinished: bool = False,
) -> list[Listener]:
    """Only a rule that was set beforehand or the researcher excludes: an odd opinion is data."""
    answers: dict[str, list[Answer]] = {name: [] for name in results.planned}
    for answer in results.answers:
        answers.setdefault(answer.listener, []).append(answer)
    if unknown := set(exclude) - {*answers, *filter(None, results.labels.values())}:
        raise UnitselError(f"there is no listener {min(unknown)!r} to exclude")
    agreements, listeners = _agreements(measure), []
    usual_agreement = float(np.median([*agreements.values()] or [0]))
    usual_seconds = float(np.median([a.seconds for a in results.answers if a.seconds] or [0]))
    post_screened = _mushra_faults(results, measure)
    for name, own in answers.items():
        checks = [each.given == each.expected for each in own if each.role == "check"]
        misheard = sum(each.given != each.expected for each in own if each.role == "headphones")
        tests = [each for each in own if each.role == "test"]
        given, answered = [each.given for each in tests], results.answered.get(name, len(own))
        times = [each.seconds for each in own if each.seconds is not None]
        hasty = sum(_is_hasty(each, usual_seconds) for each in tests)
        label, planned = results.labels.get(name, ""), results.planned.get(name)
        is_named = name in exclude or label in exclude
        faults = {
            "excluded by name": is_named,
            "failed an attention check": not all(checks),
            "failed the headphone check": misheard > _MOST_MISHEARD,
            **dict.fromkeys(post_screened[name], True),
        }
        is_unfinished, agreement = answered < (planned or 0), agreements.get(name, 1)
        remarks = faults | {
            "unfinished": is_unfinished,
            "answers too quickly": 2 * hasty > len(tests),
            "unrelated to the others": 0 <= agreement < usual_agreement / 2
            and usual_agreement > 0.4,
            "always the same answer": len(given) >= _FEWEST_ALIKE and len(set(given)) == 1,
            "disagrees with the others": agreements.get(name, 0) < 0,
            "shares an id": bool(label) and list(results.labels.values()).count(label) > 1,
        }
        is_sound = not any(faults.values()) and (keep_unfinished or not is_unfinished)
        counts = given and not is_named and (keep_all or is_sound)
        listeners.append(
            Listener(
                *(name, label, answered, planned, sum(checks), len(checks)),
                float(np.median(times)) if times else None,
                agreements.get(name),
                "included" if counts else "excluded",
                "; ".join(remark for remark, applies in remarks.items() if applies),
            )
        )
    return listeners


def _is_hasty(answer: Answer, usual_seconds: float) -> bool:
    if answer.seconds is None:
        return False
    return answer.seconds < (
        answer.sound_seconds + _REACTION if answer.sound_seconds else usual_seconds / 2
    )


def _mushra_faults(results: Results, measure: Measure) -> dict[str, list[str]]:
    """The post-screening of ITU-R BS.1534-3, section 4.1.2."""
    faults: dict[str, list[str]] = defaultdict(list)
    if results.test != "mushra" or results.section is None:
        return faults
    hidden, middle = (
        measure.select(results.section.design.reference),
        measure.select(f"{ANCHOR}7000"),
    )
    fooled = means([o._replace(value=o.value > 90) for o in middle], lambda each: each.item)
    misses = {
        "rated the hidden reference under 90": [o._replace(value=o.value < 90) for o in hidden],
        # An item on which the anchor fools over a quarter of the listeners is not held against any.
        "rated the 7 kHz anchor over 90": [
            o._replace(value=o.value > 90 and fooled[o.item] <= 0.25) for o in middle
        ],
    }
    for fault, observations in misses.items():
        for listener, share in listener_means(observations).items():
            faults[listener] += [fault] * (share > 0.15)
    return faults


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
