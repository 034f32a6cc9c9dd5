"""Segmentation methods against the optimum, and resynthesis from inventories of several sizes."""

import time
from pathlib import Path

import click
import numpy as np

from benchmarks.material import FOLDER
from unitsel.phonetics.inventory import METHODS, gather_speech
from unitsel.phonetics.reduction import (
    SAMPLE_RATE,
    SpeechAnalysis,
    classify,
    distortion,
    reduce_segments,
    speak_with,
)
from unitsel.phonetics.takes import find_takes
from unitsel.runtime.textfile import read_text

MINUTES, SEGMENTS = 8, 11_650  # as in the paper
SIZES = (50, 100, 200, 400)


@click.command()
@click.option("--data", type=FOLDER, help="The benchmark data; its natan corpus is used.")
@click.option("--speech", type=FOLDER, help="Other recordings instead, without CER.")
@click.option("--whisper", help="A Whisper model on Hugging Face, for CER.")
@click.option("--sentences", default=20, help="How many of the first sentences it hears.")
def main(data: Path | None, speech: Path | None, whisper: str | None, sentences: int) -> None:
    if (data is None) == (speech is None) or (speech and whisper):
        raise click.UsageError("give --data, with or without --whisper, or --speech alone")
    began, cpu = time.perf_counter(), time.process_time()
    folder = speech or data / "natan" / "audio"
    samples = gather_speech(folder, MINUTES)
    analysis = SpeechAnalysis.of(samples)
    count = len(analysis.frames.optimum(SEGMENTS)) - 1
    print(f"{count} segments of {1000 * len(samples) / SAMPLE_RATE / count:.1f} ms on average")
    edges = {name: method(analysis.frames, count) for name, method in METHODS.items()}
    least = analysis.frames.dispersions(edges["optimum"]).sum()
    for name, own in edges.items():
        values = analysis.frames.dispersions(own)
        print(
            f"{name:10} total {values.sum():8.0f} {values.sum() / least - 1:+6.1%}"
            f"  worst {values.max():.0f}"
        )

    elements = reduce_segments(analysis, edges["3-into-4"])
    sounds = {"original": samples, "reduced": speak_with(analysis, elements, np.arange(count))}
    for size in SIZES:
        member_of, representative = classify(elements, size)
        sounds[f"K = {size}"] = speak_with(analysis, elements, representative[member_of])
    for name, sound in sounds.items():
        print(f"{name:10} distortion {distortion(analysis, sound):.2f} dB")
    print(
        f"{time.perf_counter() - began:.0f} s, {time.process_time() - cpu:.0f} s of CPU", flush=True
    )
    if whisper:
        report_intelligibility(sounds, data / "natan", whisper, sentences)


def report_intelligibility(
    sounds: dict[str, np.ndarray], corpus: Path, whisper: str, sentences: int
) -> None:
    from benchmarks.judges.recogniser import Recogniser, character_error_rate

    recogniser = Recogniser(whisper)
    rows = (line.partition("|") for line in read_text(corpus / "metadata.csv").splitlines())
    texts = {Path(name).stem: text for name, _, text in rows}
    takes = find_takes(corpus / "audio", labelled=False)[:sentences]
    ends = np.cumsum([len(take.samples(SAMPLE_RATE)) for take in takes])
    for name, sound in sounds.items():
        heard = (recogniser.transcribe(clip, SAMPLE_RATE) for clip in np.split(sound, ends))
        pairs = zip((texts[take.name] for take in takes), heard, strict=False)
        print(f"{name:10} CER {character_error_rate(pairs):.1%}", flush=True)


if __name__ == "__main__":
    main()
