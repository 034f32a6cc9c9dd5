"""Writes the analysis as one HTML page, with each table as CSV and each plot as SVG."""

import base64
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from unitsel.errors import UnitselError
from unitsel.formats import html
from unitsel.formats.tables import format_table
from unitsel.listening.analysis.measures import Measure, measures
from unitsel.listening.analysis.results import Results, answer_column
from unitsel.listening.analysis.screening import Listener, screen
from unitsel.listening.analysis.tables import ReportTable, analyse
from unitsel.listening.design import PAIRED_TESTS
from unitsel.runtime.atomic import replacing

PAGE = "report.html"


@dataclass(frozen=True)
class Report:
    results: Results
    listeners: list[Listener]
    sections: list[tuple[Measure, list[ReportTable]]]

    @property
    def summary(self) -> str:
        included = sum(listener.status == "included" for listener in self.listeners)
        answers = len(self.sections[0][0].observations)
        return f"Listeners included: {included} of {len(self.listeners)}. Answers: {answers}."


def make_report(results: Results, exclude: Collection[str] = (), keep_all: bool = False) -> Report:
    measured = measures(results)
    if not measured[0].observations:
        raise UnitselError(f"{results.title} has no answers yet")
    listeners = screen(results, measured[0], exclude, keep_all)
    included = {listener.name for listener in listeners if listener.status == "included"}
    if not included:
        raise UnitselError("every listener is excluded; --keep-all keeps those who failed a check")
    kept = [
        replace(each, observations=[o for o in each.observations if o.listener in included])
        for each in measured
    ]
    return Report(results, listeners, [(each, analyse(results.test, each)) for each in kept])


def write_report(report: Report, folder: Path, source: Path) -> None:
    """`source` is where the results came from, and is never written over."""
    from unitsel.listening.analysis.plots import plot  # matplotlib is slow to import

    files: dict[str, bytes] = {}
    sheets: dict[str, list[tuple[Any, ...]]] = {}
    content: list[object] = [html.element("p", report.summary)]
    for number, (measure, tables) in enumerate(report.sections, 1):
        svg = plot(measure, 50 if report.results.test in PAIRED_TESTS else None)
        files[f"plot-{number}.svg"] = svg
        address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        picture = html.element("img", src=address, alt="Means and 95% intervals, as in the tables")
        content += [html.element("h2", measure.name), picture]
        for table in tables:
            sheet = sheets.setdefault(table.name, [("measure", *table.header)])
            sheet += [(measure.name, *row) for row in table.rows]
            content += _section(table, "h3", any(measure.levels))
    listeners = _listeners(report)
    content += _section(listeners, "h2", True)
    sheets["listeners"] = [tuple(listeners.header), *listeners.rows]
    sheets["answers"] = _answers(report.results)
    for name, rows in sheets.items():
        # Excel needs the byte-order mark to read UTF-8.
        files[f"{name}.csv"] = format_table(map(_stored, row) for row in rows).encode("utf-8-sig")
    files[PAGE] = html.page(report.results.title, *content).encode()
    if any((folder / name).exists() and (folder / name).samefile(source) for name in files):
        raise UnitselError(f"the report would replace {source}: choose another folder with -o")
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as drafts:  # so that a full disk cannot mix two reports
        for name, data in files.items():
            drafts.enter_context(replacing(folder / name)).write_bytes(data)


def _stored(cell: object) -> object:
    return float(f"{cell:.6g}") if isinstance(cell, float) else cell


def shown_rows(table: ReportTable) -> list[list[str]]:
    def shown(title: str, cell: object) -> str:
        if not isinstance(cell, float):
            return "" if cell is None else str(cell)
        if title.split()[0] == "p":
            return "< 0.0001" if cell < 0.0001 else f"{cell:.4f}"
        return f"{round(cell, 2) + 0:.2f}"

    return [list(map(shown, table.header, row)) for row in table.rows]


def _section(table: ReportTable, heading: str, has_levels: bool) -> list[object]:
    title = html.element(heading, table.title)
    if table.rows:
        return [title, html.element("p", table.method), html.table(table.header, shown_rows(table))]
    if table.name in ("means", "levels", "anova-of-means") and not has_levels:
        return []
    return [title, html.element("p", "The data have too few listeners, systems or levels for it.")]


def _listeners(report: Report) -> ReportTable:
    return ReportTable(
        "listeners",
        "Listeners",
        "A listener who fails an attention check is excluded, unless all are kept. Other remarks "
        "exclude no one. Agreement is Pearson's r with the other listeners on the same stimuli.",
        ("listener", "id", *(name.replace("_", " ") for name in Listener._fields[2:])),
        list(report.listeners),
    )


def _answers(results: Results) -> list[tuple[Any, ...]]:
    """Every answer, in the columns that can be imported again."""
    header = ("listener", "role", "item", "text", "level", "system", "system_b", "expected")
    rows = [
        (a.listener, a.role, *a.item, *(*a.systems, "", "")[:2], a.expected, a.given, *a[-2:])
        for a in results.answers
    ]
    return [(*header, answer_column(results.test), "plays", "seconds"), *rows]
