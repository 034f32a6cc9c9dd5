"""`unitsel lesson`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH, lexicon_option
from unitsel.cli.speech_options import settings_option, speech_options
from unitsel.cli.worker_options import quiet_option
from unitsel.errors import TextError
from unitsel.options import Options


@click.command()
@click.argument("source", metavar="FILE|DIR", type=PATH)
@click.option("-o", "--output", "folder", type=PATH, required=True, metavar="SITE")
@click.option("--voice", metavar="NAME|DIR", help="By default, starter.")
@speech_options
@settings_option
@lexicon_option
@click.option("--force", is_flag=True, help="Make it however large it is.")
@quiet_option
def lesson(
    source: Path,
    folder: Path,
    voice: str | None,
    settings: Path | None,
    lexicon: Path | None,
    force: bool,
    quiet: bool,
    **options: Any,
) -> None:
    """Make a reading lesson that needs no server. Run it again to speak what has changed."""
    from unitsel.api import Voice
    from unitsel.formats.documents.book import summarise
    from unitsel.formats.documents.collection import read_collection
    from unitsel.formats.ssml import looks_like_ssml
    from unitsel.readalong.lesson import LARGEST, estimated_megabytes, write_lesson
    from unitsel.runtime.workers import with_processes

    chosen = Options(**options)
    book = read_collection(source, without=[folder, *filter(None, (lexicon, settings))])
    book = replace(book, title=book.title or source.stem)
    if looks_like_ssml(book.text):
        raise TextError(f"{source}: a lesson shows its text, so that cannot be SSML")
    if book.left_out:
        click.echo(f"Left out of {source}: {summarise(book.left_out)}", err=True)
    if (size := estimated_megabytes(book.text)) > LARGEST and not force:
        advice = "give --force, or make a read-along with `synthesize -o book.html`"
        raise TextError(f"{source} would make a lesson of about {size:,.0f} MB: {advice}")
    speaker = Voice.load(voice, lexicon=lexicon, settings=settings)
    with with_processes(is_long=False):
        spoken, kept, megabytes = write_lesson(book, folder, speaker, chosen, not quiet)
    click.echo(f"{folder}: {spoken} passages spoken, {kept} kept, {megabytes:.1f} MB")
