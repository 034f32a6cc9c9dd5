"""What the benchmarks share: sentences from the data folder, intervals and tables."""

import random
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import click
import numpy as np

from unitsel.runtime.textfile import read_text

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


def tuning_sentences(data: Path) -> list[str]:
    """Common Voice in a fixed random order, without the test sentences and those natan recorded."""
    taken = set(read_text(data / "text" / "test-sentences.txt").splitlines())
    taken |= {
        row.partition("|")[2] for row in read_text(data / "natan" / "metadata.csv").splitlines()
    }
    sentences = [
        s for s in read_text(data / "text" / "common-voice.txt").splitlines() if s not in taken
    ]
    random.Random(0).shuffle(sentences)
    return sentences


def interval(values: np.ndarray, form: str, weights: np.ndarray | None = None) -> str:
    """The mean of one value for each sentence, with its 95% interval by resampling them."""
    weights = np.ones(len(values)) if weights is None else weights
    draws = np.random.default_rng(0).integers(len(values), size=(4000, len(values)))
    low, high = np.percentile(np.average(values[draws], 1, weights[draws]), [2.5, 97.5])
    return f"{np.average(values, weights=weights):{form}} ({low:{form}} to {high:{form}})"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown, each row as soon as it is known."""
    for row in chain([header, ["---"] * len(header)], rows):
        click.echo(f"| {' | '.join(row)} |")
