"""Phone boundaries and F0 on a corpus with Festival labels, such as Debian's festvox-ru."""

from pathlib import Path

import click
import numpy as np
import parselmouth

from unitsel.builder.alignment.acoustic_model import alignment_features
from unitsel.builder.alignment.aligner import Slot, align, make_graph, train_model
from unitsel.builder.alignment.refinement import refine_boundaries
from unitsel.dsp.frames import hop_length
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.formats.audio import read_audio
from unitsel.formats.labels.lab import read_lab
from unitsel.formats.labels.segments import Segment
from unitsel.phones import SILENCE

TOLERANCES = (0.010, 0.020, 0.030)
GROSS_ERROR = 0.2


def stretches(labels: list[Segment], numbers: dict[str, int]) -> list[Slot]:
    """The labels have no words, so a pause is offered after every fifth phone, and where one is."""
    words: list[list[int]] = [[]]
    for label in labels:
        if words[-1] and (label.symbol == SILENCE or len(words[-1]) == 5):
            words.append([])
        if label.symbol != SILENCE:
            words[-1].append(numbers[label.symbol])
    return [Slot([word]) for word in words if word]


def boundary_errors(labels: list[Segment], phones: np.ndarray, times: np.ndarray) -> np.ndarray:
    """For the start of every phone, and the end of those before a labelled pause."""
    ours = np.flatnonzero(phones > 0)
    theirs = [i for i, label in enumerate(labels) if label.symbol != SILENCE]
    errors = [times[o] - labels[t].start for o, t in zip(ours, theirs, strict=True)]
    ends = [(o, t) for o, t in zip(ours, theirs, strict=True) if t + 1 not in theirs]
    return np.array(errors + [times[o + 1] - labels[t].end for o, t in ends])


def pitch_pairs(samples: np.ndarray, rate: int) -> np.ndarray:
    ours = track_f0(samples, rate)
    pitch = parselmouth.Sound(samples.astype(float), rate).to_pitch_ac(0.01, 60, pitch_ceiling=400)
    frames = np.round(pitch.xs() * rate / hop_length(rate)).astype(int)
    return np.array([ours[frames], pitch.selected_array["frequency"]])


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--count", type=click.IntRange(min=1), help="Use only the first N recordings.")
def main(corpus: Path, count: int | None) -> None:
    paths = sorted((corpus / "wav").glob("*.wav"))[:count]
    labels = [read_lab(corpus / "lab" / f"{path.stem}.lab") for path in paths]
    symbols = sorted({label.symbol for file in labels for label in file} - {SILENCE})
    numbers = {symbol: number for number, symbol in enumerate(symbols, 1)}
    graphs = [make_graph(stretches(file, numbers)) for file in labels]
    sounds = [read_audio(path) for path in paths]
    features = [alignment_features(mel_spectrum(*sound)) for sound in sounds]
    model = train_model(features, graphs, len(symbols) + 1)

    errors = []
    for file, graph, frames, (_, rate) in zip(labels, graphs, features, sounds, strict=True):
        scores = model.scores(frames)
        alignment = align(scores, graph)
        times = refine_boundaries(scores, alignment) * hop_length(rate) / rate
        errors.append(boundary_errors(file, alignment.phone, times))
    offsets = np.concatenate(errors)
    for tolerance in TOLERANCES:
        share = np.mean(np.abs(offsets) <= tolerance + 1e-6)
        click.echo(f"Boundaries within {1000 * tolerance:.0f} ms: {share:.1%} of {len(offsets)}")
    click.echo(f"Median offset: {1000 * np.median(offsets):+.1f} ms")

    ours, praat = np.hstack([pitch_pairs(*sound) for sound in sounds])
    both = (ours > 0) & (praat > 0)
    gross = np.mean(np.abs(ours[both] / praat[both] - 1) > GROSS_ERROR)
    click.echo(f"Gross F0 errors against Praat: {gross:.2%} of {both.sum()} frames voiced in both")
    click.echo(f"Voicing differs in {np.mean((ours > 0) != (praat > 0)):.1%} of frames")


if __name__ == "__main__":
    main()
