"""`unitsel record`."""

from pathlib import Path

import click

from unitsel.cli.commands.voice import voice_folder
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
@click.option(
    "--voice", metavar="NAME|DIR", help="Ask for what this voice lacks, and add the takes to it."
)
@click.option("--language", help="That of an installed front end; the folder's own, or pl.")
@host_option
@port_option
@allow_host_option
def record(
    folder: Path,
    prompts: Path | None,
    output: Path | None,
    voice: str | None,
    language: str | None,
    host: str,
    port: int,
    allow_host: tuple[str, ...],
) -> None:
    """Record prompts into FOLDER on a web page, and build the voice. Run it again to go on."""
    require_extra("server", "fastapi", "uvicorn")
    from unitsel.studio.app import create_app
    from unitsel.studio.session import Session
    from unitsel.voice.store import StoredVoice
    from unitsel.web import hosting

    lacking = None if voice is None else StoredVoice.open(voice_folder(voice))
    if lacking and language not in (None, lacking.manifest.language):
        raise click.UsageError(f"the language of {voice} is {lacking.manifest.language}")
    output = output or (lacking.folder if lacking else Path(f"{folder.resolve()}-voice"))
    with hosting.bind(host, port) as listener:
        access = hosting.Access.of([host, *allow_host])
        session = Session(folder, output, prompts, language, lacking)
        announce(listener)
        hosting.run(create_app(session, access), listener)
