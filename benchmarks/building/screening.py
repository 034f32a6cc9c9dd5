"""Builds a corpus with wrong transcripts, and counts how many of them the report names."""

import random
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import numpy as np

from benchmarks.material import FOLDER, print_table
from unitsel.builder.building import BuildOptions, build_voice
from unitsel.builder.corpus import read_corpus
from unitsel.builder.screening.suspects import screen
from unitsel.builder.workspace import workspace
from unitsel.voice.store import StoredVoice


def swap(texts: list[str], share: float) -> list[str]:
    chosen = random.Random(0).sample(range(len(texts)), round(share * len(texts)))
    sources = dict(zip(chosen, chosen[1:] + chosen[:1], strict=True))
    return [texts[sources.get(row, row)] for row in range(len(texts))]


def drop_first_words(texts: list[str]) -> list[str]:
    return [text.split(" ", 1)[-1] if row % 9 == 4 else text for row, text in enumerate(texts)]


FAULTS: dict[str, Callable[[list[str]], list[str]]] = {
    **{f"{share:.0%} of rows swapped": partial(swap, share=share) for share in (0.1, 0.3, 0.5)},
    "A word missing from every ninth": drop_first_words,
}


def measure(source: Path, count: int, spoil: Callable[[list[str]], list[str]]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch, workspace(folder := Path(scratch, "v")) as work:
        corpus = read_corpus(source, work)
        takes = corpus.takes[:count]
        pairs = list(zip(takes, spoil([take.text for take in takes]), strict=True))
        spoilt = {take.name for take, text in pairs if text != take.text}
        corpus.takes = [replace(take, text=text) for take, text in pairs]
        draft = build_voice(corpus, folder, work, BuildOptions("screened"))
        index, recordings = StoredVoice.open(folder).index, draft.recordings
        is_spoilt = np.repeat(
            [r.name in spoilt for r in recordings], [len(r.misfit) for r in recordings]
        )
        usable = np.count_nonzero(index.usable & is_spoilt)
        del index  # Windows cannot remove a mapped file
    suspects = screen(recordings, draft.manifest.sample_rate)
    named = {recordings[suspect.recording].name for suspect in suspects} | set(draft.skipped)
    others = f"{len(named - spoilt)} of {len(takes) - len(spoilt)}"
    return [f"{len(named & spoilt)} of {len(spoilt)}", others, str(usable)]


@click.command(help=__doc__)
@click.argument("source", type=FOLDER)
@click.option("--count", default=110, show_default=True, help="Rows to build from.")
def main(source: Path, count: int) -> None:
    rows = ([name, *measure(source, count, spoil)] for name, spoil in FAULTS.items())
    print_table(["Fault", "Named", "Right rows named", "Their phones still usable"], rows)


if __name__ == "__main__":
    main()
