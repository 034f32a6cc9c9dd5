"""Builds and uses voices of growing size, made by playing a corpus at other speeds. Needs Unix."""

import shutil
import time
from pathlib import Path

import click
import numpy as np
import soundfile
import soxr

import unitsel
from benchmarks.material import FOLDER, tuning_sentences
from benchmarks.speed import SYNTHESIZE, timed
from unitsel.build.corpus import read_corpus
from unitsel.formats.audio import read_audio


def perturb(source: Path, folder: Path, speeds: list[float]) -> np.ndarray:
    """Write the corpus once at each speed, into numbered folders; returns the hours of each."""
    hours = np.zeros(len(speeds))
    for take in read_corpus(source, folder).takes:
        samples, rate = read_audio(take.audio)
        for copy, speed in enumerate(speeds):
            path = folder / str(copy) / f"{copy}-{take.name}.wav"
            path.parent.mkdir(parents=True, exist_ok=True)
            changed = soxr.resample(samples, rate * speed, rate, "LQ").clip(-1, 1)
            soundfile.write(path, changed, rate)
            path.with_suffix(".txt").write_text(take.text, "utf-8")
            hours[copy] += len(changed) / rate / 3600
    return hours


def load_and_speak(folder: Path, sentences: list[str]) -> tuple[float, float]:
    """Seconds to load, once the engine is imported, and for each sentence."""
    unitsel.Voice.load().synthesize(" ".join(sentences))  # fills the front end's caches alike
    start = time.perf_counter()
    voice = unitsel.Voice.load(folder)
    loaded = time.perf_counter()
    for sentence in sentences:
        voice.synthesize(sentence)
    return loaded - start, (time.perf_counter() - loaded) / len(sentences)


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--scratch", type=click.Path(path_type=Path), required=True, help="A new folder.")
@click.option("--copies", default=11, help="Of the natan corpus, which lasts an hour.")
def main(data: Path, scratch: Path, copies: int) -> None:
    scratch.mkdir(parents=True)
    corpus = scratch / "corpus"
    hours = perturb(data / "natan", corpus, [1.0, *np.linspace(0.93, 1.07, copies - 1)])
    click.echo("| Hours | Build | × real time | Build memory | Load | Each sentence |")
    for source, size in ((corpus / "0", hours[0]), (corpus, hours.sum())):
        build = (
            Path(SYNTHESIZE).with_name("unitsel"),
            "voice",
            "build",
            source,
            "-o",
            scratch / "voice",
        )
        seconds, memory = timed(*build)
        load, speak = load_and_speak(scratch / "voice", tuning_sentences(data)[:500])
        click.echo(
            f"| {size:.1f} | {seconds:.0f} s | {3600 * size / seconds:.0f} | {memory:.0f} MB "
            f"| {load:.2f} s | {1000 * speak:.1f} ms |"
        )
    shutil.rmtree(scratch)


if __name__ == "__main__":
    main()
