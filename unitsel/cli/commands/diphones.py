"""`unitsel diphones`."""

from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH, borrowed_option


@click.command()
@click.argument("source")
@click.option("-o", "--output", type=PATH, required=True, metavar="DIR", help="A new folder.")
@click.option("--all", "every", is_flag=True, help="Every instance, not the best of each.")
@click.option("--equalise", is_flag=True, help="Bring both ends to their phones' mean level.")
@click.option("--sampa", type=click.Choice([37, 40]), help="Respell in this Polish SAMPA set.")
@borrowed_option
def diphones(source: str, output: Path, **options: Any) -> None:
    """Cut diphones for Mbrolator.

    SOURCE is a voice, a labelled recording, or a folder of labelled recordings.
    """
    from unitsel.phonetics import export_diphones

    files, kinds, missing = export_diphones(source, output, **options)
    click.echo(f"{kinds} diphones in {files} files; {len(missing)} are listed in missing.txt")
