"""Runs a command so that every failure and warning is one line on standard error."""

import io
import logging
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

from unitsel.cli.stopping import stoppable
from unitsel.errors import TextError, UnitselError
from unitsel.language import DEFAULT_LANGUAGE
from unitsel.runtime.atomic import remove_abandoned_drafts, replacing
from unitsel.runtime.folders import cache_folder
from unitsel.runtime.textfile import decode_text, read_bytes, read_stream

PATH = click.Path(path_type=Path)
FILE_OR_DASH = click.Path(allow_dash=True, path_type=Path)
HELP_FLAGS = {"help_option_names": ["-h", "--help"]}

borrowed_option = click.option(
    "--borrowed", is_flag=True, help="Take a voice's borrowed recordings too."
)
language_option = click.option(
    "--language",
    default=DEFAULT_LANGUAGE,
    show_default=True,
    help="That of an installed front end.",
)
lexicon_option = click.option(
    "--lexicon", type=PATH, metavar="FILE", help="Your own pronunciations."
)
output_option = click.option(
    "-o", "--output", type=FILE_OR_DASH, metavar="FILE", help="Write this file, in UTF-8."
)


@contextmanager
def printing_to(path: Path | None) -> Iterator[Callable[[str], object]]:
    """Windows PowerShell re-encodes what is redirected, so a command can write its own file."""
    if path is None or is_dash(path):
        yield click.echo
    else:
        with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace") as file:
            yield lambda line: file.write(f"{line}\n")


def is_dash(path: Path | None) -> bool:
    return str(path) == "-"


def _decode_argument(_: object, __: object, text: str | None) -> str | None:
    """Where the locale is not the terminal's, Python escapes the bytes that it cannot read."""
    if text is not None and re.search("[\udc80-\udcff]", text):
        with suppress(UnicodeEncodeError):
            return decode_text(os.fsencode(text), "TEXT")
    return text


text_argument = click.argument("text", required=False, callback=_decode_argument)


def read_input(path: Path | None) -> str:
    """The text of a file, or of standard input for `-` or nothing."""
    return decode_text(*read_input_bytes(path))


def read_input_bytes(path: Path | None) -> tuple[bytes, str]:
    """The same undecoded, with its name for errors."""
    if path is not None and not is_dash(path):
        return read_bytes(path), str(path)
    if sys.stdin is None:
        raise TextError("standard input is closed")
    return read_stream(sys.stdin.buffer, "standard input"), "standard input"


def run(command: click.Command, name: str) -> None:
    def say(message: object) -> None:
        click.echo(f"{name}: {' '.join(str(message).splitlines())}", err=True)

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    log = logging.getLogger("unitsel")
    log.handlers = [logging.StreamHandler()]
    log.setLevel(logging.INFO)
    try:
        with stoppable(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            for folder in (cache_folder(), cache_folder() / "packs"):
                remove_abandoned_drafts(folder)
            status = (
                command.main(prog_name=name, standalone_mode=False, windows_expand_args=False) or 0
            )
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = 2
    except click.ClickException as error:
        say(error.format_message())
        status = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        say("interrupted")
        status = 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except UnitselError as error:
        say(error)
        status = 1
    except MemoryError:
        say("out of memory")
        status = 1
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
        status = 1
    sys.exit(status)


def is_interactive() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def check_report_path(context: object, option: object, path: Path | None) -> Path | None:
    """An option's callback, so that a bad name is refused before the work."""
    if path and (path.suffix.lower() != ".html" or path.is_dir() or not path.parent.is_dir()):
        raise click.UsageError("--report names an .html file in a folder that exists")
    return path
