"""Writes the analysis as one HTML page, with each table as CSV and each plot as SVG."""

import base64
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from unitsel.errors import UnitselError
from unitsel.formats import html
from unitsel.listening.analysis import details
from unitsel.listening.analysis.errors import error_tables
from unitsel.listening.analysis.measures import Measure, measures
from unitsel.listening.analysis.methods import methods
from unitsel.listening.analysis.results import Answer, Results, answer_column
from unitsel.listening.analysis.screening import Listener, screen
from unitsel.listening.analysis.tables import ReportTable, analyse
from unitsel.runtime.atomic import replacing
from unitsel.tables.cells import format_table

PAGE = "report.html"
_TABLES = "anova anova-of-means binomial curve distribution exclusions items levels means mixed"
_OPENINGS = {
    **{
        f"{name}.csv": rb"...measure,"
        for name in f"{_TABLES} confusions pairs structures systems variances".split()
    },
    "answers.csv": rb"...listener,role,item,text,level,",
    "listeners.csv": rb"...listener,id,answered,",
    "methods.txt": rb"In a web browser, listeners",
    "plot-*.svg": rb".*Matplotlib",
    PAGE: rb".*<p>Listeners included",
}


@dataclass(frozen=True)
class Report:
    results: Results
    listeners: list[Listener]
    sections: list[tuple[Measure, list[ReportTable]]]
    notes: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        left_out = [each for each in self.listeners if each.status != "included"]
        total, answers = len(self.listeners), len(self.sections[0][0].observations)
        lines = [f"Listeners included: {total - len(left_out)} of {total}. Answers: {answers}."]
        lines += [f"Left out {each.name}: {each.remarks or 'no answers'}." for each in left_out]
        if left_out:
            changed = [
                row for _, tables in self.sections for row in tables[-1].rows if row[-1] == "yes"
            ]
            named = "; ".join(dict.fromkeys(row[0] for row in changed)) or "none"
            lines.append(f"Verdicts that would change with everyone included: {named}.")
        return "\n".join([*lines, *_balance(self.sections[0][0]), *self.notes])


def _balance(measure: Measure) -> Iterator[str]:
    if counts := measure.row_counts:
        yield f"Listeners in each row of the Latin square: {', '.join(map(str, counts))}."
    if measure.is_confounded:
        result = (
            "no mean or test is given"
            if sum(counts) > 1
            else "a difference may be that of the items"
        )
        yield f"Warning: the systems were heard on different items, so {result}."
    if len(set(counts)) > 1:
        lacking = max(counts) * len(counts) - sum(counts)
        tests = (
            ""
            if measure.chance is not None
            else (f", and ANOVA and Wilcoxon's tests use the first {min(counts)} of each row")
        )
        yield f"Warning: the rows are uneven. Items are weighted equally{tests}."
        yield f"Listeners who would even them out: {lacking} more."


def make_report(
    results: Results,
    exclude: Collection[str] = (),
    keep_all: bool = False,
    keep_unfinished: bool = False,
    keep_repeats: bool = False,
    notes: Sequence[str] = (),
) -> Report:
    measured = measures(results)
    if not measured[0].observations:
        raise UnitselError(f"{results.title} has no answers yet")
    listeners = screen(results, measured[0], exclude, keep_all, keep_unfinished, keep_repeats)
    included = {listener.name for listener in listeners if listener.status == "included"}
    if not included:
        raise UnitselError(
            "every listener is excluded; --keep-all keeps the unfinished and the failed"
        )
    sections = []
    for everyone in measured:
        kept = replace(
            everyone, observations=[o for o in everyone.observations if o.listener in included]
        )
        tables = _tables(results.test, kept)
        tables += [details.distribution(kept), details.by_item(kept)]
        tables += [details.psychometric(kept)] if kept.is_curve else []
        if results.test == "intelligibility" and everyone is measured[-1]:
            tables += error_tables(results, included)
        if len(kept.observations) < len(everyone.observations):
            # Where the rows are uneven, those who come first have the places.
            ordered = sorted(everyone.observations, key=lambda own: own.listener in included)
            others = _tables(results.test, replace(everyone, observations=ordered))
            tables.append(_sensitivity(tables, others))
        else:
            tables.append(_sensitivity([], []))
        sections.append((kept, tables))
    return Report(results, listeners, sections, (*results.notes, *notes))


def _tables(test: str, measure: Measure) -> list[ReportTable]:
    signed = [details.against_zero(measure)] if test == "cmos" else []
    return [*analyse(test, measure), *signed, *details.mixed_model(measure)]


def _sensitivity(kept: list[ReportTable], everyone: list[ReportTable]) -> ReportTable:
    def verdicts(tables: list[ReportTable]) -> dict[str, float | None]:
        return {
            f"{' / '.join(cell for cell in row if isinstance(cell, str))} ({table.name})": row[-1]
            for table in tables
            if table.header[-1] == "p Bonferroni"
            for row in table.rows
        }

    others, rows = verdicts(everyone), []
    for name, p in verdicts(kept).items():
        one, other = (value is not None and value < 0.05 for value in (p, others.get(name)))
        rows.append((name, p, others.get(name), "yes" if one != other else "no"))
    return ReportTable(
        "exclusions",
        "What depends on the exclusions",
        "Each corrected p as reported, and with every listener who gave an answer.",
        ("test", "p reported", "p with everyone", "changes at 0.05"),
        rows,
    )


