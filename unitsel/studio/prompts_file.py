"""Reads a file of prompts: one on each line, or a table of ids and texts."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from unitsel.builder.corpus.metadata import column_names, read_entries
from unitsel.builder.corpus.studio import MESSAGE_ID
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.audio import AUDIO_SUFFIXES
from unitsel.formats.tables import WORKBOOK_SUFFIXES, parse_table, read_table
from unitsel.language import FrontEnd
from unitsel.runtime.textfile import read_lines

# An id becomes a file's name.
_ID = re.compile(rf"(?!(?i:con|prn|aux|nul|com\d|lpt\d)$|{MESSAGE_ID})\w[\w-]{{0,79}}")
_NUMBERED = re.compile(r"(?=.*[0-9_])[A-Za-z0-9_./\\-]+")
# No sentence starts so: "2 koty" and "1. Ala" are sentences, and "002 koty" and "a1,Ala" are rows.
_ROW = re.compile(
    r"""(?x) .*\S\ *[|\t]
    | \(\s*\S+\s+".*"\s*\)$
    | "?(?: 0\d+ | \d+\.[a-z]\w+ | [\w./\\-]*[A-Za-z_][\w./\\-]*\d\d[\w.-]*
        | [a-z_]+\d[\w.-]* )"?[\s;,]
    | "?[A-Za-z_-]*\d+"?[;,][^\d\s]"""
)
_TABLE_NAMES = re.compile(r"text|.*\.(csv|tsv|psv|tab|data)", re.IGNORECASE)
_LONGEST_PROMPT = 400  # characters


class ScriptLine(NamedTuple):
    id: str
    text: str


def read_script(path: Path, front_end: FrontEnd) -> list[ScriptLine]:
    """A plain file gives prompts with no ids. A line such as `* * *` is passed over."""
    seen: dict[str, int] = {}
    prompts = []
    for line, name, written in _rows(path):
        text = " ".join(written.split())
        if name and (not _ID.fullmatch(name) or seen.setdefault(name.casefold(), line) != line):
            raise TextError(
                f"{path}:{line}: the id {name[:40]!r} is repeated, or cannot name a file"
            )
        if len(text) > _LONGEST_PROMPT or (name and not text):
            raise TextError(f"{path}:{line}: a prompt has from 1 to {_LONGEST_PROMPT} characters")
        if has_words(text, front_end):
            prompts.append(ScriptLine(name, text))
    if not prompts:
        raise TextError(f"{path} has no prompts")
    return prompts


def has_words(text: str, front_end: FrontEnd) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        return bool(list(front_end.analyse(text)))


def _rows(path: Path) -> list[tuple[int, str, str]]:
    """The line, the id and the text of each."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        read_table(path)  # which says how to save it
    numbered = enumerate(map(str.strip, read_lines(path)), 1)
    lines = {number: line for number, line in numbered if line and line[0] != "#"}
    is_sheet = bool(_TABLE_NAMES.fullmatch(path.name))
    if _is_table(list(lines.values()), is_sheet):
        return _table_rows(path, list(lines.values()))
    if not is_sheet:
        return [(number, "", line) for number, line in lines.items()]
    rows = [(number, "", _only_cell(line)) for number, line in lines.items()]
    return rows[1:] if rows and _named_columns(rows[0][2]) == {"text"} else rows


def _is_table(lines: Sequence[str], is_sheet: bool) -> bool:
    def is_header(line: str) -> bool:
        named = _named_columns(line)
        if re.search("[;,] ", line) and not (is_sheet and len(named) > 1):
            return False
        return len(named) > 1 or (
            is_sheet and "text" in named and bool(re.search("[;,].", line.rstrip(";,")))
        )

    def is_row(line: str) -> bool:
        first = re.match(r'"?([^\s";,]+)"?[\s;,]+[^\s;,]', line)
        is_counted = is_sheet and first and _NUMBERED.fullmatch(first[1]) and first[1][-1] != "."
        return bool(is_counted or _ROW.match(line))

    return any(map(is_header, lines[:3])) or 2 * sum(map(is_row, lines)) > len(lines)


def _named_columns(line: str) -> set[str]:
    return set(parse_table(line, column_names()).columns)


def _only_cell(line: str) -> str:
    """A spreadsheet quotes a cell that has a comma, and may add empty ones."""
    line = line.rstrip(";,\t")
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', line)
    return quoted[1].replace('""', '"') if quoted else line


def _table_rows(path: Path, lines: Sequence[str]) -> list[tuple[int, str, str]]:
    # Before a pipe or a tab, any word is an id.
    words = {
        found[1]
        for number, line in enumerate(lines)
        if (found := re.match(r"([\w.-]+) *[|\t]", line))
        and (number > 2 or not _named_columns(line))
    }

    def certainty(cell: str) -> int:
        return int(cell in words or bool(_NUMBERED.fullmatch(cell)))

    rows = []
    for entry in read_entries(path, certainty, as_written=True):
        stem = re.split(r"[/\\]", entry.key)[-1]
        if Path(stem).suffix.lower() in AUDIO_SUFFIXES:
            stem = Path(stem).stem
        rows.append((entry.line, "" if entry.key == entry.text else stem.rstrip("."), entry.text))
    return rows
