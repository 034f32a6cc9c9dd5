"""The same words as a statement, an exclamation and a trailing sentence, by Praat."""

from pathlib import Path

import click
import numpy as np
import parselmouth

import unitsel
from benchmarks.judges.recogniser import Recogniser, character_error_rate, model_option
from benchmarks.material import FOLDER, print_table, tuning_sentences

PEAK_PERCENTILE = 98  # of the voiced frames, since the very highest is often a tracking error


def measure(speech: unitsel.Speech) -> tuple[float, float, float]:
    """The peak in semitones, and the last word's fall in semitones and length in seconds."""
    sound = parselmouth.Sound(speech.samples.astype(float), speech.sample_rate)
    track, last = sound.to_pitch_ac(0.01, 60, pitch_ceiling=600), speech.words[-1]
    f0 = track.selected_array["frequency"]
    semitones, times = 12 * np.log2(f0[f0 > 0]), track.xs()[f0 > 0]
    ending = semitones[times >= min(last.start, times[-10])]
    fall = np.median(ending[: len(ending) // 2]) - np.median(ending[-5:])
    return float(np.percentile(semitones, PEAK_PERCENTILE)), float(fall), last.end - last.start


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", "names", multiple=True, default=["starter", "alto"], help="Repeatable.")
@click.option("--count", default=100, show_default=True)
@click.option("--heard", default=60, show_default=True, help="How many of them Whisper hears.")
@model_option
def main(data: Path, names: tuple[str, ...], count: int, heard: int, model: str) -> None:
    texts = [s[:-1] for s in tuning_sentences(data) if s.endswith(".") and "," not in s][:count]
    rows, recogniser = [], Recogniser(model)
    for name in names:
        voice = unitsel.Voice.load(name)
        said = [[voice.synthesize(text + mark) for text in texts] for mark in ".!…"]
        plain, exclaimed, trailing = (np.array(list(map(measure, own))).T for own in said)
        rise = exclaimed[0] - plain[0]
        errors = [
            character_error_rate(
                (text, recogniser.transcribe(speech.samples, speech.sample_rate))
                for text, speech in zip(texts[:heard], own, strict=False)
            )
            for own in said[: 2 if heard else 0]
        ]
        rows.append(
            [
                name,
                f"{np.sum(rise >= 2)} of {count}; median {np.median(rise):.1f}",
                ", ".join(f"{error:.1%}" for error in errors),
                f"{np.median(plain[1]):.1f}, {np.median(trailing[1]):.1f}",
                f"{np.median(trailing[2] / plain[2]):.2f}",
            ]
        )
    header = ["Voice", "Peak 2 semitones higher", "CER: . and !", "Fall: . and …", "Last word: …/."]
    print_table(header, rows)


if __name__ == "__main__":
    main()
