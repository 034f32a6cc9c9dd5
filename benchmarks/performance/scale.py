"""Builds and uses voices of growing size, made by playing a corpus at other speeds. Needs Unix."""

import os
import shutil
import statistics
import time
import timeit
from pathlib import Path

import click
import numpy as np
import soundfile
import soxr

import unitsel
from benchmarks.material import FOLDER, tuning_sentences
from benchmarks.performance.speed import SYNTHESIZE, median, timed
from unitsel.builder.corpus import read_corpus
from unitsel.formats.audio import read_audio

_TURN = 200  # sentences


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


def load_seconds(folder: Path) -> float:
    """Once the engine is imported."""
    return statistics.median(timeit.repeat(lambda: unitsel.Voice.load(folder), number=1, repeat=5))


def sentence_seconds(folders: list[Path], sentences: list[str]) -> np.ndarray:
    """The mean for each voice. They take turns, so that a busy moment slows all alike."""
    voices, seconds = [unitsel.Voice.load(folder) for folder in folders], np.zeros(len(folders))
    for first in range(0, len(sentences), _TURN):
        turn = sentences[first : first + _TURN]
        unitsel.Voice.load().synthesize(" ".join(turn))  # fills the caches that voices share
        for number, voice in enumerate(voices):
            start = time.perf_counter()
            for sentence in turn:
                voice.synthesize(sentence)
            seconds[number] += time.perf_counter() - start
    return seconds / len(sentences)


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--scratch", type=click.Path(path_type=Path), required=True, help="A new folder.")
@click.option("--copies", default=23, help="Of the natan corpus, which lasts an hour.")
@click.option("--keep", is_flag=True, help="Leave the corpus and the voices in the folder.")
def main(data: Path, scratch: Path, copies: int, keep: bool) -> None:
    scratch.mkdir(parents=True)
    waiting, corpus = scratch / "waiting", scratch / "corpus"
    hours = perturb(data / "natan", waiting, [1.0, *np.linspace(0.93, 1.07, copies - 1)]).cumsum()
    corpus.mkdir()
    command = (Path(SYNTHESIZE).with_name("unitsel"), "voice", "build", corpus, "-o")
    folders, builds = [], []
    for copy in range(copies):
        (waiting / str(copy)).rename(corpus / str(copy))
        if copy == 0:
            timed(*command, scratch / "compiling")
        if copy + 1 in (1, copies // 4, copies):
            folders.append(scratch / f"voice-{copy + 1}")
            builds.append((hours[copy], timed(*command, folders[-1])))

    sentences = tuning_sentences(data)[:2000]
    text = scratch / "text.txt"
    text.write_text("\n".join(sentences), "utf-8")
    click.echo("| Hours | Build | × real time | Build memory | Load | Each sentence | The text |")
    for folder, (size, build), speaking in zip(
        folders, builds, sentence_seconds(folders, sentences), strict=True
    ):
        speak = (SYNTHESIZE, "--voice", folder, "-i", text, "-o", os.devnull)
        click.echo(
            f"| {size:.1f} | {build.seconds:.0f} s | {3600 * size / build.seconds:.0f} "
            f"| {build.memory:.0f} MB | {load_seconds(folder):.2f} s | {1000 * speaking:.1f} ms "
            f"| {median(timed(*speak) for _ in range(3)).seconds:.1f} s |"
        )
    if not keep:
        shutil.rmtree(scratch)


if __name__ == "__main__":
    main()
