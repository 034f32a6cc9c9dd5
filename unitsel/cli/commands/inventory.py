"""`unitsel inventory`."""

from pathlib import Path
from statistics import fmean
from typing import Any

import click
from click.core import ParameterSource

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
@click.option("--plot", is_flag=True, help="Draw how dispersion and distortion converge.")
@click.option("--using", type=PATH, metavar="DIR", help="Rebuild SOURCE from this inventory.")
@borrowed_option
def inventory(source: str, output: Path, using: Path | None, **options: Any) -> None:
    """Find an acoustic inventory in speech.

    SOURCE is a recording, a folder of recordings, or a voice. It needs no labels or text.
    """
    from unitsel.phonetics import build_inventory
    from unitsel.phonetics.inventory_speech import resynthesize_with

    if using:
        for name in ("classes", "minutes", "plot"):
            if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
                raise click.UsageError(f"--{name} is for a new inventory, not with --using")
            del options[name]
        names, *distortions = zip(*resynthesize_with(using, source, output, **options), strict=True)
        reduced, classified = map(fmean, distortions)
        return click.echo(
            f"{len(names)} recordings; reduced {reduced:.2f} dB, classified {classified:.2f} dB"
        )
    found = build_inventory(source, output, **options)
    click.echo(
        f"{found.seconds:.1f} s, {found.segments} segments, dispersion {found.dispersion:.0f}\n"
        f"reduced.wav: distortion {found.reduced_distortion:.2f} dB\n"
        f"classified.wav: {found.classes} classes, distortion {found.classified_distortion:.2f} dB"
    )
