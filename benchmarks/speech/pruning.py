"""What pruning costs in CER on the test sentences, against a search that keeps everything."""

from pathlib import Path

import click
import numpy as np

import unitsel
from benchmarks.judges.recogniser import Recogniser, character_error_rate, model_option, plain_words
from benchmarks.material import FOLDER
from benchmarks.speech.intelligibility import read_sentences

UNPRUNED = {"candidates": 100_000, "beam": 0, "margin": 0}


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@model_option
@click.option("--voice", default="starter")
def main(data: Path, model: str, voice: str) -> None:
    sentences, recogniser = read_sentences(data / "text" / "test-sentences.txt"), Recogniser(model)
    voices = unitsel.Voice.load(voice), unitsel.Voice.load(voice, settings=UNPRUNED)
    changed, extra_errors = 0, 0.0
    for sentence in sentences:
        pruned, full = (each.synthesize(sentence) for each in voices)
        if not np.array_equal(pruned.samples, full.samples):
            heard = (recogniser.transcribe(s.samples, s.sample_rate) for s in (pruned, full))
            with_pruning, without = (character_error_rate([(sentence, text)]) for text in heard)
            changed += 1
            extra_errors += (with_pruning - without) * len(plain_words(sentence))
    points = 100 * extra_errors / sum(len(plain_words(sentence)) for sentence in sentences)
    click.echo(
        f"Pruning changes {changed} of {len(sentences)} sentences, and CER by {points:+.2f} points"
    )


if __name__ == "__main__":
    main()
