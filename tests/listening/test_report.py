"""Every answer here is made up."""

import csv
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import run_unitsel
from unitsel.language import Item
from unitsel.listening.analysis.report import make_report, shown_rows
from unitsel.listening.analysis.results import Answer, Results, read_results

SCRIPTED = Path(__file__).with_name("scripted-format-1.sqlite")


@pytest.fixture
def table(tmp_path):
    def table(*lines, encoding="utf-8"):
        path = tmp_path / "ratings.csv"
        path.write_text("\n".join(lines), encoding=encoding)
        return path

    return table


def rows(path, name, **options):
    sections = make_report(read_results(path), **options).sections
    return [row for _, tables in sections for t in tables if t.name == name for row in t.rows]


def test_a_file_of_format_1_opens_alone_and_its_export_comes_back(tmp_path):
    path = shutil.copy(SCRIPTED, tmp_path / "results.sqlite")
    assert "Listeners included: 3 of 4" in run_unitsel("listen", "report", path).out
    folder = tmp_path / "results-report"
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "scripted listeners" in page
    assert "failed an attention check" in page
    assert [row[:4] for row in rows(path, "systems")] == [("low", 3, 6, 2), ("high", 3, 6, 4)]
    assert rows(path, "means") == [("1", 2, 4, 3), ("2", 2, 4, 3), ("(all)", 2, 4, 3)]
    assert sorted(rows(folder / "answers.csv", "systems")) == sorted(rows(path, "systems"))
    assert rows(path, "systems", keep_all=True, exclude=["script 1"])[0][:4] == ("low", 3, 6, 3)
    again = run_unitsel("listen", "report", folder / "answers.csv", "-o", folder)
    again.assert_one_line("would replace")
    run_unitsel("listen", "report", path, "--exclude", "L9").assert_one_line("no listener 'L9'")


def test_names_stay_text(table, tmp_path):
    names = ["=1+1", "<script>x</script>", r"$\bad$"]
    path = table("listener,system,score", *(f"@a,{name},3" for name in names))
    assert run_unitsel("listen", "report", path, "-o", tmp_path / "out").status == 0
    assert "<script>" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for sheet in (tmp_path / "out").glob("*.csv"):
        lines = sheet.read_text(encoding="utf-8-sig").splitlines()
        assert not [c for row in csv.reader(lines) for c in row if c.startswith(("=", "@"))]
    assert [row[0] for row in rows(tmp_path / "out" / "answers.csv", "systems")] == names


def test_the_listener_is_the_unit(table):
    lines = ["Żak;a;4,5"] * 9 + ["Żak;b;3", "Jaś;b;1", "Jaś;a;1,5", "Ola;b;5"]
    path = table("Subject;System;Rating", *lines, encoding="cp1250")
    assert rows(path, "systems")[0][:4] == ("a", 2, 10, 3)
    assert rows(path, "pairs") == [("a", "b", 2, 1, 0, 0.5, 0.5)]
    assert rows(path, "anova")[0][:5] == pytest.approx(("system", 2, 1, 1, 4))


def test_a_level_may_be_written_as_a_decimal(table):
    path = table("listener,system,level,score", "1,a,2,3", "2,a,2.0,5")
    assert rows(path, "means") == [("2", 4, 4), ("(all)", 4, 4)]


def test_preference_follows_the_system_and_not_the_side(table):
    lines = [f"{i},new,old,A" for i in range(5)] + [f"{i},old,new,new" for i in range(4)]
    path = table("listener,system_a,system_b,choice", *lines, "4,old,new,a")
    assert [row[1:5] for row in rows(path, "binomial")] == [
        ("listener", 4, 4, pytest.approx(2 / 16)),
        ("answer", 9, 10, pytest.approx(22 / 1024)),
    ]


def test_abx_is_tested_on_one_side(table):
    path = table(
        "listener,system_a,system_b,x,choice", "1,01,02,a,a", "1,02,01,01,b", "1,01,02,b,a"
    )
    assert rows(path, "binomial")[1][:5] == ("01 vs 02", "answer", 2, 3, 0.5)


def test_the_steps_of_a_continuum_come_in_order(table):
    path = table("listener,system_a,system_b,x,choice", "1,10,8,a,a", "1,3,1,a,a", "1,2,4,a,b")
    assert [row[0] for row in rows(path, "systems")] == ["1 vs 3", "2 vs 4", "8 vs 10"]
    path = table("listener,system_a,system_b,choice", "1,2,1,a")
    assert rows(path, "systems")[0][:4] == ("2 vs 1", 1, 1, 100)


def test_an_interval_that_is_cut_off_keeps_its_decimals(table):
    report = make_report(read_results(table("listener,system,score", "1,a,1", "2,a,5")))
    assert shown_rows(report.sections[0][1][0]) == [
        ["a", "2", "2", "3.00", "1.00", "5.00", "2.83", "3.00"]
    ]


def test_no_correlation_is_no_disagreement(table):
    scores = {"p": (1, 2, 3, 4, 5), "q": (1.1, 2.3, 1.7, 2.3, 1.1)}
    lines = [f"{who},s{i},{x}" for who, own in scores.items() for i, x in enumerate(own)]
    report = make_report(read_results(table("listener,system,score", *lines)))
    assert [(each.agreement, each.remarks) for each in report.listeners] == [(0, "")] * 2


def test_error_rates_are_pooled_within_a_listener(table):
    path = table("listener,system,text,typed", "1,a,Kot je ser.,kod je, ser", "1,a,kosz,kos")
    assert [row[3] for row in rows(path, "systems")] == pytest.approx([100 / 4, 100 / 11])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["listener,system,score", "1,a,3", "1,b,35"], ":3: a score must be"),
        (["listener,system,score", "1,a,3,5"], ":2: more cells"),
        (["listener,system,score", ",a,3"], ":2: listener is empty"),
        (["listener,system_a,system_b,choice", "1,B,A,A"], ":2: 'A' is one side"),
        (["listener,score", "1,3"], "lacks the columns system"),
        (["listener,system,score"], "no answers yet"),
    ],
)
def test_a_bad_table_is_explained(table, lines, message):
    run_unitsel("listen", "report", table(*lines)).assert_one_line(message)


@pytest.mark.filterwarnings("error")
@given(st.lists(st.tuples(*map(st.sampled_from, ("pqr", "xyz", "12", "135"))), min_size=1))
def test_tiny_and_unbalanced_data_give_finite_figures_or_none(ratings):
    answers = [Answer(who, "test", Item(v, "", v), (name,), "", s) for who, name, v, s in ratings]
    [(_, tables)] = make_report(
        Results("", "mos", "pl", [("x",), ("y",), ("z",)], answers)
    ).sections
    for table in tables:
        for row in table.rows:
            for title, cell in zip(table.header, row, strict=True):
                if isinstance(cell, float):
                    assert abs(cell) <= (1 if title.split()[0] == "p" else 1e9)
