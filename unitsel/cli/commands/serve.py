"""`unitsel serve`."""

from pathlib import Path

import click

from unitsel.cli.running import lexicon_option
from unitsel.cli.server_options import (
    allow_host_option,
    announce,
    host_option,
    port_option,
    require_extra,
)
from unitsel.server.limits import Limits

_POSITIVE = click.IntRange(1)


@click.command(context_settings={"show_default": True})
@host_option
@port_option
@click.option(
    "--voice",
    "voices",
    multiple=True,
    metavar="NAME|DIR",
    help="Offer this voice too; the first is the default. Repeatable.",
)
@lexicon_option
@click.option(
    "--allow-origin", multiple=True, metavar="URL", help="A site that may call it. Repeatable."
)
@allow_host_option
@click.option(
    "--max-characters", type=_POSITIVE, default=Limits.characters, metavar="N", help="Of one text."
)
@click.option(
    "--max-seconds", type=_POSITIVE, default=Limits.seconds, metavar="N", help="Of its audio."
)
@click.option(
    "--max-requests", type=_POSITIVE, default=Limits.requests, metavar="N", help="Spoken at once."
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
) -> None:
    """Serve speech over HTTP, with a reading-tutor page."""
    require_extra("server", "fastapi", "uvicorn", "soxr", "segno", "ifaddr")
    from unitsel.server.app import create_app
    from unitsel.server.voices import Voices
    from unitsel.web import hosting

    with hosting.bind(host, port) as listener:
        access = hosting.Access.of([host, *allow_host], allow_origin)
        offered = Voices.installed_and(voices, lexicon)
        offered.warm_up()
        limits = Limits(max_characters, max_seconds, max_requests, max_queue, cache)
        app = create_app(offered, limits, access, texts, not hosting.is_private(listener))
        announce(listener)
        hosting.run(app, listener)
