"""Collected answers, from a results file or from a table."""

import json
import re
import time
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from unitsel.errors import TextError, UnitselWarning
from unitsel.language import DEFAULT_LANGUAGE, Item
from unitsel.listening.design import (
    RATING_TESTS,
    TESTS,
    Design,
    Section,
    level_name,
    natural_order,
)
from unitsel.listening.store import Store, listener_name, read_sections
from unitsel.tables.cells import columns, read_table

_COLUMNS = columns(
    *(
        "listener",
        "system",
        "system_b",
        "item",
        "level",
        "text",
        "score",
        "choice",
        "typed",
        "role",
    ),
    *("chosen", "test", "scale", "language", "order", "listener_status", "listener_remarks"),
    *("choices", "row", "points"),
) | {"expected": ["x"]}
_NEEDED = {
    "score": ("listener", "system"),
    "choice": ("listener", "system", "system_b"),
    "typed": ("listener", "system", "text"),
    "chosen": ("listener", "system"),
}
_MISSING = ("", "na", "n/a", "nan", "null", "-", "–")
_CMOS_SIGN = "A positive score was read as system_b being the better, so that is named first."
_SIDES = {"a": "a", "b": "b", "first": "a", "second": "b", "n": "n", "none": "n"}
LISTENER_COLUMNS = (
    *("listener", "id", "answered", "planned", "checks passed", "checks", "median seconds"),
    *("agreement", "status", "remarks", "row", "started", "last answer"),
)
_ROLES = ("test", "practice", "check", "headphones")


class Answer(NamedTuple):
    listener: str
    role: str
    item: Item
    systems: tuple[str, ...]
    expected: str
    given: str
    plays: int | None = None
    seconds: float | None = None
    scale: str = ""  # or the name of a question
    time: str = ""
    sound_seconds: float | None = None  # of all that had to be heard first


@dataclass(frozen=True)
class Results:
    title: str
    test: str
    language: str
    conditions: list[tuple[str, ...]]  # in the order of the tables
    answers: list[Answer]
    planned: dict[str, int] = field(default_factory=dict)  # trials for each listener
    labels: dict[str, str] = field(default_factory=dict)
    answered: dict[str, int] = field(default_factory=dict)
    about: dict[str, dict[str, str]] = field(default_factory=dict)  # times, link and questionnaire
    section: Section | None = None
    verdicts: dict[str, tuple[str, str]] = field(default_factory=dict)  # of an exported table
    choices: list[str] = field(default_factory=list)  # of identification, in the experiment's order
    rows: dict[str, int] = field(default_factory=dict)  # each listener's, from 1, in a Latin square
    points: dict[str, int] = field(default_factory=dict)  # of each named scale
    notes: tuple[str, ...] = ()


def answer_column(test: str) -> str:
    by_test = {
        "ab": "choice",
        "abx": "choice",
        "intelligibility": "typed",
        "identification": "chosen",
    }
    return by_test.get(test, "score")


def score_limits(test: str) -> tuple[float, float]:
    return {"cmos": (-3.0, 3.0), **dict.fromkeys(RATING_TESTS, (1.0, 5.0))}.get(test, (0.0, 100.0))


def read_results(path: Path) -> Results:
    """Those of the first section."""
    return read_all_results(path)[0]


def read_all_results(path: Path) -> list[Results]:
    """Each section has its own trials, and the checks of them all."""
    if path.is_file() and path.suffix != ".sqlite":
        with path.open("rb") as file:
            if file.read(15) != b"SQLite format 3":
                return [_from_table(path)]
    with Store(path).transaction() as database:
        sections = read_sections(database)
        listeners = {
            listener_name(r["id"]): dict(r) for r in database.execute("SELECT * FROM listeners")
        }
        trials = [
            dict(r) for r in database.execute("SELECT * FROM trials ORDER BY listener, position")
        ]
    done = [trial for trial in trials if trial["answer"] is not None]
    planned, answered = (Counter(listener_name(t["listener"]) for t in ts) for ts in (trials, done))
    about = {
        name: {"started": _time(row["consented"]), "last answer": ""}
        | {_apart(key): own for key, own in json.loads(row.get("parameters", "{}")).items()}
        for name, row in listeners.items()
    }
    answers: list[list[Answer]] = [[] for _ in sections]
    for trial in done:
        number, own = trial.get("section", 0), about[listener_name(trial["listener"])]
        own["last answer"] = _time(trial["answered"])
        if trial["role"] == "questionnaire":
            pairs = zip(sections[0].settings.questionnaire, trial["answer"].split(), strict=True)
            own |= {_apart(q["name"]): q["labels"]["en"][int(float(n)) - 1] for q, n in pairs}
        elif trial["role"] != "break":
            for others in [answers[number]] if trial["role"] in ("test", "practice") else answers:
                others += _answers_in(trial, sections[number])
    labels = {name: row["label"] for name, row in listeners.items()}
    return [
        Results(
            section.settings.title,
            section.settings.test,
            section.settings.language,
            _tabled(section.design),
            own,
            dict(planned),
            labels,
            answered,
            about,
            section,
            choices=list(dict.fromkeys(chain(*section.design.choices.values()))),
            points={own["name"]: len(own["labels"]["en"]) for own in section.settings.scales},
            rows={
                name: row["square_row"] % section.design.groups + 1
                for name, row in listeners.items()
                if section.design.groups > 1
            },
        )
        for section, own in zip(sections, answers, strict=True)
    ]


