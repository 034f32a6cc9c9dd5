"""Builds a corpus with 20 wrong transcripts, and counts how many of them the report names."""

import random
from dataclasses import replace
from pathlib import Path

import click

from benchmarks.material import FOLDER
from unitsel.builder.building import BuildOptions, build_voice
from unitsel.builder.corpus import Take, read_corpus
from unitsel.builder.screening.suspects import screen
from unitsel.builder.workspace import workspace


def spoil(takes: list[Take]) -> set[str]:
    """Swap five pairs of texts, shuffle the words of five, and replace two words in five."""
    chance = random.Random(0)
    chosen = chance.sample(range(len(takes)), 20)
    texts = [takes[number].text for number in chosen]
    vocabulary = [word for take in takes for word in take.text.split() if word.isalpha()]
    for place, number in enumerate(chosen):
        words = texts[place].split()
        if place < 10:
            words = texts[place ^ 1].split()
        elif place < 15:
            chance.shuffle(words)
        else:
            for victim in chance.sample(range(len(words)), 2):
                words[victim] = chance.choice(vocabulary)
        takes[number] = replace(takes[number], text=" ".join(words))
    return {takes[number].name for number in chosen}


@click.command(help=__doc__)
@click.argument("source", type=FOLDER)
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), required=True, help="For the voice."
)
def main(source: Path, output: Path) -> None:
    with workspace(output) as work:
        corpus = read_corpus(source, work)
        spoilt = spoil(corpus.takes)
        draft = build_voice(corpus, output, work, BuildOptions(output.name))
    suspects = screen(draft.recordings, draft.manifest.sample_rate)
    named = {draft.recordings[suspect.recording].name for suspect in suspects} | set(draft.skipped)
    click.echo(f"Named {len(named & spoilt)} of the 20, and {len(named - spoilt)} other recordings")


if __name__ == "__main__":
    main()
