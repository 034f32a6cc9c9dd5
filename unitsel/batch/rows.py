"""Reads a batch's table, and the options of each row."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from unitsel.errors import TextError, UnitselError
from unitsel.formats.ssml import looks_like_ssml
from unitsel.options import SHARED_OPTIONS, Options
from unitsel.runtime.folders import is_file_name
from unitsel.tables.texts import read_texts
from unitsel.voice.locate import locate_voice, named_voices

_FLAGS = dict.fromkeys(("1", "true", "yes", "tak", "prawda"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "nie", "fałsz"), False)


class BatchRow(NamedTuple):
    name: str
    text: str
    line: int
    voice: Path  # a folder, which means the same to any worker
    options: Options
    has_own_voice: bool


def read_rows(path: Path, voice: str, options: Options) -> list[BatchRow]:
    """A row's own columns override `voice` and `options`."""
    folder, rows, seen = locate_voice(voice).resolve(), list[BatchRow](), set()
    if options.dialogue_voice:
        options = replace(
            options, dialogue_voice=locate_voice(str(options.dialogue_voice)).resolve()
        )
    for line, name, text, cells in read_texts(
        path, ["voice", "avoid", "pin", *SHARED_OPTIONS], True
    ):
        try:
            if not name or (not text and not rows):
                raise UnitselError("expected an id and a text, as in `01|Ala ma kota.`")
            if not is_file_name(name):
                raise UnitselError(f"the id {name[:40]!r} cannot be a file name")
            if name.casefold() in seen:
                raise UnitselError(f"the id {name!r} is used twice")
            own = {column: _value(column, cell, path.parent) for column, cell in cells.items()}
            row_voice = own.pop("voice", folder)
            row_options = replace(options, **own, ssml=looks_like_ssml(text))
        except UnitselError as error:
            raise TextError(f"{path}:{line}: {error}") from None
        seen.add(name.casefold())
        rows.append(BatchRow(name, text, line, row_voice, row_options, "voice" in cells))
    if not rows:
        raise TextError(f"{path} has no rows with an id and a text, as in `01|Ala ma kota.`")
    return rows


def _value(column: str, cell: str, beside: Path) -> Any:
    if column.endswith("voice"):
        is_beside = cell not in named_voices() and (beside / cell).exists()
        return locate_voice(beside / cell if is_beside else cell).resolve()
    if column in ("avoid", "pin"):
        return cell.split()
    kind = SHARED_OPTIONS[column].kind
    try:
        return _FLAGS[cell.lower()] if kind is bool else kind(cell.lower().replace(",", "."))
    except (KeyError, ValueError):
        wanted = "yes or no" if kind is bool else "a number"
        raise UnitselError(f"{column} must be {wanted}, not {cell[:20]!r}") from None
