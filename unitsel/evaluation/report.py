"""An evaluation as lines of text, as JSON, and as a page that plays its examples."""

import json
from collections.abc import Iterator

from unitsel.evaluation.findings import CAVEAT, Findings
from unitsel.evaluation.trials import Trial
from unitsel.formats.html import Markup, audio_player, element, page, table

_FORMAT = 1


def as_lines(findings: Findings) -> Iterator[str]:
    yield from findings.summary
    if findings.worst:
        yield "\nThe worst words:"
    for bad in findings.worst:
        source = f"; from {', '.join(bad.recordings)}" if bad.recordings else ""
        yield f"  {bad.word.mark.text}: heard as {bad.word.heard or 'nothing'}{source}"
    yield "\nNext:"
    yield from (f"  {number}. {step}" for number, step in enumerate(findings.steps, 1))


def as_json(findings: Findings) -> str:
    data = {
        "format": _FORMAT,
        "voice": findings.voice,
        "model": findings.model,
        "cer": findings.cer,
        "bundled_cer": findings.bundled_cer,
        "borrowed_share": findings.borrowed_share,
        "caveat": CAVEAT,
        "worst_words": [
            {
                "word": bad.word.mark.text,
                "heard": bad.word.heard,
                "sentence": bad.trial.text,
                "recordings": bad.recordings,
            }
            for bad in findings.worst
        ],
        "next": findings.steps,
        "sentences": [{"text": trial.text, "heard": trial.heard} for trial in findings.trials],
    }
    return json.dumps(data, ensure_ascii=False, indent=1)


def as_page(findings: Findings) -> str:
    worst = [
        element(
            "li",
            element("strong", bad.word.mark.text),
            f": heard as {bad.word.heard or 'nothing'}",
            f"; from {', '.join(bad.recordings)}" if bad.recordings else "",
            element("div", _player(bad.trial)),
        )
        for bad in findings.worst
    ]
    rows = [
        [element("div", trial.text, element("div", f"Heard: {trial.heard}"), _player(trial))]
        for trial in findings.trials
    ]
    return page(
        f"Evaluation: {findings.voice}",
        *(element("p", line) for line in findings.summary),
        element("h2", "What to do next"),
        element("ol", *(element("li", step) for step in findings.steps)),
        element("h2", "The worst words"),
        element("ul", *worst) if worst else element("p", "Every word was heard rightly."),
        element("h2", "All sentences"),
        table((), rows),
    )


def _player(trial: Trial) -> Markup:
    return audio_player(trial.speech.samples, trial.speech.sample_rate, trial.text)
