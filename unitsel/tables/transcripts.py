"""Works out which column of a table names the recordings and which holds their text."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import dropwhile, pairwise
from pathlib import Path
from typing import NamedTuple

from unitsel.runtime.textfile import read_lines
from unitsel.tables.cells import Row, Table, columns, read_table

_FESTIVAL_LINE = re.compile(r'\s*\(\s*(\S+)\s+"(.*)"\s*\)\s*')
_KALDI_LINE = re.compile(r"\s*(\S+)\s+(.*)")
_WORD = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"[-+]?[\d.,:]+")
_SAMPLE_ROWS = 500
COLUMNS = columns("id", "text", "normalized", "speaker")

Certainty = Callable[[str], int]  # how surely a cell names a recording; 0 if it does not


class TranscriptRow(NamedTuple):
    """A transcript, before its audio is looked for."""

    key: str  # how the file names its recording
    text: str
    file: Path
    line: int
    speaker: str = ""


def read_entries(path: Path, certainty: Certainty, as_written: bool = False) -> list[TranscriptRow]:
    """The rows of a table of transcripts; none if the file is something else.

    Of a text and its normalised form, the second is taken, unless the text is wanted `as_written`.
    """
    table = read_table(path, COLUMNS, is_key=lambda cell: certainty(cell) > 0)
    readings = [_from_table(table, path, certainty, as_written), _from_lines(path)]
    scores = [sum(bool(e.text and certainty(e.key)) for e in entries) for entries in readings]
    if scores[1] > scores[0] and "speaker" not in table.columns:
        return readings[1]
    # A table of durations or scores names recordings too.
    is_text = table.columns.keys() & {"text", "speaker"} or any(
        _WORD.search(entry.text) for entry in readings[0]
    )
    return readings[0] if is_text else []


def _from_lines(path: Path) -> list[TranscriptRow]:
    """Festival's `( id "text" )` and Kaldi's `id text`."""
    return [
        TranscriptRow(match[1], match[2].replace('\\"', '"'), path, number)
        for number, line in enumerate(read_lines(path), 1)
        if (match := _FESTIVAL_LINE.fullmatch(line) or _KALDI_LINE.fullmatch(line))
    ]


def _from_table(
    table: Table, path: Path, certainty: Certainty, as_written: bool
) -> list[TranscriptRow]:
    rows = [row for row in table.rows if not _is_remark(row) or certainty(row.cell(0))]
    named = table.columns

    def speaker_of(row: Row) -> str:
        return row.cell(named["speaker"]) if "speaker" in named else ""

    if named.keys() & {"text", "normalized"}:
        rows = [table.fit(row, "text") for row in rows]
        key = _key_column(table, rows, certainty)
        order = ("text", "normalized") if as_written else ("normalized", "text")
        texts = [named[name] for name in order if name in named]
        return [
            TranscriptRow(
                row.cell(key),
                next(filter(None, map(row.cell, texts)), ""),
                path,
                row.line,
                speaker_of(row),
            )
            for row in rows
        ]

    key = _key_column(table, rows, certainty)
    if table.header and "speaker" in named and len(table.header.cells) == 2:
        return [TranscriptRow(row.cell(key), "", path, row.line, speaker_of(row)) for row in rows]
    rows = list(dropwhile(lambda r: not any(map(certainty, r.cells)) and _is_title(r, key), rows))
    if table.separator in ",;":
        rows = _mend_prose(table, rows, key, certainty)
        key = _key_column(table, rows, certainty)
    sample = [row for row in rows if certainty(row.cell(key))][:_SAMPLE_ROWS] or rows
    text_of = _text_reader(table, sample, key, as_written)
    # Piper's `id|speaker|text` has a few short names in the middle.
    names = {row.cell(1) for row in sample}
    is_piper = key == 0 and all(
        len(row.cells) == 3 and text_of(row) == row.cell(2) for row in sample
    )
    if (
        is_piper
        and not table.header
        and 2 * len(names) <= len(sample)
        and all(map(_WORD.search, names))
    ):
        named = {"speaker": 1}
    # An id that follows the text moves right when the text holds a separator.
    keys = [next(filter(certainty, row.cells[key:] if key else ()), row.cell(key)) for row in rows]
    return [
        TranscriptRow(name, text_of(row), path, row.line, speaker_of(row))
        for name, row in zip(keys, rows, strict=True)
    ]


def _key_column(table: Table, rows: list[Row], certainty: Certainty) -> int:
    """A column headed `id` may only count the rows, so content has the last word."""
    votes: Counter[int] = Counter()
    for row in rows:
        for column, cell in enumerate(row.cells):
            votes[column] += certainty(cell)
    return max(votes, key=lambda c: (votes[c], c == table.columns.get("id"), -c), default=0)


def _is_remark(row: Row) -> bool:
    return row.cells[0].startswith("#") or not re.search(r"\w", "".join(row.cells))


def _is_title(row: Row, key: int) -> bool:
    """Whether a row above the first known recording is a title, or a header in unknown words."""
    filled = [cell for cell in row.cells if cell]
    is_sentence = any(cell.endswith((".", "?", "!")) for cell in filled)
    return len(filled) < 2 or not (is_sentence or re.search(r"\d", row.cell(key)))


def _mend_prose(table: Table, rows: list[Row], key: int, certainty: Certainty) -> list[Row]:
    """Rejoin text that was split at its own commas or semicolons, which a space follows."""
    width = min((len(row.cells) for row in rows), default=0)
    facts = [c for c in range(-width, width) if _is_fact([row.cells[c] for row in rows])]
    mended = []
    for row in rows:
        scores = [certainty(cell) for cell in row.cells]
        apart = {column % len(scores) for column in facts}
        apart.add(scores.index(max(scores)) if key and any(scores) else key)
        starts = [
            column
            for column in range(1, len(row.cells))
            if apart & {column - 1, column} or not _goes_on(*row.written[column - 1 : column + 1])
        ]
        parts = [
            table.merge(Row(row.line, row.cells[a:b], row.written[a:b]), 0, b - a)
            for a, b in pairwise([0, *starts, len(row.cells)])
        ]
        cells, written = zip(*((part.cells[0], part.written[0]) for part in parts), strict=True)
        mended.append(Row(row.line, cells, written))
    return mended


def _goes_on(before: str, after: str) -> bool:
    is_decimal = " " in before.strip() and before[-1:].isdigit() and after[:1].isdigit()
    return after.startswith(" ") or is_decimal


def _is_fact(cells: Sequence[str]) -> bool:
    """Whether a column holds numbers or one speaker's name."""
    return len(cells) > 2 and (len(set(cells)) == 1 or all(map(_NUMBER.fullmatch, cells)))


