"""The `unitsel serve` command, and what `unitsel listen` shares with it."""

import socket
from importlib.util import find_spec
from pathlib import Path

import click

from unitsel.cli.running import lexicon_option
from unitsel.errors import UnitselError
from unitsel.server.limits import Limits

_POSITIVE = click.IntRange(1)

host_option = click.option(
    "--host", default="127.0.0.1", metavar="ADDRESS", help="0.0.0.0 is every network."
)
port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="0 takes a free one."
)
allow_host_option = click.option(
    "--allow-host", multiple=True, metavar="NAME", help="A name it is reached by. Repeatable."
)


def require_extra(extra: str, *modules: str) -> None:
    if not all(map(find_spec, modules)):
        advice = f"in unitsel's folder, pip install '.[{extra}]'"
        raise UnitselError(f"this command needs the `{extra}` extra: {advice}")


def announce(listener: socket.socket) -> None:
    from unitsel.web import hosting

    if not hosting.is_private(listener):
        click.echo("There is no password: anyone on the network can use this server.", err=True)
    click.echo(f"Serving at {hosting.url_of(listener)} (Ctrl+C stops)")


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
) -> None:
    """Serve speech over HTTP, with a reading-tutor page."""
    require_extra("server", "fastapi", "uvicorn", "soxr")
    from unitsel.server.app import create_app
    from unitsel.server.voices import Voices
    from unitsel.web import hosting

    with hosting.bind(host, port) as listener:
        access = hosting.Access.of([host, *allow_host], allow_origin)
        offered = Voices.installed_and(voices, lexicon)
        offered.warm_up()
        app = create_app(offered, Limits(max_characters, max_seconds, max_requests), access)
        announce(listener)
        hosting.run(app, listener)
