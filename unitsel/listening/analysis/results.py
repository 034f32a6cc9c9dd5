"""Collected answers, from a results file or from a table."""

import json
import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.tables import read_table
from unitsel.language import DEFAULT_LANGUAGE, Item
from unitsel.listening.design import PAIRED_TESTS, level_name, natural_order
from unitsel.listening.store import Store, listener_name, read_design, read_settings

_COLUMNS = {
    "listener": ("subject", "participant", "rater", "listener id"),
    "system": ("system a", "condition", "synthesizer"),
    "system_b": (),
    "item": ("sentence", "stimulus", "utterance"),
    "level": (),
    "text": (),
    "score": ("rating", "mos"),
    "choice": (),
    "typed": (),
    "expected": ("x",),
    "role": (),
}
_NEEDED = {
    "score": ("listener", "system"),
    "choice": ("listener", "system", "system_b"),
    "typed": ("listener", "system", "text"),
}
_MISSING = ("", "na", "n/a", "nan", "null", "-", "–")
_SIDES = {"a": "a", "b": "b", "first": "a", "second": "b"}
_ROLES = ("test", "practice", "check")


class Answer(NamedTuple):
    listener: str
    role: str
    item: Item
    systems: tuple[str, ...]
    expected: str
    given: str
    plays: int | None = None
    seconds: float | None = None


@dataclass(frozen=True)
class Results:
    title: str
    test: str
    language: str
    conditions: list[tuple[str, ...]]  # in the order of the tables
    answers: list[Answer]
    planned: dict[str, int] = field(default_factory=dict)  # trials for each listener
    labels: dict[str, str] = field(default_factory=dict)


def answer_column(test: str) -> str:
    return "choice" if test in PAIRED_TESTS else "typed" if test == "intelligibility" else "score"


def read_results(path: Path) -> Results:
    if path.is_file() and path.suffix != ".sqlite":
        with path.open("rb") as file:
            if file.read(15) != b"SQLite format 3":
                return _from_table(path)
    with Store(path).transaction() as database:
        settings, design = read_settings(database), read_design(database)
        listeners = database.execute(
            "SELECT id, label, count(*) FROM listeners JOIN trials ON listener = id GROUP BY id"
        ).fetchall()
        answers = [
            Answer(
                listener_name(row["listener"]),
                row["role"],
                Item(row["item"], row["text"], row["level"]),
                tuple(json.loads(row["systems"])),
                row["expected"],
                row["answer"],
                sum(json.loads(row["plays"])),
                round(row["seconds"], 2),
            )
            for row in database.execute(
                "SELECT * FROM trials WHERE answer IS NOT NULL ORDER BY listener, position"
            )
        ]
    return Results(
        settings.title,
        settings.test,
        settings.language,
        [tuple(condition) for condition in design.conditions],
        answers,
        {listener_name(number): count for number, _, count in listeners},
        {listener_name(number): label for number, label, _ in listeners},
    )


def _from_table(path: Path) -> Results:
    table = read_table(path, _COLUMNS)
    column = next((name for name in _NEEDED if name in table.columns), "score")
    lacking = [name for name in (*_NEEDED[column], column) if name not in table.columns]
    if lacking or table.header is None:
        raise TextError(f"{path}: the header lacks the columns {', '.join(lacking)}")
    answers, lines, skipped = [], [], []
    for row in table.rows:
        if len(row.cells) == 1 and row.cells[0].startswith("#"):
            continue
        try:
            if column != "typed" and any(row.cells[len(table.header.cells) :]):
                raise ValueError("more cells than the header has; is there a decimal comma?")
            cells = {key: _unescaped(cell) for key, cell in table.record(row, "typed").items()}
            if column != "typed" and cells[column].lower() in _MISSING:
                skipped.append(row.line)
            else:
                answers.append(_answer(cells, column))
                lines.append(row.line)
        except ValueError as error:
            raise TextError(f"{path}:{row.line}: {error}") from None
    if skipped:
        message = f"{path}:{skipped[0]}: rows with no {column} were skipped ({len(skipped)})"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    tests = {line: each for line, each in zip(lines, answers, strict=True) if each.role == "test"}
    test = {"score": "mos", "choice": "ab", "typed": "intelligibility"}[column]
    if test == "ab" and any(answer.expected for answer in tests.values()):
        test = "abx"
        for line, answer in tests.items():
            if not answer.expected:
                raise TextError(f"{path}:{line}: expected is empty, but other rows have it")
    conditions = _conditions(
        tests.values(), sides_matter=test == "ab" and "role" not in table.columns
    )
    return Results(path.stem, test, DEFAULT_LANGUAGE, conditions, answers)


def _conditions(answers: Iterable[Answer], sides_matter: bool) -> list[tuple[str, ...]]:
    """As they first appear, but the numbered steps of a continuum in their own order."""
    first: dict[frozenset[str], tuple[str, ...]] = {}
    for answer in answers:
        first.setdefault(frozenset(answer.systems), answer.systems)
    conditions = list(first.values())
    if not all(name.isdecimal() for systems in conditions for name in systems):
        return conditions
    if not sides_matter:
        conditions = [tuple(sorted(systems, key=natural_order)) for systems in conditions]
    return sorted(conditions, key=lambda systems: list(map(natural_order, systems)))


def _unescaped(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running a cell."""
    return re.sub(r"^'(?=[-=+@])", "", unicodedata.normalize("NFC", cell))


def _answer(cells: dict[str, str], column: str) -> Answer:
    role = cells.get("role", "").lower() or "test"
    if role not in _ROLES:
        raise ValueError(f"the role must be one of {', '.join(_ROLES)}, not {role!r}")
    for name in _NEEDED[column] if role == "test" else ("listener",):
        if not cells[name]:
            raise ValueError(f"{name} is empty")
    systems = (cells["system"], cells["system_b"]) if column == "choice" else (cells["system"],)
    given, expected = cells[column], cells.get("expected", "")
    if role == "test" and column == "score":
        given = given.replace(",", ".")
        if not re.fullmatch(r"\+?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", given) or not (
            1 <= float(given) <= 5
        ):
            raise ValueError(f"a score must be a number from 1 to 5, not {cells[column]!r}")
    elif role == "test" and column == "choice":
        if len(set(systems)) == 1:
            raise ValueError("the two systems are the same")
        is_exported = "role" in cells
        given = _side(given, systems, is_exported)
        expected = expected and _side(expected, systems, is_exported)
    item = Item(cells.get("item", ""), cells.get("text", ""), level_name(cells.get("level", "")))
    return Answer(cells["listener"], role, item, systems, expected, given)


def _side(cell: str, systems: tuple[str, ...], is_exported: bool) -> str:
    side = _SIDES.get(cell.lower())
    named = "ab"[systems.index(cell)] if cell in systems else None
    if side and named and side != named and not is_exported:
        raise ValueError(f"{cell!r} is one side and the other's system: write first or second")
    if not (found := side or named):
        raise ValueError(f"expected a, b, {systems[0]} or {systems[1]}, not {cell!r}")
    return found
