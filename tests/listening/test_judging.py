"""Who counts, and what the models find. Every answer here is simulated."""

import json
import shutil
from collections import Counter

import numpy as np
import pytest
import soundfile

from benchmarks.tools.mixed_model import DEVIATIONS, simulated
from support import run_unitsel, vowel
from unitsel.language import Item
from unitsel.listening.analysis.mixed import fit_mixed
from unitsel.listening.analysis.power import listeners_needed, power
from unitsel.listening.analysis.report import make_report
from unitsel.listening.analysis.results import read_results
from unitsel.listening.design import Design, whole_schedule
from unitsel.listening.preparation.experiment import read_experiment
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store


def take(folder, choose, trials=None, seconds=3.0):
    """One listener answers by `choose(systems, expected)`."""
    store = Store(folder)
    with store.transaction() as database:
        number = database.execute("SELECT count(*) FROM listeners").fetchone()[0] + 1
    sessions, token = Sessions(store), f"{number:032x}"
    sessions.enrol(token, "", "pl")
    with store.transaction(write=True) as database:
        query = "SELECT position, systems, expected FROM trials WHERE listener = ?"
        for position, systems, expected in database.execute(query, (number,)).fetchall()[:trials]:
            database.execute(
                "UPDATE trials SET answer = ?, seconds = ?, answered = 1 "
                "WHERE listener = ? AND position = ?",
                (choose(json.loads(systems), expected), seconds, number, position),
            )


def tables(folder):
    return {table.name: table.rows for table in make_report(read_results(folder)).sections[0][1]}


def test_the_mixed_model_recovers_planted_effects():
    fit = fit_mixed(simulated([0, 0, 0.6], 30, 30, np.random.default_rng(1)), "012")
    (*_, (null, _, _, _, p)), (*_, (_, _, low, high, found)), _ = fit.differences()
    assert abs(null) < 0.25
    assert p > 0.05 > found
    assert low < -0.6 < high
    assert fit.deviations == pytest.approx(DEVIATIONS, abs=0.15)


def test_more_listeners_cannot_make_up_for_few_items():
    def design(items):
        return Design("mos", "latin", 0, [["0"], ["1"]], [Item("", "")] * items, 1, [], 0)

    needed = listeners_needed(design(30), DEVIATIONS, 0.4, 0.8)
    chances = [power(design(30), DEVIATIONS, 0.4, count) for count in (needed - 2, needed)]
    assert chances[0] < 0.8 <= chances[1]
    assert listeners_needed(design(4), DEVIATIONS, 0.4, 0.8) is None


def test_an_unfinished_listener_is_left_out_and_what_that_changes_is_said(prepared):
    folder = prepared(repeats=2)
    for _ in range(6):
        take(folder, lambda systems, _: "2" if systems == ["lowvoice"] else "3")
    take(folder, lambda systems, _: "5" if systems == ["lowvoice"] else "1", trials=7, seconds=0.1)
    said = run_unitsel("listen", "report", folder).out
    assert "Left out L007: unfinished; answers too quickly" in said
    assert "everyone included: lowvoice / highvoice (pairs)" in said
    assert "6 were kept; unfinished: 1" in (folder / "report" / "methods.txt").read_text("utf-8")
    assert "included: 7 of 7" in run_unitsel("listen", "report", folder, "--keep-unfinished").out
    assert "power" in run_unitsel("listen", "power", f"{folder}.yaml", "--difference", 1).out


def test_mushra_screens_by_the_hidden_reference_and_the_anchor(prepared):
    folder = prepared("mushra", reference="lowvoice")
    usual = {"lowvoice": 100, "highvoice": 60, "low-pass 3500": 20, "low-pass 7000": 50}
    odd = [{"lowvoice": 70, "highvoice": 100}, {"low-pass 7000": 95}]
    for scores in [usual] * 3 + [usual | own for own in odd]:
        take(folder, lambda systems, _, own=scores: " ".join(str(own[name]) for name in systems))
    said = run_unitsel("listen", "report", folder).out
    assert "L004: rated the hidden reference under 90" in said
    assert "L005: rated the 7 kHz anchor over 90" in said
    assert {row[0] for row in tables(folder / "report" / "answers.csv")["systems"]} == set(usual)
    assert {row[0]: row[3] for row in tables(folder)["systems"]} == usual


def test_cmos_follows_the_system_and_not_the_side(prepared):
    folder = prepared("cmos")
    take(folder, lambda systems, _: "2" if systems[1] == "lowvoice" else "-2")
    assert tables(folder)["systems"][0][:4] == ("lowvoice vs highvoice", 1, 4, 2)


def test_a_continuum_gives_its_boundary(prepared, tmp_path):
    (tmp_path / "steps").mkdir()
    for step in range(1, 7):
        soundfile.write(tmp_path / "steps" / f"{step}.wav", vowel(100 + step, 0.1), 16000)
    folder = prepared(
        "identification", systems=None, items=None, continuum="steps", choices=["tak", "tak?"]
    )
    for boundary in (3, 4, 5):
        take(folder, lambda systems, _, last=boundary: "tak" + "?" * (int(systems[0]) > last))
    boundaries = [row[1] for row in tables(folder)["curve"]]
    assert boundaries == pytest.approx([4.5, 3.5, 4.5, 5.5], abs=0.1)
    assert run_unitsel("listen", "report", folder).status == 0


def test_twins_are_named_and_the_most_different_items_can_be_chosen(write, tmp_path):
    for name in ("s0.wav", "s2.wav"):
        shutil.copy(tmp_path / "lowvoice" / name, tmp_path / "highvoice")
    said = run_unitsel("listen", "prepare", write("abx")).err
    assert "the same samples for 2 of 4 items (s0, s2)" in said
    assert "same" not in run_unitsel("listen", "prepare", write("abx", most_different=2)).err
    assert [item.id for item in Store(tmp_path / "trial").plan()[0].items] == ["s1", "s3"]


@pytest.mark.parametrize("test", ["mos", "ab"])
def test_practice_plays_every_system(write, test):
    systems = {name: {"folder": "lowvoice"} for name in "abcde"}
    [experiment] = read_experiment(write(test, systems=systems, practice=None))
    assert {name for _, own in experiment.design.practice for name in own} == set(systems)


def test_every_section_is_balanced(prepared):
    three = {
        name: {"folder": "lowvoice", "snr": snr} for name, snr in zip("abc", (0, 5, 9), strict=True)
    }
    sections = Store(prepared(sections=[{}, {"systems": three}])).sections()
    heard = Counter(
        (number, trial.item, trial.systems)
        for group in range(6)
        for number, trial in whole_schedule(sections, group, 0)
        if trial.role == "test"
    )
    assert {(number, count) for (number, *_), count in heard.items()} == {(0, 3), (1, 2)}
