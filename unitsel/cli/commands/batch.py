"""`unitsel batch`."""

from collections import Counter
from pathlib import Path
from typing import Any
from uuid import uuid4

import click

from unitsel.cli.running import PATH, lexicon_option
from unitsel.cli.speech_options import settings_option, speech_options
from unitsel.cli.worker_options import quiet_option, with_workers
from unitsel.errors import TextError
from unitsel.options import Options

_MOST_NAMED = 5  # problems


@click.command()
@click.argument("table", type=PATH)
@click.option("-o", "--output", "folder", type=PATH, required=True, metavar="DIR")
@click.option("--voice", metavar="NAME|DIR", help="By default, starter.")
@speech_options
@click.option(
    "--format", "audio", type=click.Choice(["wav", "flac", "ogg", "mp3", "opus"]), default="wav"
)
@click.option("--marks", type=click.Choice(["json", "vtt", "srt", "TextGrid"], False))
@click.option("--dry-run", is_flag=True, help="List the ids that would change, and why.")
@click.option("--keep", is_flag=True, help="Replace no file.")
@click.option("--force", is_flag=True, help="Replace files that were changed by hand too.")
@settings_option
@lexicon_option
@quiet_option
@with_workers
def batch(
    table: Path,
    folder: Path,
    voice: str | None,
    audio: str,
    marks: str | None,
    dry_run: bool,
    keep: bool,
    force: bool,
    settings: Path | None,
    lexicon: Path | None,
    quiet: bool,
    **options: Any,
) -> None:
    """Speak a table of ids and texts into one file each. Run it again for the rows that changed."""
    from unitsel.batch.rows import read_rows
    from unitsel.batch.running import run_batch
    from unitsel.batch.speaking import Batch
    from unitsel.voice.locate import DEFAULT_VOICE

    if keep and force:
        raise click.UsageError("give --keep or --force, not both")
    rows = read_rows(table, voice or DEFAULT_VOICE, Options(**options))
    lexicon, settings = (path and path.resolve() for path in (lexicon, settings))
    own = Batch(
        folder.resolve(), audio, marks, lexicon, settings, keep, force, dry_run, uuid4().hex
    )
    causes, problems = Counter[str](), []
    for row, _, cause, problem, warning in run_batch(rows, own, voice is not None, not quiet):
        if warning:
            click.echo(f"{table}:{row.line}: warning: {warning}", err=True)
        if problem:
            problems.append(f"{table}:{row.line}: {problem}")
        elif cause:
            causes[cause] += 1
        if dry_run and (cause or problem):
            click.echo(f"{row.name}: {cause or problem}")
    spoken = f"{causes.total()} {'would be spoken' if dry_run else 'spoken'}"
    click.echo(f"{folder}: {spoken}, {len(rows) - causes.total() - len(problems)} already there")
    for cause, count in causes.items():
        if cause != "it is new" and not dry_run:
            click.echo(f"  {count} again, where {cause}")
    if problems and not dry_run:
        more = [f"and {len(problems) - _MOST_NAMED} more"] if len(problems) > _MOST_NAMED else []
        raise TextError("; ".join([*problems[:_MOST_NAMED], *more]))
