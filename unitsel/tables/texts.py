"""Reads a file of texts to say or to record: one on each line, or a table of ids and texts."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import TextError, UnitselWarning
from unitsel.runtime.textfile import read_lines
from unitsel.tables.cells import WORKBOOK_SUFFIXES, Row, Table, columns, parse_table, read_table
from unitsel.tables.transcripts import COLUMNS, read_entries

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
_SOUND_FILE = re.compile(r"(?:.*[/\\])?(.+)\.(?:wav|flac|ogg|opus|mp3|m4a|webm)", re.IGNORECASE)


class TextRow(NamedTuple):
    line: int
    id: str  # empty in a plain file
    text: str
    others: Mapping[str, str] = {}  # the filled cells of further columns, by their names


def read_texts(path: Path, others: Sequence[str] = (), has_ids: bool = False) -> list[TextRow]:
    """A header may name `others`. With `has_ids`, the file is a table, whatever it looks like."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        read_table(path)  # which says how to save it
    numbered = enumerate(map(str.strip, read_lines(path)), 1)
    lines = {number: line for number, line in numbered if line and line[0] != "#"}
    is_sheet = bool(_TABLE_NAMES.fullmatch(path.name))
    if has_ids or _is_table(list(lines.values()), is_sheet):
        table = read_table(path, COLUMNS | columns(*others))
        if table.header and _lacks_texts(table, table.header):
            problem = "the header names no column of texts: call it `text` or `tekst`"
            raise TextError(f"{path}:{table.header.line}: {problem}")
        is_headed = "text" in table.columns and (len(table.columns) > 1 or not has_ids)
        if is_headed and others and "normalized" not in table.columns:
            rows = _under_header(table, others, path)
        else:
            rows = _by_content(path, lines, has_ids)
        return [row._replace(id=_SOUND_FILE.sub(r"\1", row.id)) for row in rows]
    if not is_sheet:
        return [TextRow(number, "", line) for number, line in lines.items()]
    rows = [TextRow(number, "", _only_cell(line)) for number, line in lines.items()]
    return rows[1:] if rows and _named_columns(rows[0].text) == {"text"} else rows


def _lacks_texts(table: Table, header: Row) -> bool:
    """A row whose id happens to be a column's name, such as `plik|Otwórz plik.`, is no header."""
    filled = [cell for cell in header.cells if cell]
    is_surely_header = len(table.columns) == len(filled) > 1 or (
        "id" in table.columns
        and len(filled) > 2
        and not any(cell.endswith((".", "?", "!")) for cell in filled[1:])
    )
    return is_surely_header and not table.columns.keys() & {"text", "normalized"}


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
    return set(parse_table(line, COLUMNS).columns)


def _only_cell(line: str) -> str:
    """A spreadsheet quotes a cell that has a comma, and may add empty ones."""
    line = line.rstrip(";,\t")
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', line)
    return quoted[1].replace('""', '"') if quoted else line


def _under_header(table: Table, others: Sequence[str], path: Path) -> list[TextRow]:
    assert table.header
    taken = [table.columns[name] for name in ("id", "text", *others) if name in table.columns]
    if unused := [cell for at, cell in enumerate(table.header.cells) if cell and at not in taken]:
        _warn(f"{path}:{table.header.line}: ignoring the columns {', '.join(map(repr, unused))}")
    rows = []
    for row in (row for row in table.rows if not row.cells[0].startswith("#")):
        record = table.record(row, "text")
        own = {name: record[name] for name in others if record.get(name)}
        name = re.sub(r"(?<=^\d)\.$|(?<=\d\d)\.$", "", record.get("id", ""))  # "1." counts rows
        rows.append(TextRow(row.line, name, record["text"], own))
    return rows


def _by_content(path: Path, lines: Mapping[int, str], has_ids: bool) -> list[TextRow]:
    # Before a pipe or a tab, any word is an id.
    first_cell = re.compile(r'"?([^|\t;,"]+?)"? *[|\t;,]' if has_ids else r'"?([\w.-]+) *[|\t]')
    words = {
        found[1]
        for place, line in enumerate(lines.values())
        if (found := first_cell.match(line))
        and (place > 2 or len(_named_columns(line)) < 1 + has_ids)
    }

    def certainty(cell: str) -> int:
        return 2 if cell in words else int(bool(_NUMBERED.fullmatch(cell)))

    entries = read_entries(path, certainty, as_written=True)
    table = read_table(path, COLUMNS, is_key=lambda cell: certainty(cell) > 0)
    rows = {row.line: row for row in table.rows}
    for entry in entries if not table.header else ():
        row = rows.get(entry.line)
        if row and entry.text in row.cells and len({*row.cells} - {""}) > 2:
            column = row.cells.index(entry.text) + 1
            _warn(f"{path}:{row.line}: with no header, column {column} is taken for the text")
            break
    return [
        TextRow(entry.line, "" if entry.key == entry.text else entry.key.rstrip("."), entry.text)
        for entry in entries
    ]


def _warn(message: str) -> None:
    warnings.warn(message, UnitselWarning, stacklevel=3)
