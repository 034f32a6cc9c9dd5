"""`unitsel batch`."""

from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH, lexicon_option
from unitsel.cli.speech_options import settings_option, speech_options
from unitsel.cli.worker_options import quiet_option, with_workers
from unitsel.errors import TextError
from unitsel.options import OFFERS, Options


@click.command()
@click.argument("table", type=PATH)
@click.option("-o", "--output", "folder", type=PATH, required=True, metavar="DIR")
@click.option("--voice", metavar="NAME|DIR", default="starter", show_default=True)
@speech_options
@click.option(
    "--format", "audio", type=click.Choice(["wav", "flac", "ogg", "mp3", "opus"]), default="wav"
)
@click.option("--marks", type=click.Choice(["json", "vtt", "srt", "TextGrid"], False))
@settings_option
@lexicon_option
@quiet_option
@with_workers
def batch(table: Path, folder: Path, quiet: bool, **options: Any) -> None:
    """Speak a table of ids and texts into one file each. Run it again to resume."""
    from unitsel.batch import Order, read_items, run_batch

    order = Order(options=Options(**{name: options.pop(name) for name in OFFERS}), **options)
    items, new, problems = read_items(table), 0, []
    for item, is_new, problem, warning in run_batch(items, folder, order, not quiet):
        new += is_new and not problem
        if warning:
            click.echo(f"{table}:{item.line}: warning: {warning}", err=True)
        if problem:
            problems.append(f"{table}:{item.line}: {problem}")
    click.echo(f"{folder}: {new} spoken, {len(items) - new - len(problems)} already there")
    if problems:
        raise TextError(
            "; ".join(problems[:5]) + f"; and {len(problems) - 5} more" * (len(problems) > 5)
        )
