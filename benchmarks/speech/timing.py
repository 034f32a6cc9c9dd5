"""Word marks against a fresh forced alignment of the output, and the wait for the first audio.

The aligner is trained from a flat start on the output itself, once for each rate, and is told
only the text.
"""

import time
from pathlib import Path

import click
import numpy as np

import unitsel
from benchmarks.material import FOLDER, tuning_sentences
from unitsel.builder.alignment.acoustic_model import alignment_features
from unitsel.builder.alignment.aligner import align, train_model
from unitsel.builder.alignment.labelling import transcribe
from unitsel.builder.alignment.refinement import refine_boundaries
from unitsel.dsp.frames import hop_length
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.language import load_front_end

TOLERANCE = 0.03


def word_errors(voice: unitsel.Voice, sentences: list[str], rate: float) -> np.ndarray:
    """Seconds between our marks and the aligner's, shape (words, 2) for starts and ends."""
    front_end = load_front_end()
    # The frames follow the tempo, so that each phone has as many as the aligner's states need.
    hop = round(hop_length(voice.sample_rate) / max(rate, 1))
    speeches = [voice.synthesize(sentence, rate=rate) for sentence in sentences]
    margin = 20 * hop
    features = [
        alignment_features(mel_spectrum(np.pad(speech.samples, margin), voice.sample_rate, hop=hop))
        for speech in speeches
    ]
    graphs = [transcribe(sentence, front_end).graph for sentence in sentences]
    model = train_model(features, graphs, len(front_end.phone_set))
    errors = []
    for speech, frames, graph in zip(speeches, features, graphs, strict=True):
        scores = model.scores(frames)
        alignment = align(scores, graph)
        times = (refine_boundaries(scores, alignment) * hop - margin) / voice.sample_rate
        first = 0
        for word in speech.words:
            end = first + len(word.spoken.split())
            own = np.flatnonzero(
                (alignment.word >= first) & (alignment.word < end) & (alignment.phone > 0)
            )
            errors.append((word.start - times[own[0]], word.end - times[own[-1] + 1]))
            first = end
    return np.array(errors)


def first_audio(voice: unitsel.Voice, sentences: list[str]) -> np.ndarray:
    waits = []
    for number in range(len(sentences)):
        text = " ".join(sentences[number : number + 20])
        start = time.perf_counter()
        next(voice.stream(text))
        waits.append(time.perf_counter() - start)
    return np.array(waits)


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", "name", default="starter")
@click.option("--count", default=200)
def main(data: Path, name: str, count: int) -> None:
    voice, sentences = unitsel.Voice.load(name), tuning_sentences(data)[:count]
    voice.synthesize("Ala ma kota.")
    median, worst = 1000 * np.percentile(first_audio(voice, sentences), [50, 99])
    click.echo(f"First audio: median {median:.1f} ms, 99th percentile {worst:.1f} ms")
    for rate in (0.5, 1.0, 2.0):
        near = np.abs(word_errors(voice, sentences, rate)) <= TOLERANCE
        click.echo(
            f"Rate {rate}: of {len(near)} words, within 30 ms: starts {near[:, 0].mean():.1%}, "
            f"ends {near[:, 1].mean():.1%}, both {near.all(axis=1).mean():.1%}"
        )


if __name__ == "__main__":
    main()
