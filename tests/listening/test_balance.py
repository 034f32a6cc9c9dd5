"""A report shows no difference that the design made. Every answer here is simulated."""

import csv
import random
from dataclasses import replace

import pytest

from listening.simulated import report, take
from unitsel.language import Item
from unitsel.listening.analysis.measures import measures
from unitsel.listening.analysis.results import Answer, Results, read_results
from unitsel.listening.analysis.tables import analyse
from unitsel.listening.design import Design, assignment
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store

ITEMS = [{"id": "s0", "text": "Morze śpi."}, {"id": "s1", "text": "Lód pęka."}]


def by_item(systems, text):
    return "3" if "Morze" in text else "4"


def column(folder, file, name):
    with (folder / file).open(encoding="utf-8-sig") as table:
        return [row[name] for row in csv.DictReader(table)]


def test_the_row_of_a_listener_who_left_is_given_out_again(prepared):
    folder = prepared(items=ITEMS)
    for trials in (None, 0, None):
        take(folder, by_item, trials)
    assert "each row of the Latin square: 1, 1." in report(folder)
    assert column(folder / "report", "systems.csv", "mean") == ["3.5", "3.5"]


def test_one_who_failed_a_check_or_is_excluded_holds_no_row(prepared):
    folder = prepared(items=ITEMS, checks=1)
    take(folder, lambda *_: "1")
    Sessions(Store(folder)).enrol("a" * 32, "me", "pl")
    Sessions(Store(folder), ["me"]).enrol("b" * 32, "", "pl")
    Sessions(Store(folder), ["me"]).enrol("c" * 32, "", "pl")
    assert list(read_results(folder).rows.values()) == [1, 1, 1, 2]


def test_uneven_rows_are_weighted_and_an_empty_row_gives_no_mean(prepared):
    folder = prepared(items=ITEMS)
    for _ in range(4):
        take(folder, by_item)
    for source in (folder, folder / "a" / "answers.csv"):
        said = report(
            source, "--exclude", "L002", "-o", folder / ("a" if source == folder else "b")
        )
        assert "square: 2, 1." in said and "rows are uneven" in said
    assert column(folder / "b", "systems.csv", "mean") == ["3.5", "3.5"]
    assert column(folder / "b", "pairs.csv", "difference") == ["0.0"]
    assert "no mean or test" in report(folder, "--exclude", "L002", "--exclude", "L004")
    assert column(folder / "report", "systems.csv", "mean") == ["", ""]


def test_a_square_is_found_in_imported_answers(tmp_path):
    rows = [f"{who},{a},x,3\n{who},{b},y,4\n" for who, a, b in ("pAB", "qAB", "rBA")]
    (tmp_path / "a.csv").write_text("listener,system,item,score\n" + "".join(rows))
    assert "square: 2, 1." in report(tmp_path / "a.csv")
    assert column(tmp_path / "a-report", "systems.csv", "mean") == ["3.5", "3.5"]


def simulated(seed, noise):
    """Items and listeners differ, systems do not, and any number finish each row."""
    draw = random.Random(seed)
    systems = list("abcd"[: draw.randint(2, 4)])
    items = [Item(str(number), "") for number in range(len(systems) * draw.randint(1, 3))]
    design = Design("mos", "latin", seed, [[own] for own in systems], items, 1, [], 0)
    worth, answers, rows = {item: draw.uniform(2, 4) for item in items}, [], {}
    for row in range(len(systems)):
        for number in range(draw.choice([0, 1, 3, 8, 14]) + (2 if row == 0 else 0)):
            rows[name := f"{row}.{number}"], bias = row + 1, draw.gauss(0, noise)
            for item, own in assignment(design, row):
                score = worth[item] + bias + draw.gauss(0, noise)
                answers.append(Answer(name, "test", item, tuple(own), "", str(score)))
    [measure] = measures(Results("", "mos", "pl", [(own,) for own in systems], answers, rows=rows))
    return replace(measure, limits=(-9, 9))


def test_with_any_drop_outs_systems_that_are_rated_alike_get_one_mean():
    for seed in range(60):
        measure = simulated(seed, 0)
        found = [measure.estimate(own).mean for own in measure.conditions]
        assert found == [None] * len(found) or found == pytest.approx([found[0]] * len(found))


def test_with_any_drop_outs_no_difference_is_reported_beyond_chance():
    false_alarms = {"anova": 0, "pairs": 0}
    for seed in range(150):
        for table in analyse("mos", simulated(seed, 0.3)):
            if table.name in false_alarms:
                false_alarms[table.name] += any((row[-1] or 1) < 0.05 for row in table.rows)
    assert max(false_alarms.values()) <= 0.05 * 150