def _text_reader(
    table: Table, sample: list[Row], key: int, as_written: bool
) -> Callable[[Row], str]:
    widths = Counter(len(row.cells) for row in sample if len(row.cells) > 1)
    if not widths:
        return lambda row: ""
    is_prose_mark = table.separator in ",;"
    width = min(widths) if is_prose_mark else min(widths, key=lambda w: (-widths[w], w))

    values: dict[int, set[str]] = defaultdict(set)
    for row in sample:
        for column, cell in enumerate(row.cells):
            values[column].add(cell)

    def wordiness(column: int) -> tuple[int, int, int]:
        words = [word for cell in values[column] if "_" not in cell for word in _WORD.findall(cell)]
        return len(words), sum(map(len, words)), column

    def is_normalised(column: int) -> bool:
        """LJSpeech repeats the text with its numbers and abbreviations written out."""
        pairs = [(row.cell(column - 1), row.cell(column)) for row in sample if row.cell(column)]
        return column - 1 not in (key, -1) and 2 * sum(_respells(*p) for p in pairs) > len(pairs)

    first = max(
        (column for column in range(width) if column not in (key, table.columns.get("speaker"))),
        key=wordiness,
        default=width,
    )
    first -= is_normalised(first)
    is_doubled = is_normalised(first + 1)
    after = max(width - first - 1 - is_doubled, 0)

    def text_of(row: Row) -> str:
        stop = max(len(row.cells) - after, min(width - after, len(row.cells)))
        middle = (first + stop) // 2
        if stop > first and (stop - first) % 2 == 0:
            written = table.merge(row, first, middle).cell(first)
            spoken = table.merge(row, middle, stop).cell(middle)
            if is_doubled or (not is_prose_mark and _respells(written, spoken)):
                return (written or spoken) if as_written else (spoken or written)
        return table.merge(row, first, stop).cell(first)

    return text_of


def _respells(written: str, spoken: str) -> bool:
    """Whether most words of one text start a word of the other."""
    words, others = _WORD.findall(written.lower()), [*sorted(_WORD.findall(spoken.lower())), ""]
    last = len(others) - 1
    kept = sum(others[bisect_left(others, word, hi=last)].startswith(word) for word in words)
    return 2 * kept > len(words)
