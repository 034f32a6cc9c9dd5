"""The four strategies by reading level, and what each part of the engine contributes."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np
from tqdm import tqdm

import unitsel
from benchmarks.intelligibility import mean_dnsmos
from benchmarks.recogniser import Recogniser, character_error_rate, model_option, plain_words
from unitsel.language import Item, load_front_end
from unitsel.runtime.atomic import write_text


@dataclass(frozen=True)
class Row:
    name: str
    options: Mapping[str, Any] = field(default_factory=dict)  # of Voice.synthesize
    settings: Mapping[str, Any] | None = None  # of Voice.load
    voice: str | None = None  # instead of --voice


STRATEGIES = [
    Row(name, {"strategy": name}) for name in ("multilevel", "word", "diphone", "nonuniform")
]
ABLATIONS = [
    *(
        Row(f"join.{cost} 0", settings={"join": {cost: 0}})
        for cost in ("spectrum", "pitch", "energy", "adjacency")
    ),
    Row("concatenation.coupling 0", settings={"concatenation": {"coupling": 0}}),
    *(Row(f"candidates {count}", settings={"candidates": count}) for count in (5, 20, 1000)),
]
# Other voices and options to measure on the same sentences.
EXTRA_ROWS = [Row("prosody rules", {"prosody": "rules"}), Row("formant", voice="formant")]
ROWS = [*STRATEGIES, *ABLATIONS, *EXTRA_ROWS]
MEASURES = ["CER", "DNSMOS", "Joins/s", "Unit, ms"]


class Clip(NamedTuple):
    item: Item
    heard: str
    dnsmos: float
    seconds: float
    joins: int
    stretches: int  # of speech that is contiguous in the corpus
    unit_seconds: float
    digest: bytes


class Judge:
    """Runs the two models, once for any one signal."""

    def __init__(self, model: str, cache: Path | None) -> None:
        self._recogniser, self._cache = Recogniser(model), cache
        self._model = model.encode()
        self._known = json.loads(cache.read_bytes()) if cache and cache.exists() else {}

    def __call__(self, speech: unitsel.Speech) -> tuple[str, float]:
        key = hashlib.sha256(self._model + speech.samples.tobytes()).hexdigest()
        if key not in self._known:
            clip = speech.samples, speech.sample_rate
            self._known[key] = self._recogniser.transcribe(*clip), mean_dnsmos([clip])
            if self._cache:
                write_text(self._cache, json.dumps(self._known))
        return self._known[key]


def measure(row: Row, voice: str | None, items: Sequence[Item], judge: Judge) -> list[Clip]:
    speaker = unitsel.Voice.load(row.voice or voice, settings=row.settings)
    clips = []
    for item in tqdm(items, row.name, leave=False, disable=None):
        speech = speaker.synthesize(item.text, explain=True, **row.options)
        units = speech.units
        joins = sum(unit.is_joined for unit in units)
        stretches = sum(
            i == 0
            or unit.is_joined
            or unit.recording != units[i - 1].recording
            or abs(unit.source_start - units[i - 1].source_end) > 0.02
            for i, unit in enumerate(units)
        )
        length = sum(unit.end - unit.start for unit in units)
        digest = hashlib.sha256(speech.samples.tobytes()).digest()
        clips.append(Clip(item, *judge(speech), speech.duration, joins, stretches, length, digest))
    return clips


def error_rate(clips: Sequence[Clip]) -> float:
    return character_error_rate((clip.item.text, clip.heard) for clip in clips)


def cells(clips: Sequence[Clip]) -> list[str]:
    scores = [f"{error_rate(clips):.1%}", f"{np.mean([clip.dnsmos for clip in clips]):.2f}"]
    stretches = sum(clip.stretches for clip in clips)
    if not stretches:
        return [*scores, "", ""]
    return [
        *scores,
        f"{sum(clip.joins for clip in clips) / sum(clip.seconds for clip in clips):.1f}",
        f"{1000 * sum(clip.unit_seconds for clip in clips) / stretches:.0f}",
    ]


def difference(clips: Sequence[Clip], baseline: Sequence[Clip]) -> str:
    """The change in CER, in points, with a 95% interval from resampling the sentences."""
    changes = [error_rate([a]) - error_rate([b]) for a, b in zip(clips, baseline, strict=True)]
    sizes = np.array([len(plain_words(clip.item.text)) for clip in clips])
    edits = 100 * sizes * changes
    draws = np.random.default_rng(0).integers(len(clips), size=(5000, len(clips)))
    low, high = np.percentile(edits[draws].sum(1) / sizes[draws].sum(1), [2.5, 97.5])
    return f"{edits.sum() / sizes.sum():+.1f} ({low:+.1f} to {high:+.1f})"


def against(clips: Sequence[Clip], baseline: Sequence[Clip]) -> list[str]:
    changed = sum(a.digest != b.digest for a, b in zip(clips, baseline, strict=True))
    return [str(changed), difference(clips, baseline) if changed else ""]


def show(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        click.echo(f"| {' | '.join(row)} |")
    click.echo()


@click.command(help=__doc__)
@model_option
@click.option("--voice", help="A voice's name or folder; the bundled one by default.")
@click.option(
    "--only",
    multiple=True,
    type=click.Choice([row.name for row in ROWS]),
    help="Measure this row and the first. Repeatable.",
)
@click.option("--cache", type=click.Path(path_type=Path), help="Keep the models' verdicts here.")
def main(model: str, voice: str | None, only: tuple[str, ...], cache: Path | None) -> None:
    items = load_front_end().material("graded")
    rows = [row for row in ROWS if not only or row.name in only or row is ROWS[0]]
    try:
        judge = Judge(model, cache)
        results = {row.name: measure(row, voice, items, judge) for row in rows}
    except unitsel.UnitselError as error:
        raise click.ClickException(str(error)) from error
    baseline = results[ROWS[0].name]
    show(
        ["System", *MEASURES, "Sentences changed", "Change in CER (95% interval)"],
        [[name, *cells(clips), *against(clips, baseline)] for name, clips in results.items()],
    )
    show(
        ["Level", "Strategy", *MEASURES],
        [
            [level, row.name, *cells([c for c in results[row.name] if c.item.level == level])]
            for level in sorted({item.level for item in items})
            for row in STRATEGIES
            if row.name in results
        ],
    )


if __name__ == "__main__":
    main()
