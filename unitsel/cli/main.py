"""The `unitsel` command."""

from importlib import import_module

import click

from unitsel.cli.running import HELP_FLAGS, run

# Each command's module is imported when it is used.
_COMMANDS = {
    "check": "check",
    "convert": "convert",
    "copy": "copy",
    "diphones": "diphones",
    "inspect": "inspect",
    "inventory": "inventory",
    "batch": "batch",
    "lesson": "lesson",
    "listen": "listen",
    "normalize": "text",
    "phonemize": "text",
    "prompts": "prompts",
    "record": "record",
    "serve": "serve",
    "speechd": "speechd",
    "voice": "voice",
    "wyoming": "wyoming",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"unitsel.cli.commands.{_COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, cmd_name.replace("-", "_"))
        return command


@click.group(cls=_LazyGroup, context_settings=HELP_FLAGS)
@click.version_option(package_name="unitsel")
def unitsel() -> None:
    """Build voices, inspect Polish text and prepare experiments. To speak, run `synthesize`."""


def main() -> None:
    run(unitsel, "unitsel")
