"""`unitsel serve`."""

import threading
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from unitsel import hearing
from unitsel.cli.running import lexicon_option
from unitsel.cli.server_options import (
    allow_host_option,
    announce,
    host_option,
    limit_options,
    port_option,
    require_extra,
    voices_option,
)
from unitsel.errors import UnitselError
from unitsel.runtime.folders import user_voices_folder
from unitsel.server.limits import Limits

if TYPE_CHECKING:
    from unitsel.server.texts.links import Links


@click.command(context_settings={"show_default": True})
@host_option
@port_option
@voices_option
@lexicon_option
@click.option(
    "--allow-origin", multiple=True, metavar="URL", help="A site that may call it. Repeatable."
)
@allow_host_option
@limit_options
@click.option(
    "--max-requests",
    type=click.IntRange(1),
    default=Limits.requests,
    metavar="N",
    help="Spoken at once.",
)
@click.option(
    "--max-queue", type=click.IntRange(0), default=Limits.queue, metavar="N", help="That may wait."
)
@click.option(
    "--cache",
    type=click.IntRange(0),
    default=Limits.cache_megabytes,
    metavar="MB",
    help="Of answers.",
)
@click.option(
    "--texts",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Texts and documents to offer on the page.",
)
@click.option(
    "--links",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Where texts that were given a link are kept; by default, beside the user's voices.",
)
@click.option(
    "--open",
    "page",
    type=click.Choice(["talk", "tutor"]),
    help="Make this the front page, and show it in a browser.",
)
def serve(
    host: str,
    port: int,
    voices: tuple[str, ...],
    lexicon: Path | None,
    allow_origin: tuple[str, ...],
    allow_host: tuple[str, ...],
    max_characters: int,
    max_seconds: int,
    max_requests: int,
    max_queue: int,
    cache: int,
    texts: Path | None,
    links: Path | None,
    page: str | None,
) -> None:
    """Serve speech over HTTP, with a reading tutor and a page to talk with."""
    require_extra("server", "fastapi", "uvicorn", "soxr", "segno", "ifaddr")
    from unitsel.server.app import create_app
    from unitsel.server.voices import Voices
    from unitsel.web import hosting

    with hosting.bind(host, port) as listener:
        access = hosting.Access.of([host, *allow_host], allow_origin)
        kept = _open_links(links)
        offered = Voices.installed_and(voices, lexicon)
        offered.warm_up()
        limits = Limits(max_characters, max_seconds, max_requests, max_queue, cache)
        is_public, url = not hosting.is_private(listener), hosting.url_of(listener).rstrip("/")
        app = create_app(offered, limits, access, texts, is_public, kept, page or "tutor")
        announce(listener)
        click.echo(f"To talk with a voice, open {url}/talk", err=True)
        if page != "talk":
            _tell_the_teacher(f"{url}/#teacher={kept.teacher_key}")
        if page:
            threading.Thread(target=click.launch, args=[f"{url}/{page}"], daemon=True).start()
        hosting.run(app, listener)


def _tell_the_teacher(address: str) -> None:
    click.echo(f"The teacher lists and removes shared texts at {address}", err=True)
    if not all(map(find_spec, ("lxml", "markdown_it", "pdfminer"))):
        advice = "in unitsel's folder, pip install '.[documents]'"
        click.echo(f"To open EPUB, DOCX, PDF, HTML and Markdown files: {advice}", err=True)
    if not hearing.is_installed():
        click.echo(f"Checking a child's reading {hearing.ADVICE}", err=True)


def _open_links(chosen: Path | None) -> "Links":
    from unitsel.server.texts.links import Links

    try:
        return Links(chosen or user_voices_folder().with_name("links.sqlite"))
    except UnitselError as error:
        if chosen:
            raise
        click.echo(
            f"{error}. Links will end with the server, unless --links names a file.", err=True
        )
        return Links()
