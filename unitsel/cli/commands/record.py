"""`unitsel record`."""

from pathlib import Path

import click

from unitsel.cli.running import PATH
from unitsel.cli.server_options import (
    allow_host_option,
    announce,
    host_option,
    port_option,
    require_extra,
)


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=PATH, default="recordings")
@click.option(
    "--prompts", type=PATH, metavar="FILE", help="Sentences, or rows of an id and a text."
)
@click.option("-o", "--output", type=PATH, metavar="DIR", help="For the voice; FOLDER-voice.")
@click.option("--language", help="That of an installed front end; the folder's own, or pl.")
@host_option
@port_option
@allow_host_option
def record(
    folder: Path,
    prompts: Path | None,
    output: Path | None,
    language: str | None,
    host: str,
    port: int,
    allow_host: tuple[str, ...],
) -> None:
    """Record prompts into FOLDER on a web page, and build the voice. Run it again to go on."""
    require_extra("server", "fastapi", "uvicorn")
    from unitsel.studio.app import create_app
    from unitsel.studio.session import Session
    from unitsel.web import hosting

    with hosting.bind(host, port) as listener:
        access = hosting.Access.of([host, *allow_host])
        session = Session(folder, output or Path(f"{folder.resolve()}-voice"), prompts, language)
        announce(listener)
        hosting.run(create_app(session, access), listener)