def write_report(report: Report, folder: Path, source: Path) -> list[Path]:
    """`source` is where the results came from, and is never written over."""
    from unitsel.listening.analysis.plots import plot  # matplotlib is slow to import

    files: dict[str, bytes] = {}
    sheets: dict[str, list[tuple[Any, ...]]] = {}
    content: list[object] = [html.element("p", line) for line in report.summary.split("\n")]
    if paragraph := methods(report.results, report.listeners):
        content += [html.element("h2", "Methods"), html.element("p", paragraph)]
        files["methods.txt"] = f"{paragraph}\n".encode()
    for number, (measure, tables) in enumerate(report.sections, 1):
        svg = plot(measure)
        files[f"plot-{number}.svg"] = svg
        address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        picture = html.element("img", src=address, alt="Means and 95% intervals, as in the tables")
        content += [html.element("h2", measure.name), picture]
        for table in tables:
            sheet = sheets.setdefault(table.name, [("measure", *table.header)])
            if sheet[0][1:] != tuple(table.header):  # scales may differ in their number of points
                sheet.append(("measure", *table.header))
            sheet += [(measure.name, *row) for row in table.rows]
            content += _section(table, "h3", any(measure.levels))
    listeners = _listeners(report)
    content += _section(listeners, "h2", True)
    sheets["listeners"] = [tuple(listeners.header), *listeners.rows]
    sheets["answers"] = _answers(report.results, report.listeners)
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
    return [folder / name for name in files]


def remove_earlier_reports(folder: Path, kept: Collection[Path]) -> None:
    """A file of an earlier report is known by its name and by how it starts."""
    wanted = {path.resolve() for path in kept}
    for own in (folder, *folder.glob("section-[0-9]*")):
        for pattern, opening in _OPENINGS.items():
            for path in (each for each in own.glob(pattern) if each.resolve() not in wanted):
                with suppress(OSError):
                    with path.open("rb") as file:
                        is_ours = re.match(opening, file.read(4000), re.DOTALL)
                    if is_ours:
                        path.unlink()
        with suppress(OSError):
            own.rmdir()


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
        cells = html.table(table.header, shown_rows(table))
        scrolling = html.element("div", cells, style="overflow-x: auto", tabindex=0)
        return [title, html.element("p", table.method), scrolling]
    is_by_level = table.name in ("means", "levels", "anova-of-means")
    if (is_by_level and not has_levels) or table.name in (
        "exclusions",
        "variances",
        "items",
        "confusions",
    ):
        return []
    return [title, html.element("p", "The data have too few listeners, systems or levels for it.")]


def _listeners(report: Report) -> ReportTable:
    rows = {name: {"row": str(row)} for name, row in report.results.rows.items()}
    about = {
        o.name: report.results.about.get(o.name, {}) | rows.get(o.name, {})
        for o in report.listeners
    }
    facts = list(dict.fromkeys(key for own in about.values() for key in own))
    return ReportTable(
        "listeners",
        "Listeners",
        "A listener who did not finish, or who failed a check or MUSHRA's post-screening, is "
        "excluded, as is a later run of the same id, unless kept by an option. "
        "Other remarks exclude no one. Agreement is Pearson's "
        "r with the other included listeners on the same stimuli.",
        ("listener", "id", *(name.replace("_", " ") for name in Listener._fields[2:]), *facts),
        [(*own, *(about[own.name].get(key, "") for key in facts)) for own in report.listeners],
    )


def _answers(results: Results, listeners: list[Listener]) -> list[tuple[Any, ...]]:
    """Every answer, in columns that can be imported again and give the same report.

    `order` is the place of the system in the tables; it is negative for a pair that was swapped.
    """
    header = ("listener", "role", "item", "text", "level", "system", "system_b", "expected")
    more = ("plays", "seconds", "scale", "time")
    verdicts = {each.name: (each.status, each.remarks) for each in listeners}
    order = {own[::-1]: -place for place, own in enumerate(results.conditions, 1)}
    order |= {own: place for place, own in enumerate(results.conditions, 1)}
    choices = "|".join(re.sub(r"[\\|]", r"\\\g<0>", own) for own in results.choices)

    def given(answer: Answer) -> object:
        """As text, a negative score would be guarded like a formula."""
        is_negative = results.test == "cmos" and answer.given.startswith("-")
        return Decimal(answer.given) if is_negative else answer.given

    rows = [
        (
            *(a.listener, a.role, *a.item, *(*a.systems, "", "")[:2], a.expected, given(a)),
            *(*(getattr(a, name) for name in more), results.test, results.language),
            *(order.get(a.systems), *verdicts[a.listener]),
            *(results.rows.get(a.listener), choices, results.points.get(a.scale)),
        )
        for a in results.answers
    ]
    last = ("test", "language", "order", "listener_status", "listener_remarks", "row", "choices")
    return [(*header, answer_column(results.test), *more, *last, "points"), *rows]
