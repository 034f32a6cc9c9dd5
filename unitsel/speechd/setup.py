"""Adds the module to a user's Speech Dispatcher, and takes it away again."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import UnitselError
from unitsel.runtime.atomic import replacing, write_text
from unitsel.speechd.symbols import dictionary

SYSTEM_SETTINGS = Path("/etc/speech-dispatcher/speechd.conf")
_OPENING, _CLOSING = "# Added by `unitsel speechd install`", "# End of unitsel's lines"
_DICTIONARY = "unitsel.dic"
_TO_ROOT = "../" * 12  # the server looks for a dictionary only from within its own folder
_FIRST_LINE = re.compile(f'SymbolsPreprocFile "[^"]*{_DICTIONARY}"\\r?\\n'.encode())
_BLOCK = re.compile(f"\n?{_OPENING}\n.*?{_CLOSING}\n?".encode(), re.DOTALL)


def _settings_file() -> Path:
    home = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(home, "speech-dispatcher", "speechd.conf")


def _module_folder() -> Path:
    """Speech Dispatcher finds a module here by itself, as long as its settings list none."""
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    # It goes through the data folder, which must therefore exist and may be a link.
    return data / ".." / "libexec" / "speech-dispatcher-modules"


def install(options: Sequence[str]) -> str:
    """Returns the module's name. The user's own settings stay, ahead of a marked block."""
    path = _settings_file()
    if not path.exists() and not SYSTEM_SETTINGS.exists():
        raise UnitselError(f"Speech Dispatcher is not installed: there is no {SYSTEM_SETTINGS}")
    uninstall()
    own = path.read_bytes() if path.exists() else b""
    in_force = own if path.exists() else SYSTEM_SETTINGS.read_bytes()
    listed = re.findall(rb'^\s*AddModule\s+"([^"]*)"', in_force, re.MULTILINE)
    name = "unitsel-live" if b"unitsel" in listed else "unitsel"  # the generic module's name
    program = _module_folder() / f"sd_{name}"
    command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "speechd", "run"]
    program.parent.mkdir(parents=True, exist_ok=True)
    write_text(program, f"#!/bin/sh\n{_OPENING}\nexec {shlex.join([*command, *options])}\n")
    program.chmod(0o755)
    lines = [] if path.exists() else [f'Include "{SYSTEM_SETTINGS}"']
    lines += [f'AddModule "{name}" "{program}" ""'] if listed else []
    symbols = path.resolve().with_name(_DICTIONARY)
    symbols.parent.mkdir(parents=True, exist_ok=True)
    write_text(symbols, dictionary())
    # The server runs its dictionaries in the order of their lines, so ours opens the file.
    first = f'SymbolsPreprocFile "{_TO_ROOT}{symbols.relative_to(symbols.anchor)}"\n'
    _write(path, first.encode() + own + "\n".join(["", _OPENING, *lines, _CLOSING, ""]).encode())
    return name


def uninstall() -> bool:
    """Whether there was anything to remove."""
    programs = [
        p for p in _module_folder().glob("sd_unitsel*") if _OPENING.encode() in p.read_bytes()
    ]
    for program in programs:
        program.unlink()
    path = _settings_file()
    path.resolve().with_name(_DICTIONARY).unlink(missing_ok=True)
    settings = _FIRST_LINE.sub(b"", path.read_bytes()) if path.exists() else b""
    if not (block := _BLOCK.search(settings)):
        return bool(programs)
    before, after = settings[: block.start()], settings[block.end() :]
    # Lines that the user has added to a file of ours still need the system's settings under them.
    included = re.findall(rb"Include .*\n", block[0])
    if included and not (before + after).strip():
        path.unlink()
    else:
        gap = b"\n" * bool(after and before[-1:] not in (b"", b"\n"))
        _write(path, b"".join([*included, before, gap, after]))
    return True


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
