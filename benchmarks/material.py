"""Sentences from the benchmark data folder."""

import random
from pathlib import Path

import click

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
