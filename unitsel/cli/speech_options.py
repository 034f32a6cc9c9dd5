"""The options that say how to speak, for every command that speaks text."""

from collections.abc import Callable

import click

from unitsel.errors import UnitselError


def _strategy(name: str) -> str:
    if name != "multilevel":  # the check imports numpy, which `--help` should not wait for
        from unitsel.selection.strategies import parse_strategy

        try:
            parse_strategy(name)
        except UnitselError as error:
            raise ValueError(str(error)) from error
    return name


_OPTIONS = (
    click.option("--rate", default=1.0, metavar="X", help="0.4 to 2.5; 0.5 takes twice as long."),
    click.option("--pitch", default=1.0, metavar="X", help="0.5 to 2; 2 is an octave higher."),
    click.option(
        "--strategy",
        default="multilevel",
        show_default=True,
        type=_strategy,
        metavar="NAME",
        help="multilevel, word, diphone, nonuniform, or levels such as phrase+word+diphone.",
    ),
    click.option(
        "--mode",
        type=click.Choice(["normal", "words", "syllables", "sounds", "school-sounds", "letters"]),
        default="normal",
        help="Read piece by piece, for teaching.",
    ),
)


def speech_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
