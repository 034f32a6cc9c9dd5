"""`unitsel inventory`."""

from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH, borrowed_option


@click.command(context_settings={"show_default": True})
@click.argument("source")
@click.option("-o", "--output", type=PATH, required=True, metavar="DIR", help="A new folder.")
@click.option("--classes", default=200, metavar="K", help="The size of the inventory.")
@click.option("--segment-ms", default=37.0, metavar="MS", help="The mean length of a segment.")
@click.option(
    "--method",
    type=click.Choice(["3-into-4", "bisection", "optimum", "minimax"]),
    default="3-into-4",
    help="How segments are found.",
)
@click.option("--minutes", default=8.0, metavar="X", help="How much speech to use, up to 30.")
@borrowed_option
def inventory(source: str, output: Path, **options: Any) -> None:
    """Find an acoustic inventory in speech.

    SOURCE is a recording, a folder of recordings, or a voice. It needs no labels or text.
    """
    from unitsel.phonetics import build_inventory

    found = build_inventory(source, output, **options)
    click.echo(
        f"{found.seconds:.1f} s, {found.segments} segments, dispersion {found.dispersion:.0f}\n"
        f"reduced.wav: distortion {found.reduced_distortion:.2f} dB\n"
        f"classified.wav: {found.classes} classes, distortion {found.classified_distortion:.2f} dB"
    )
