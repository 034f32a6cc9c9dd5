"""The options that say how to speak, for every command that speaks text."""

from collections.abc import Callable
from typing import Any

import click

from unitsel.cli.running import PATH
from unitsel.errors import UnitselError
from unitsel.options import SHARED_OPTIONS, Options, OptionSpec

_METAVARS = {float: "X", int: "N", str: "NAME"}
settings_option = click.option(
    "--settings", type=PATH, metavar="FILE", help="Cost weights in YAML, over the voice's own."
)


def _strategy(name: str) -> str:
    try:
        Options(strategy=name)
    except UnitselError as error:
        raise ValueError(str(error)) from error
    return name


def _option(name: str, spec: OptionSpec) -> Callable[[Callable[..., None]], Callable[..., None]]:
    details: dict[str, Any] = {"type": spec.kind, "metavar": _METAVARS.get(spec.kind)}
    if spec.kind is bool:
        details = {"is_flag": True}
    elif spec.choices:
        details = {"type": click.Choice(spec.choices)}
    elif spec.kind is int:
        details["type"] = click.IntRange(0)
    elif name == "strategy":
        details |= {"type": _strategy, "show_default": True}
    flag = "--" + name.replace("_", "-")
    return click.option(flag, default=spec.default, help=spec.help, **details)


def speech_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, spec in reversed(SHARED_OPTIONS.items()):
        command = _option(name, spec)(command)
    return command
