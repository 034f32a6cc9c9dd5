"""What the commands that serve a page share."""

import socket
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import click

from unitsel.errors import UnitselError
from unitsel.server.limits import Limits

host_option = click.option(
    "--host", default="127.0.0.1", metavar="ADDRESS", help="0.0.0.0 is every network."
)
port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="0 takes a free one."
)
allow_host_option = click.option(
    "--allow-host", multiple=True, metavar="NAME", help="A name it is reached by. Repeatable."
)
voices_option = click.option(
    "--voice",
    "voices",
    multiple=True,
    metavar="NAME|DIR",
    help="Offer this voice too; the first is the default. Repeatable.",
)


def limit_options(command: Callable[..., None]) -> Callable[..., None]:
    option = partial(click.option, type=click.IntRange(1), metavar="N")
    command = option("--max-seconds", default=Limits.seconds, help="Of its audio.")(command)
    return option("--max-characters", default=Limits.characters, help="Of one text.")(command)


def require_extra(extra: str, *modules: str) -> None:
    if not all(map(find_spec, modules)):
        advice = f"in unitsel's folder, pip install '.[{extra}]'"
        raise UnitselError(f"this command needs the `{extra}` extra: {advice}")


def announce(listener: socket.socket, scheme: str = "http") -> None:
    from unitsel.web import hosting

    if not hosting.is_private(listener):
        click.echo("There is no password: anyone on the network can use this server.", err=True)
    click.echo(f"Serving at {hosting.url_of(listener).replace('http', scheme, 1)} (Ctrl+C stops)")
