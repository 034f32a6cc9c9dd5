"""`unitsel convert`."""

from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH


@click.command()
@click.argument("source", type=PATH)
@click.argument("target", type=PATH)
@click.option("--audio", type=PATH, metavar="FILE", help="The recording: its rate, end and pitch.")
@click.option(
    "--sample-rate", type=click.IntRange(1), metavar="HZ", help="Of BLF; the audio's, or 16000."
)
@click.option("--sampa", type=click.Choice([37, 40]), help="Respell in this Polish SAMPA set.")
def convert(source: Path, target: Path, **options: Any) -> None:
    """Convert labels between .blf, .TextGrid, .lab and .pho."""
    from unitsel.phonetics import convert_labels

    convert_labels(source, target, **options)
