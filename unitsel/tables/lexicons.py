"""Reads a user's lexicon, in any language: on each line a word, and then how it is said."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path

from unitsel.errors import TextError, UnitselWarning
from unitsel.runtime.textfile import read_text
from unitsel.tables.cells import WORKBOOK_SUFFIXES, columns, parse_table, read_table

_QUOTED = r'''"(?:[^"]|"")+"'''  # a cell as a spreadsheet writes it
_ENTRY = re.compile(rf"({_QUOTED}|[^\s,;=|]+?)(:\s*|[\s,;=|]+(?:[-–—:] +)?)(.+)")
_QUOTED_READING = re.compile(rf"({_QUOTED})(?: *[\t,;].*|\s+#.*)?")
_NO_ENTRY = re.compile(r"""(?:[\s,;]|"")*(?:"?#.*)?|sep=[,;]?""")
_LATER_COLUMN = re.compile(r"[^#/]*[\t,;]\s*[^\s#]")
_ROW_NUMBER = re.compile(r"\A[0-9]{1,5}\.?[\t,;](?=[^\t,;]+[\t,;][^\t,;])")
_PLAIN_QUOTES = str.maketrans("„”“", '"""')


def lexicon_entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """Each word, its reading, and FILE:LINE for errors."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        read_table(path)  # which says how to save it
    for number, word, reading in _rows(unicodedata.normalize("NFC", read_text(path)), path):
        source = f"{path}:{number}"
        if " " in word:
            problem = f"{source}: {word!r} has several words in its first column, and is ignored"
            warnings.warn(problem, UnitselWarning, stacklevel=2)
        elif not (word and reading):
            raise TextError(
                f"{source}: {word or reading!r} needs a respelling or /phones/ after the word"
            )
        else:
            yield word, reading.strip().translate(_PLAIN_QUOTES), source


def _rows(text: str, path: Path) -> Iterator[tuple[int, str, str]]:
    names, lines = columns("word", "reading"), list(enumerate(text.splitlines(), 1))
    lines = [
        (number, line.strip()) for number, line in lines if not _NO_ENTRY.fullmatch(line.strip())
    ]
    table = parse_table(text, names)
    if len(table.columns) == 2:
        written = dict(lines)
        for row in (row for row in table.rows if row.line in written):
            record = table.record(row)
            is_added = not all(record.values())  # a plain line under the table, or a shifted one
            yield (
                row.line,
                *(_split(written[row.line]) if is_added else (record["word"], record["reading"])),
            )
        return
    header = table.header if table.header and sum(map(bool, table.header.cells)) > 2 else None
    if header and (table.columns.get("reading") or header.line == lines[0][0]):
        lacking = "word` or `słowo" if "reading" in table.columns else "pronunciation` or `wymowa"
        raise TextError(f"{path}:{header.line}: the header has no column named `{lacking}`")
    order = parse_table(";".join(_split(lines[0][1])), names).columns if lines else {}
    for number, line in lines[len(order) == 2 :]:
        if len(order) == 2 and order["reading"] < order["word"] and " = " not in line:
            reading, _, word = line.replace("=", " ").rpartition(" ")
            yield number, word, reading
        else:
            yield number, *_split(line)


def _split(line: str) -> tuple[str, str]:
    """The word and its reading. Any further columns are the writer's notes."""
    if not (match := _ENTRY.fullmatch(_ROW_NUMBER.sub("", line.strip(",; \t")))):
        return line, ""
    word, gap, reading = match.groups()
    word = _unquoted(word).strip()
    if not gap.strip(" ") and (_LATER_COLUMN.match(reading) or _is_surname(word, reading)):
        return line, ""  # the space lies inside the first column
    if quoted := _QUOTED_READING.fullmatch(reading):
        reading = _unquoted(quoted[1])
    elif separator := re.search(r"[\t,;|]", gap):
        reading = reading.partition(separator[0])[0]
    return word, reading


def _is_surname(word: str, reading: str) -> bool:
    """Whether "Anna Smith ana smit" has a second name where its respelling should start."""
    first, *rest = reading.partition("#")[0].split() or [""]
    return word.istitle() and first.istitle() and len(rest) > 1 and rest[-1].islower()


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, cell) else cell
