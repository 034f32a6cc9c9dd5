"""A paragraph of methods, written from an experiment's own settings and results."""

from collections import Counter
from collections.abc import Sequence

from unitsel.listening.analysis.results import Results
from unitsel.listening.analysis.screening import Listener
from unitsel.listening.design import RATING_TESTS

_TASKS = {
    "mos": "rated each stimulus alone (absolute category rating)",
    "similarity": "rated how much each stimulus resembled a reference",
    "dmos": "rated the degradation of each stimulus against a reference (ITU-T P.800, DCR)",
    "cmos": "compared the stimuli of each pair on a scale from −3 to 3 (ITU-T P.800, CCR); a "
    "positive score means that the system named first was the better",
    "mushra": "rated all versions of each item from 0 to 100 beside an open reference, with a "
    "hidden one among them (MUSHRA, after ITU-R BS.1534)",
    "ab": "chose the better stimulus of each pair",
    "abx": "matched a third stimulus to one of a pair (ABX)",
    "intelligibility": "typed what they heard",
    "identification": "identified each stimulus among given choices",
}
_UNLIKE_MUSHRA = (
    "Unlike in BS.1534-3, since synthesizers differ in timing, a switch played the new version "
    "from its start and with no cross-fade; nothing was looped, and any slider could be moved"
)
_HEADPHONES = "Headphones were checked with six trials of antiphase tones"
_LAYOUTS = {
    "full": "Every listener heard every item in every condition",
    "latin": "A Latin square gave each listener every item in one condition",
    "latin-levels": "A Latin square gave each listener every level of items in one condition",
}


def methods(results: Results, listeners: Sequence[Listener]) -> str:
    """Empty for imported answers, whose procedure is not known."""
    if results.section is None:
        return ""
    settings, design, stimuli = results.section
    systems = list(dict.fromkeys(system for own in design.conditions for system in own))
    reasons = Counter(each.remarks.split(";")[0] for each in listeners if each.status != "included")
    scales = [f"{own['name']}, 1 to {len(own['labels']['en'])}" for own in settings.scales]
    scales = scales or ["1.0 to 5.0" if settings.scale == "tenths" else "1 to 5"]
    level = (
        f"{stimuli.loudness:.1f} LUFS (ITU-R BS.1770)" if stimuli.loudness else "their own levels"
    )
    kind = "spoken attention check{}" if settings.has_spoken_checks else "check{} of counting beeps"
    kept = len(listeners) - reasons.total()
    layout = _LAYOUTS[design.layout if design.groups > 1 else "full"]
    task = f"In a web browser, listeners {_TASKS[settings.test]}"
    if settings.test in RATING_TESTS:
        task += f", on these scales: {'; '.join(scales)}"
    if settings.no_preference:
        task += ", or said that they had no preference"
    items = _count(len(design.items), "item{}")
    if design.candidates:
        items += f", chosen from {design.candidates} as those that differed most"
    if design.repeats > 1:
        layout += f", {design.repeats} times"
    practice = _count(len(design.practice), "practice trial{}")
    limit = f", at most {_count(settings.plays, 'time{}')}" if settings.plays else ""
    sentences = [
        task,
        f"The test had {_count(len(systems), 'condition{}')} ({', '.join(systems)}) and {items}",
        f"{layout}, in an order of their own, after {practice}"
        f" and with {_count(design.checks, kind)}",
        f"Stimuli were played at {stimuli.sample_rate} Hz and {level}"
        if stimuli.sample_rate
        else "",
        "; ".join(
            f"{name} was in speech-shaped noise at {snr:g} dB SNR"
            for name, snr in stimuli.snrs.items()
        ),
        f"Each had to be heard to its end{limit}",
        _UNLIKE_MUSHRA if settings.test == "mushra" else "",
        _HEADPHONES if settings.checks_headphones else "",
        f"Of {_count(len(listeners), 'listener{}')} who started, "
        f"{kept} {'was' if kept == 1 else 'were'} kept"
        + "".join(f"; {reason}: {count}" for reason, count in reasons.items()),
    ]
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def _count(number: int, noun: str) -> str:
    """`noun` has {} where the plural's ending goes."""
    return f"{number} {noun.format('' if number == 1 else 's')}"
