"""`unitsel speechd`."""

import sys
import warnings
from pathlib import Path

import click

from unitsel.cli.running import lexicon_option
from unitsel.errors import UnitselWarning
from unitsel.speechd import setup
from unitsel.voice.locate import DEFAULT_VOICE, named_voices

voice_option = click.option(
    "--voice", default=DEFAULT_VOICE, metavar="NAME|DIR", help="The default voice."
)
_RESTART = "Log out and in, or restart Speech Dispatcher"


@click.group()
def speechd() -> None:
    """Speak for Speech Dispatcher, and so for screen readers on Linux."""


@speechd.command()
@voice_option
@lexicon_option
def install(voice: str, lexicon: Path | None) -> None:
    """Add the module to your own Speech Dispatcher."""
    from unitsel.api import Voice

    speaker = Voice.load(voice, lexicon=lexicon)
    speaker.synthesize("Start, 21.", rate=1.2)  # compiles now, and not while a user waits
    options = ["--voice", voice if voice in named_voices() else str(Path(voice).resolve())]
    options += ["--lexicon", str(lexicon.resolve())] if lexicon else []
    name = setup.install(options)
    click.echo(f"{_RESTART}, then try: spd-say -o {name} -l {speaker.language} 123")
    click.echo(f"To make it Orca's voice, choose {name} as the speech synthesizer in its settings.")


@speechd.command()
def uninstall() -> None:
    """Take away what `install` added."""
    click.echo(f"Removed. {_RESTART}." if setup.uninstall() else "The module is not installed.")


@speechd.command(hidden=True)
@voice_option
@lexicon_option
def run(voice: str, lexicon: Path | None) -> None:
    from unitsel.speechd.messages import MessageSpeaker
    from unitsel.speechd.protocol import OutputModule

    warnings.simplefilter("ignore", UnitselWarning)  # they would put what is read into the log
    OutputModule(MessageSpeaker(voice, lexicon), sys.stdin.buffer, sys.stdout.buffer).run()
