"""`unitsel wyoming`."""

import asyncio
from pathlib import Path

import click

from unitsel.cli.running import lexicon_option
from unitsel.cli.server_options import (
    announce,
    host_option,
    limit_options,
    require_extra,
    voices_option,
)
from unitsel.server.limits import Limits


@click.command(context_settings={"show_default": True})
@host_option
@click.option(
    "--port", type=click.IntRange(0, 65535), default=10200, metavar="N", help="0 takes a free one."
)
@voices_option
@lexicon_option
@limit_options
def wyoming(
    host: str,
    port: int,
    voices: tuple[str, ...],
    lexicon: Path | None,
    max_characters: int,
    max_seconds: int,
) -> None:
    """Speak for Home Assistant, by the Wyoming protocol."""
    require_extra("wyoming", "wyoming", "uvicorn", "starlette")
    from unitsel.server.voices import Voices
    from unitsel.server.wyoming import serve
    from unitsel.web import hosting

    with hosting.bind(host, port) as listener:
        offered = Voices.installed_and(voices, lexicon)
        offered.warm_up()
        announce(listener, "tcp")
        asyncio.run(serve(listener, offered, Limits(max_characters, max_seconds)))
