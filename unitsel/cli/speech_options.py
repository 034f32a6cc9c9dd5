"""The options that say how to speak, for every command that speaks text."""

from collections.abc import Callable

import click

_OPTIONS = (
    click.option("--rate", default=1.0, metavar="X", help="0.4 to 2.5; 0.5 takes twice as long."),
    click.option("--pitch", default=1.0, metavar="X", help="0.5 to 2; 2 is an octave higher."),
    click.option(
        "--strategy",
        type=click.Choice(["multilevel", "word", "diphone", "nonuniform"]),
        default="multilevel",
        help="Which levels of unit the search may use.",
    ),
    click.option(
        "--mode",
        type=click.Choice(["normal", "words", "syllables", "sounds", "letters"]),
        default="normal",
        help="Read piece by piece, for teaching.",
    ),
)


def speech_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