def _apart(name: str) -> str:
    """A name that one of the report's own columns does not have."""
    return f"{name} (answer)" if name.casefold() in LISTENER_COLUMNS else name


def _tabled(design: Design) -> list[tuple[str, ...]]:
    if design.test == "mushra":
        return [(system,) for system in design.conditions[0]]
    return [tuple(condition) for condition in design.conditions]


def _time(seconds: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def _answers_in(trial: dict[str, Any], section: Section) -> list[Answer]:
    """One for each system that MUSHRA rates, and for each scale."""
    lengths = [section.stimuli.seconds.get(name) for name in json.loads(trial["audio"])]
    whole = Answer(
        listener_name(trial["listener"]),
        trial["role"],
        Item(trial["item"], trial["text"], trial["level"]),
        tuple(json.loads(trial["systems"])),
        trial["expected"],
        trial["answer"],
        sum(json.loads(trial["plays"])),
        round(trial["seconds"], 2),
        time=_time(trial["answered"]),
        sound_seconds=sum(filter(None, lengths)) or None,
    )
    if whole.systems and section.design.choices:  # the stored trial may lack it
        whole = whole._replace(expected=section.design.right_choices[trial["item"]])
    scores, scales = whole.given.split(), section.settings.scales
    if whole.systems and section.settings.test == "mushra":
        return [
            whole._replace(systems=(s,), given=n)
            for s, n in zip(whole.systems, scores, strict=True)
        ]
    if whole.systems and scales:
        return [
            whole._replace(scale=s["name"], given=n) for s, n in zip(scales, scores, strict=True)
        ]
    return [whole]


def _from_table(path: Path) -> Results:
    table = read_table(path, _COLUMNS)
    column = next((name for name in _NEEDED if name in table.columns), "score")
    lacking = [name for name in (*_NEEDED[column], column) if name not in table.columns]
    if lacking or table.header is None:
        raise TextError(f"{path}: the header lacks the columns {', '.join(lacking)}")
    answers, lines, skipped, named, verdicts = [], [], [], "", {}
    language, ranked, choices, rows, points = DEFAULT_LANGUAGE, {}, list[str](), {}, {}
    for row in table.rows:
        if len(row.cells) == 1 and row.cells[0].startswith("#"):
            continue
        try:
            if column != "typed" and any(row.cells[len(table.header.cells) :]):
                raise ValueError("more cells than the header has; is there a decimal comma?")
            cells = {
                key: unicodedata.normalize("NFC", cell)
                for key, cell in table.record(row, "typed").items()
            }
            if _is_missing(cells, column):
                skipped.append(row.line)
            else:
                named = cells["test"] if cells.get("test") in TESTS else named
                answers.append(_answer(cells, column, named))
                lines.append(row.line)
                if "listener_status" in cells:  # a table of ours
                    language = cells.get("language") or language
                    choices = choices or re.findall(r"(?:\\.|[^|])+", cells.get("choices", ""))
                    if cells.get("row", "").isdecimal():
                        rows[cells["listener"]] = int(cells["row"])
                    if re.fullmatch("[2-9]", cells.get("points", "")):
                        points[cells.get("scale", "")] = int(cells["points"])
                if "listener_status" in cells and re.fullmatch(
                    "-?[0-9]{1,6}", cells.get("order", "")
                ):
                    place, systems = int(cells["order"]), answers[-1].systems
                    ranked[frozenset(systems)] = abs(place), systems[:: -1 if place < 0 else 1]
                if status := cells.get("listener_status"):
                    if status not in ("included", "excluded"):
                        raise ValueError(f"a status is included or excluded, not {status!r}")
                    verdicts[cells["listener"]] = status, cells.get("listener_remarks", "")
        except ValueError as error:
            raise TextError(f"{path}:{row.line}: {error}") from None
    if skipped:
        message = f"{path}:{skipped[0]}: rows with no {column} were skipped ({len(skipped)})"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    _warn_of_near_twins(path, {system for answer in answers for system in answer.systems})
    tests = {line: each for line, each in zip(lines, answers, strict=True) if each.role == "test"}
    test = {"score": "mos", "choice": "ab", "typed": "intelligibility"}.get(
        column, "identification"
    )
    test = named if column == answer_column(named) and named else test
    if test == "ab" and any(answer.expected for answer in tests.values()):
        test = "abx"
        for line, answer in tests.items():
            if not answer.expected:
                raise TextError(f"{path}:{line}: expected is empty, but other rows have it")
    conditions = _conditions(
        tests.values(), sides_matter=test == "ab" and "role" not in table.columns
    )
    if conditions and all(frozenset(own) in ranked for own in conditions):
        conditions = [own for _, own in sorted(ranked[frozenset(own)] for own in conditions)]
    elif test == "cmos":  # so that the means have the sign of the scores
        conditions = [own[::-1] for own in conditions]
    return Results(
        *(path.stem, test, language, conditions, answers),
        verdicts=verdicts,
        points=points,
        choices=[re.sub(r"\\(.)", r"\1", own) for own in choices],
        rows=rows or _square_rows(tests.values(), len(conditions)),
        notes=(_CMOS_SIGN,) if test == "cmos" and not verdicts else (),
    )


def _is_missing(cells: dict[str, str], column: str) -> bool:
    """ "na" is a Polish word, and R writes "NA" for none."""
    if column == "chosen":
        return cells[column] in (("",) if "listener_status" in cells else ("", "NA", "NaN"))
    return column != "typed" and cells[column].lower() in _MISSING


def _square_rows(answers: Iterable[Answer], size: int) -> dict[str, int]:
    """The rows that listeners had, if they heard the same items by a Latin square."""
    heard: dict[str, set[tuple[str, frozenset[str]]]] = {}
    for own in answers:
        heard.setdefault(own.listener, set()).add((own.item.id, frozenset(own.systems)))
    rows = list(dict.fromkeys(map(frozenset, heard.values())))
    cells = frozenset().union(*rows)
    items = {item for item, _ in cells}
    is_square = len(cells) == len(rows) * len(items) and all(
        len(row) == len(items) == len(dict(row)) for row in rows
    )
    if not is_square or len(items) < 2 or not 1 < len(rows) <= size:
        return {}
    return {listener: rows.index(frozenset(own)) + 1 for listener, own in heard.items()}


def _warn_of_near_twins(path: Path, systems: set[str]) -> None:
    first: dict[str, str] = {}
    for name in sorted(systems):
        if (twin := first.setdefault(name.casefold(), name)) != name:
            message = f"{path}: {twin!r} and {name!r} count as two systems"
            warnings.warn(message, UnitselWarning, stacklevel=2)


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


def _answer(cells: dict[str, str], column: str, test: str) -> Answer:
    role = cells.get("role", "").lower() or "test"
    if role not in _ROLES:
        raise ValueError(f"the role must be one of {', '.join(_ROLES)}, not {role!r}")
    for name in _NEEDED[column] if role == "test" else ("listener",):
        if not cells[name]:
            raise ValueError(f"{name} is empty")
    systems = (cells["system"], cells.get("system_b", ""))[
        : 1 + (column == "choice" or test == "cmos")
    ]
    given, expected = cells[column], cells.get("expected", "")
    if role == "test" and column == "score":
        given = given.replace(",", ".").replace("−", "-")
        low, high = (1, 9) if cells.get("scale") else score_limits(test or "mos")
        if not re.fullmatch(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", given) or not (
            low <= float(given) <= high
        ):
            raise ValueError(
                f"a score must be a number from {low:g} to {high:g}, not {cells[column]!r}"
            )
    elif role == "test" and column == "choice":
        if len(set(systems)) == 1:
            raise ValueError("the two systems are the same")
        is_exported = "role" in cells
        given = _side(given, systems, is_exported)
        expected = expected and _side(expected, systems, is_exported)
    item = Item(cells.get("item", ""), cells.get("text", ""), level_name(cells.get("level", "")))
    return Answer(
        cells["listener"], role, item, systems, expected, given, scale=cells.get("scale", "")
    )


def _side(cell: str, systems: tuple[str, ...], is_exported: bool) -> str:
    side = _SIDES.get(cell.lower())
    named = "ab"[systems.index(cell)] if cell in systems else None
    if side and named and side != named and not is_exported:
        raise ValueError(f"{cell!r} is one side and the other's system: write first or second")
    if not (found := side or named):
        raise ValueError(f"expected a, b, {systems[0]} or {systems[1]}, not {cell!r}")
    return found
