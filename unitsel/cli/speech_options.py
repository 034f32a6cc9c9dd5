"""The options that say how to speak, for every command that speaks text."""

from collections.abc import Callable
from typing import Any

import click

from unitsel.cli.running import PATH
from unitsel.errors import UnitselError
from unitsel.options import OFFERS, Offer

_METAVARS = {float: "X", int: "N", str: "NAME"}
settings_option = click.option(
    "--settings", type=PATH, metavar="FILE", help="Cost weights in YAML, over the voice's own."
)


def _strategy(name: str) -> str:
    if name != "multilevel":  # the check imports numpy, which `--help` should not wait for
        from unitsel.selection.strategies import parse_strategy

        try:
            parse_strategy(name)
        except UnitselError as error:
            raise ValueError(str(error)) from error
    return name


def _option(name: str, offer: Offer) -> Callable[[Callable[..., None]], Callable[..., None]]:
    details: dict[str, Any] = {"type": offer.kind, "metavar": _METAVARS.get(offer.kind)}
    if offer.kind is bool:
        details = {"is_flag": True}
    elif offer.choices:
        details = {"type": click.Choice(offer.choices)}
    elif offer.kind is int:
        details["type"] = click.IntRange(0)
    elif name == "strategy":
        details |= {"type": _strategy, "show_default": True}
    flag = "--" + name.replace("_", "-")
    return click.option(flag, default=offer.default, help=offer.help, **details)


def speech_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, offer in reversed(OFFERS.items()):
        command = _option(name, offer)(command)
    return command
