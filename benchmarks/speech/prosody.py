"""Symbolic against rule prosody, and the figures of the pages on rules and the formant voice."""

import time
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import unitsel
from benchmarks.judges.recogniser import Recogniser, model_option
from benchmarks.material import FOLDER, tuning_sentences
from unitsel.language import load_front_end
from unitsel.phones import SILENCE
from unitsel.renderers.protocol import Register
from unitsel.synthesis.speaking.rule_prosody import plan_prosody

EXAMPLES = ("Marianna maluje zielone jabłonie.", "Czy Marianna maluje zielone jabłonie?")
SPECTROGRAM_TEXT = "Szary kot śpi na dużym stole."
REGISTER = Register(88, 176)
WINDOW = 28.0  # seconds of clips that fit one pass of the recogniser
Output = click.Path(file_okay=False, path_type=Path)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.option("--data", type=FOLDER, required=True, help="The benchmark data folder.")
@model_option
@click.option("--voice", "voices", multiple=True, required=True, help="Repeatable.")
@click.option("--count", type=click.IntRange(min=12), default=72, help="Sentences.")
def compare(data: Path, model: str, voices: Sequence[str], count: int) -> None:
    """The recogniser's surprise at the right text, in nats a sentence. Lower is better."""
    try:
        texts, recogniser = tuning_sentences(data)[:count], Recogniser(model)
        speakers = [unitsel.Voice.load(name) for name in voices]
    except unitsel.UnitselError as error:
        raise click.ClickException(str(error)) from error
    click.echo(
        "| Voice | Symbolic | Rules | Difference (95% interval) |\n| --- | --- | --- | --- |"
    )
    for voice in speakers:
        kinds = ("symbolic", "rules")
        clips = [[voice.synthesize(t, prosody=kind).samples for t in texts] for kind in kinds]
        seconds = [max(map(len, pair)) / voice.sample_rate for pair in zip(*clips, strict=True)]
        symbolic, rules = (
            np.concatenate(
                [recogniser.surprise(texts[b], own[b], voice.sample_rate) for b in batches(seconds)]
            )
            for own in clips
        )
        change = rules - symbolic
        margin = 1.96 * change.std(ddof=1) / len(change) ** 0.5
        click.echo(
            f"| {voice.name} | {symbolic.mean():.1f} | {rules.mean():.1f} | {change.mean():+.1f}"
            f" ({change.mean() - margin:+.1f} to {change.mean() + margin:+.1f}) |"
        )


def batches(seconds: Sequence[float]) -> list[slice]:
    result, first = [], 0
    for index in range(1, len(seconds)):
        if index - first == 6 or sum(seconds[first : index + 1]) > WINDOW:
            result.append(slice(first, index))
            first = index
    return [*result, slice(first, len(seconds))]


@main.command()
@click.option("--data", type=FOLDER, required=True, help="The benchmark data folder.")
def speed(data: Path) -> None:
    """Seconds of the formant voice's speech for each second of processor time, from text."""
    voice, texts = unitsel.Voice.load("formant"), tuning_sentences(data)[:301]
    voice.synthesize(texts.pop())
    start = time.process_time()
    seconds = sum(voice.synthesize(text).duration for text in texts)
    click.echo(f"{seconds / (time.process_time() - start):.0f} × real time")


@main.command()
@click.option("-o", "--output", type=Output, default=Path("docs/images"))
def figures(output: Path) -> None:
    """Draw the Fujisaki components and the spectrogram."""
    output.mkdir(parents=True, exist_ok=True)
    save(components(), output / "fujisaki.png")
    save(spectrogram(), output / "formant.png")


def components() -> Figure:
    front_end, figure = load_front_end(), Figure((10, 4.6), layout="constrained")
    columns = figure.subplots(2, 2, sharex="col", sharey="row").T
    for text, (upper, lower) in zip(EXAMPLES, columns, strict=True):
        [utterance] = front_end.analyse(text)
        plan = plan_prosody(front_end, utterance, REGISTER)
        edges = np.cumsum(plan.durations)
        heard = plan.places < len(edges) - 1
        times = np.interp(plan.places[heard], np.arange(1, len(edges) + 1), edges)
        baseline = REGISTER.floor * (REGISTER.top / REGISTER.floor) ** plan.phrase[heard]
        upper.plot(times, plan.hertz[heard], "k", label="F0")
        upper.plot(times, baseline, "C0--", label="phrase component alone")
        upper.set_title(text)
        [tune] = front_end.tunes(utterance, edges.tolist())
        for command in tune.accents:
            label = "accent commands" if command is tune.accents[0] else None
            span = [command.start, min(command.end, times[-1])]
            lower.fill_between(span, command.size, color="C1", alpha=0.2, lw=0, label=label)
        lower.plot(times, plan.phrase[heard], "C0--", label="phrase component")
        lower.plot(times, plan.accent[heard], "C1", label="accent component")
        lower.set_xlabel("seconds")
        phones = [
            p for word in utterance.words for p in word.phones + ((SILENCE,) if word.pause else ())
        ]
        for phone, middle in zip(phones[:-1], (edges[:-2] + edges[1:-1]) / 2, strict=True):
            upper.text(middle, 73, phone, ha="center", size=8)
    columns[0, 0].set(ylabel="Hz", ylim=(68, 185))
    columns[0, 1].set_ylabel("share of the range")
    for axes in columns[0]:
        axes.legend(frameon=False, fontsize=8, loc="upper right")
    return figure


def spectrogram() -> Figure:
    speech = unitsel.Voice.load("formant").synthesize(SPECTROGRAM_TEXT)
    figure = Figure((9, 2.8), layout="constrained")
    axes = figure.subplots()
    axes.specgram(
        np.diff(speech.samples) + np.random.default_rng(0).normal(0, 1e-7, len(speech.samples) - 1),
        **{"NFFT": 96, "noverlap": 80, "pad_to": 256, "Fs": speech.sample_rate},
        **{"vmin": -110, "vmax": -50, "cmap": "gray_r"},
    )
    phones = [p for word in speech.words for syllable in word.syllables for p in syllable.phones]
    axes.set_xticks([(p.start + p.end) / 2 for p in phones], [p.symbol for p in phones])
    axes.set(ylabel="Hz", title=SPECTROGRAM_TEXT)
    return figure


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=90)
    Image.open(path).convert("RGB").quantize(32, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )


if __name__ == "__main__":
    main()
