"""Runs the programs that an experiment file names, without a shell."""

import shutil
import subprocess
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import UnitselError
from unitsel.formats.yaml_values import Value
from unitsel.runtime.atomic import folder_draft


def read_command(command: Value) -> list[str]:
    """A program's path starts at the file. Those installed with unitsel need not be on PATH."""
    if not command.is_list:
        raise command.error("expected a list of arguments, like [espeak-ng, --stdout]")
    program, *arguments = (argument.written() for argument in command.sequence())
    if Path(program).name != program:
        program = str(command.file.resolve().parent / program)
    elif program in ("unitsel", "synthesize"):
        program = shutil.which(program, path=sysconfig.get_path("scripts")) or program
    return [program, *arguments]


def run_command(
    arguments: Sequence[str], folder: Path, given: bytes, timeout: float | None
) -> bytes:
    program = arguments[0]
    try:
        done = subprocess.run(
            arguments, input=given, capture_output=True, cwd=folder, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        raise UnitselError(f"{program} took over {timeout:g} s") from None
    except OSError as error:
        raise UnitselError(f"cannot run {program}: {error.strerror}") from error
    if done.returncode:
        complaint = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise UnitselError(f"{program} exited with {done.returncode}: {complaint[:200]}")
    return done.stdout


def make_missing(setup: Value) -> None:
    """Each key is a file or a folder, which its command writes to `{output}`."""
    beside = setup.file.resolve().parent
    for name, command in setup.mapping().items():
        if not (target := beside / name).exists():
            with command.blamed(), folder_draft(target) as scratch:
                output = scratch / target.name
                arguments = [own.replace("{output}", str(output)) for own in read_command(command)]
                run_command(arguments, beside, b"", None)
                if not output.exists():
                    raise UnitselError('the command wrote nothing to "{output}"')
                output.rename(target)
