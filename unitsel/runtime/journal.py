"""Notes which parts of a long job are finished, so that the next run can pass over them."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from unitsel.errors import UnitselError
from unitsel.runtime.atomic import naming_errors, write_text, writing_alone

FORMAT = 2
Entry = dict[str, Any]


class Journal:
    """A line of JSON for each entry. A later one wins, and one that is cut short is ignored."""

    def __init__(self, entries: dict[str, Entry], file: IO[str] | None = None) -> None:
        self.entries, self._file = entries, file

    def record(self, name: str, entry: Entry) -> None:
        self.entries[name] = entry
        if self._file:
            self._file.write(_line(name, entry))
            self._file.flush()


def read_entries(path: Path) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    lines = path.read_text("utf-8", "replace").splitlines() if path.exists() else []
    for line in lines:
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            row = json.loads(line)
            if row.get("format", FORMAT) > FORMAT:
                raise UnitselError(f"{path} was written by a later release of unitsel")
            entries[row["name"]] = dict(row["entry"])
    return entries


@contextmanager
def open_journal(
    path: Path, output: Path, earlier: Callable[[], dict[str, Entry]] = dict
) -> Iterator[Journal]:
    """One command at a time may write `output`. `earlier` reads a journal of format 1."""
    with writing_alone(path.with_name(f"{path.name}.lock"), output):
        with naming_errors(output):
            entries = earlier() | read_entries(path)
            lines = (_line(*each) for each in entries.items())
            write_text(path, "".join([json.dumps({"format": FORMAT}), "\n", *lines]))
        with path.open("a", encoding="utf-8") as file:
            yield Journal(entries, file)


def file_digest(path: Path) -> str:
    """By which a file that was cut short, or changed by hand, is known. Empty if there is none."""
    found = hashlib.blake2b(digest_size=12)
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                found.update(block)
    except FileNotFoundError:
        return ""
    return found.hexdigest()


def _line(name: str, entry: Entry) -> str:
    return json.dumps({"name": name, "entry": entry}) + "\n"
