"""How often a yes/no question ends higher than the same words as a statement, by Praat."""

from pathlib import Path

import click
import numpy as np
import parselmouth

import unitsel
from benchmarks.material import FOLDER, tuning_sentences
from unitsel.language import load_front_end
from unitsel.utterance import Tone

LAST_FRAMES = 8  # voiced frames of 10 ms


def final_f0(speech: unitsel.Speech) -> float:
    sound = parselmouth.Sound(speech.samples.astype(float), speech.sample_rate)
    f0 = sound.to_pitch_ac(0.01, 60, pitch_ceiling=500).selected_array["frequency"]
    return float(np.median(f0[f0 > 0][-LAST_FRAMES:]))


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", "voices", multiple=True, default=["starter"])
@click.option("--count", default=200)
def main(data: Path, voices: tuple[str, ...], count: int) -> None:
    front_end = load_front_end()
    statements = [s[:-1] for s in tuning_sentences(data) if s.endswith(".") and "," not in s][
        : 2 * count
    ]
    polar = [
        words
        for words in statements
        if list(front_end.analyse(words + "?"))[-1].phrases[-1].tone == Tone.YES_NO_QUESTION
    ][:count]
    for name in voices:
        voice = unitsel.Voice.load(name)
        ends = np.array(
            [[final_f0(voice.synthesize(words + mark)) for mark in "?."] for words in polar]
        )
        rise = 12 * np.log2(ends[:, 0] / ends[:, 1])
        click.echo(
            f"{name}: {np.mean(rise > 0):.1%} of {len(rise)} pairs, "
            f"median {np.median(rise):.1f} semitones"
        )


if __name__ == "__main__":
    main()
