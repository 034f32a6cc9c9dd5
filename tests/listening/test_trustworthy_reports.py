"""Who counts, and what an exported table keeps. Every answer here is simulated."""

import random

import numpy as np
import pytest

from benchmarks.tools.mixed_model import simulated
from browser import serving
from listening.simulated import assert_the_export_gives_the_same_report, report, take
from support import run_unitsel
from unitsel.listening.analysis.mixed import fit_mixed
from unitsel.listening.app import create_app
from unitsel.listening.store import Store

ITEMS = [{"id": "s0", "text": "Morze śpi."}, {"id": "s1", "text": "Lód pęka?"}]
ANCHOR = "low-pass 7000"


def test_choices_with_punctuation_are_scored_also_in_earlier_results(prepared):
    folder = prepared(
        "identification", items=ITEMS, choices=["Morze śpi.", "Lód pęka?", "Lód pęka."]
    )
    take(folder, lambda _, text: text.replace("?", "."))
    with Store(folder).transaction(write=True) as database:
        database.execute("UPDATE trials SET expected = ''")
    said = report(folder)
    assert "Correct, %" in said and " 100.00" in said and " 0.00" in said
    assert_the_export_gives_the_same_report(folder)


def test_an_item_without_a_right_choice_is_named_and_the_rest_is_scored(write):
    path = write("identification", items=ITEMS, choices=["morze śpi", "kot"])
    assert "no choice is the text of s1" in run_unitsel("listen", "prepare", path).err
    take(path.with_suffix(""), lambda *_: "morze śpi")
    assert "Correct, %" in report(path.with_suffix(""))


def test_a_dropout_has_no_say_in_the_screening_of_the_anchor(prepared):
    folder = prepared("mushra", items=ITEMS, reference="lowvoice")

    def rating(anchor):
        scores = {"lowvoice": 100, "highvoice": 65, ANCHOR: anchor}
        return lambda systems, _: " ".join(str(scores.get(name, 20)) for name in systems)

    for anchor in (40, 40, 40, 95):
        take(folder, rating(anchor))
    assert "Left out L004: rated the 7 kHz anchor" in report(folder)
    take(folder, rating(95), trials=1)
    take(folder, rating(95))
    assert "Left out L004: rated the 7 kHz anchor" in report(folder, "--exclude", "L006")
    take(folder, rating(40))
    assert_the_export_gives_the_same_report(folder)


@pytest.mark.parametrize(("test", "answers"), [("mos", "12345"), ("cmos", "0123"), ("ab", "ab")])
def test_an_exported_table_leaves_out_whom_the_report_did(prepared, test, answers):
    folder, generator = prepared(test, seed=3), random.Random(0)
    for trials in (1, None, None, None, 2):
        take(folder, lambda *_: generator.choice(answers), trials)
    assert_the_export_gives_the_same_report(folder)
    assert "included: 5 of 5" in report(folder / "report" / "answers.csv", "--keep-unfinished")


def test_only_the_first_run_of_an_id_counts(prepared):
    folder = prepared()
    for score in "15":
        take(folder, lambda *_, score=score: score, label="p1")
    said = report(folder)
    assert "Left out L002: a later run of the same id" in said and "1.00" in said
    assert "included: 2 of 2" in report(folder, "--keep-repeats")


def test_an_unfinished_run_resumes_in_another_browser(prepared, listener_at):
    folder = prepared()
    take(folder, lambda *_: "3", trials=2, label="p1")
    with serving(create_app(Store(folder))) as url:
        state = listener_at(url).call("start", consent=True, page="en", label="p1").json()
    assert (state["listener"], state["trial"]["position"]) == ("L001", 2)


def test_the_report_words_one_of_a_kind_and_names_an_empty_section(prepared):
    folder = prepared("cmos", items=ITEMS[:1], checks=1, practice=1, sections=[{}, {"test": "mos"}])
    take(folder, lambda *_: "2", trials=3)
    assert "Section 2 has no answers yet." in report(folder, "--keep-all")
    page = (folder / "report" / "section-1" / "report.html").read_text("utf-8")
    for words in ("1 item.", "1 practice trial ", "1 check ", "Of 1 listener ", "1 was kept"):
        assert words in page
    assert "above 0, the first system is the better" in page and "Section 2 has no" in page


def test_the_mixed_model_reaches_the_optimum_where_one_optimiser_stops_short():
    fit = fit_mixed(simulated([0, 0, 0.5], 12, 12, np.random.default_rng(9)), "012")
    assert fit.deviations["residual"] == pytest.approx(0.667, abs=0.002)  # L-BFGS gives 0.660
