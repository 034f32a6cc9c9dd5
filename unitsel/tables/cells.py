"""Tables as spreadsheets read and write them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from unitsel.errors import TextError
from unitsel.runtime.textfile import plain_lines, read_text

SEPARATORS = "\t|;,"  # the rarer in prose, the earlier
_PUNCTUATION = ";,"
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[\t|;, ]*\n', re.IGNORECASE)
# Excel takes a row of pipes for one cell, and quotes it if it has a comma.
_QUOTED_ROW = re.compile(r'^"([^"|\n]*\|(?:[^"\n]|"")*)"[,;]*$', re.MULTILINE)
_SAMPLE_ROWS = 200
_TITLE_ROWS = 20
WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods", ".numbers")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_GUARD = re.compile(r"\A'(?=[-=+@])")  # which `format_table` puts before those

ColumnNames = Mapping[str, Collection[str]]
KeyTest = Callable[[str], bool]


@dataclass(frozen=True)
class Row:
    line: int  # where it starts, from 1
    cells: tuple[str, ...]  # unquoted and trimmed
    written: tuple[str, ...]  # the same cells as they stand in the file

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    separator: str
    header: Row | None
    columns: dict[str, int]  # those of the wanted columns that the header names
    rows: list[Row]  # below the header

    def record(self, row: Row, free_text: str = "") -> dict[str, str]:
        """A row by column name; see `fit`."""
        row = self.fit(row, free_text)
        return {name: _GUARD.sub("", row.cell(column)) for name, column in self.columns.items()}

    def fit(self, row: Row, free_text: str) -> Row:
        """Give the `free_text` column the cells that a row has beyond the header's."""
        if self.header is None or free_text not in self.columns:
            return row
        first, surplus = self.columns[free_text], len(row.cells) - len(self.header.cells)
        return self.merge(row, first, first + surplus + 1)

    def merge(self, row: Row, start: int, stop: int) -> Row:
        """Make one cell of several, undoing a split at separators that belong to the text."""
        if stop == len(row.cells):
            while stop > start + 1 and not row.cells[stop - 1]:
                stop -= 1
            row = Row(row.line, row.cells[:stop], row.written[:stop])
        if stop - start < 2:
            return row
        text = self.separator.join(row.written[start:stop])
        return Row(
            row.line,
            (*row.cells[:start], text.strip(), *row.cells[stop:]),
            (*row.written[:start], text, *row.written[stop:]),
        )


@cache
def columns(*names: str) -> dict[str, list[str]]:
    """For each of these columns, what else a header may call it."""
    lines = Path(__file__).with_name("columns.txt").read_text("utf-8").splitlines()
    rows = [line.split(": ") for line in lines if line[0] != "#"]
    return {n: [t for key, own in rows if key == n for t in own.split(", ")] for n in names}


def read_table(
    path: Path, names: ColumnNames | None = None, *, is_key: KeyTest | None = None
) -> Table:
    """Read a table in any encoding that `read_text` knows; see `parse_table`."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        raise TextError(f"{path} is a workbook: save it as CSV")
    return parse_table(read_text(path), names, is_key=is_key)


def parse_table(
    text: str, names: ColumnNames | None = None, *, is_key: KeyTest | None = None
) -> Table:
    """Split text at the separator that it declares or fits best, leaving out blank rows.

    `names` gives each wanted column its other spellings, best first; case, spaces and punctuation
    do not count. The early row that names most columns is the header, and title rows above it are
    dropped. `is_key` recognises a cell that only a data row has, which settles doubtful cases.
    """
    text = plain_lines(text)
    if 2 * text.count("|") > text.strip().count("\n"):
        text = _QUOTED_ROW.sub(lambda row: row[1].replace('""', '"'), text)
    names, start, separators = names or {}, 0, SEPARATORS
    if declared := _DECLARATION.match(text):
        start, separators = declared.end(), declared[1]

    def fit(separator: str) -> tuple[int, int, int]:
        rows = list(islice(_split(text, start, separator, is_key), _SAMPLE_ROWS))
        named = len(_find_header(rows, names, is_key)[1])
        rows = [row for row in rows if len(row.cells) > 1]
        keyed = sum(any(map(is_key, row.cells)) for row in rows) if is_key else 0
        widths = Counter(len(row.cells) for row in rows)
        regular = max(widths.values(), default=0) if separator in _PUNCTUATION else len(rows)
        return named, keyed, regular

    separator = max(separators, key=fit)
    rows = list(_split(text, start, separator, is_key))
    place, found = _find_header(rows, names, is_key)
    if not found:
        return Table(separator, None, {}, rows)
    header = rows[place]
    body = [row for row in rows[place + 1 :] if row.cells != header.cells]
    return Table(separator, header, found, body)


def _find_header(
    rows: list[Row], names: ColumnNames, is_key: KeyTest | None
) -> tuple[int, dict[str, int]]:
    best: tuple[int, dict[str, int]] = (0, {})
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        if is_key and any(map(is_key, row.cells)):
            break
        titles, found = [_plain(cell) for cell in row.cells], dict[str, int]()
        for name, others in names.items():
            free = (title for title in map(_plain, (name, *others)) if title in titles)
            if places := [
                at for title in free if (at := titles.index(title)) not in found.values()
            ]:
                found[name] = places[0]
        if len(found) > len(best[1]):
            best = place, found
    return best


def _plain(title: str) -> str:
    return re.sub(r"[\W_]+", "", title.casefold())


def _split(text: str, start: int, separator: str, is_key: KeyTest | None) -> Iterator[Row]:
    """Like `csv.reader`, but a quotation mark that does not enclose a whole cell is text."""
    mark = re.escape(separator)
    quoted = re.compile(rf' *"([^"]*(?:""[^"]*)*)" *(?=[{mark}\n]|\Z)')
    bare = re.compile(rf"[^{mark}\n]*")

    def swallows_row(content: str) -> bool:
        """Whether the quotation opens in one row and closes in another."""
        return any(
            separator in line
            and (
                separator not in _PUNCTUATION
                or (is_key is not None and any(is_key(c.strip()) for c in line.split(separator)))
            )
            for line in content.split("\n")[1:]
        )

    position, line = start, text.count("\n", 0, start) + 1
    while position < len(text):
        first, cells, written = position, [], []
        while True:
            match = quoted.match(text, position)
            if match and not swallows_row(match[1]):
                cells.append(match[1].replace('""', '"').strip())
            else:
                match = bare.match(text, position)
                assert match  # the pattern matches an empty cell too
                cells.append(match[0].strip())
            written.append(match[0])
            position = match.end() + 1
            if not text.startswith(separator, match.end()):
                break
        if any(cells):
            yield Row(line, tuple(cells), tuple(written))
        line += text.count("\n", first, position)


def format_table(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    out = io.StringIO()
    csv.writer(
        out, delimiter=separator, lineterminator="\r\n" if separator == "," else "\n"
    ).writerows(
        [
            f"'{cell}"
            if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
            else cell
            for cell in row
        ]
        for row in rows
    )
    return out.getvalue()
