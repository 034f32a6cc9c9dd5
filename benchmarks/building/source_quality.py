"""DNSMOS, a predicted score, of a corpus's own recordings, to set beside that of its voice."""

import tempfile
from pathlib import Path

import click

from benchmarks.material import FOLDER
from benchmarks.speech.intelligibility import mean_dnsmos
from unitsel.builder.corpus import read_corpus
from unitsel.formats.audio import read_audio


@click.command(help=__doc__)
@click.argument("corpora", type=FOLDER, nargs=-1, required=True)
@click.option("--count", default=30, help="Recordings of sentence length, evenly spaced.")
def main(corpora: tuple[Path, ...], count: int) -> None:
    for folder in corpora:
        with tempfile.TemporaryDirectory() as work:
            takes = [
                take
                for take in read_corpus(folder, Path(work)).takes
                if 35 <= len(take.text) <= 110
            ]
            clips = [
                read_audio(take.audio) for take in takes[:: max(1, len(takes) // count)][:count]
            ]
        click.echo(f"{folder}: {mean_dnsmos(clips):.2f} over {len(clips)} recordings")


if __name__ == "__main__":
    main()
