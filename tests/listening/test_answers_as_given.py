"""Answers are stored, exported and read back as they were given. All here are simulated."""

import csv
import itertools

import pytest
from filelock import FileLock

from listening.simulated import assert_the_export_gives_the_same_report, report, take
from support import run_unitsel
from unitsel.language import load_front_end
from unitsel.listening.analysis.scoring import Scorer
from unitsel.listening.answers import checked_answer
from unitsel.listening.store import Store

CARRIERS = [{"id": "s0", "text": "To jest kot."}, {"id": "s1", "text": "To jest koc."}]
THREE = {
    name: {"folder": own}
    for name, own in zip("abc", ("lowvoice", "highvoice", "lowvoice"), strict=True)
}
STEPS = {"continuum": "lowvoice", "systems": None, "items": None}


def rows_of(path):
    with path.open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


@pytest.mark.parametrize(
    ("test", "keys", "answers"),
    [
        ("mos", {"scale": "tenths"}, ["3.7", "1.0", "5.0"]),
        ("mos", {"labels": list("abcdefg")}, ["1", "2", "4"]),
        ("similarity", {"reference": "lowvoice"}, ["1", "2", "5"]),
        ("dmos", {"reference": "lowvoice"}, ["1", "2", "5"]),
        ("ab", {"no_preference": True}, ["a", "b", "n"]),
        ("abx", {}, ["a", "b", "b"]),
        ("cmos", {}, ["-3", "0", "2"]),
        ("mushra", {"reference": "lowvoice", "anchors": 3500}, ["100 95 91", "99 93 100"]),
        ("intelligibility", {}, ["na", "morze śpi", "", "-kot"]),
        (
            "identification",
            {"choices": ["na", "a|b", "ma"], **STEPS},
            ["ma", "na", "a|b", "na", "ma"],
        ),
        ("identification", {"choices": ["na", "ma"], **STEPS}, ["ma", "ma", "na"]),
    ],
)
def test_every_kind_of_test_reads_back_its_own_export(prepared, test, keys, answers):
    folder, given = prepared(test, **keys), itertools.cycle(answers)
    for _ in range(2):
        take(folder, lambda *_: next(given))
    assert_the_export_gives_the_same_report(folder)
    if test == "cmos":
        assert {row["score"] for row in rows_of(folder / "report" / "answers.csv")} == set(answers)


def test_imported_cmos_scores_keep_their_sign(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "listener,system,system_b,score,test\np,old,new,2,cmos\n"
    )
    assert "system_b being the better" in report(path)
    [row] = rows_of(tmp_path / "a-report" / "systems.csv")
    assert (row["pair"], row["mean"]) == ("new vs old", "2.0")


def test_a_questionnaire_goes_with_tenths_and_overwrites_no_column(prepared):
    asked = {name: {"question": "?", "labels": ["no", "yes"]} for name in ("started", "status")}
    folder = prepared(scale="tenths", questionnaire=asked, design="full")
    settings = Store(folder).sections()[0].settings
    stored = checked_answer(settings, "questionnaire", "2 1", 0, [])
    take(folder, lambda systems, _: "3.5" if systems else stored)
    report(folder)
    [row] = rows_of(folder / "report" / "listeners.csv")
    assert (row["status"], row["started (answer)"], row["status (answer)"]) == (
        "included",
        "yes",
        "no",
    )
    assert row["started"].endswith("Z")


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("w ogóle", "wogóle"),
        ("w ogóle nie", "wogule nie"),
        ("z domu", "zdomu"),
        ("zrobić", "z robić"),
        ("nie wiem co", "niewiemco"),
    ],
)
def test_a_misplaced_space_costs_nothing(text, typed):
    errors = Scorer(load_front_end()).errors(text, typed)
    assert errors.word_edits == errors.phone_edits == 0


def test_confusions_and_syllable_structures_are_counted(prepared):
    folder = prepared(
        "intelligibility", items=[{"id": "s0", "text": "kot"}, {"id": "s1", "text": "smok"}]
    )
    for _ in range(2):
        take(
            folder,
            lambda systems, text: {
                "kot": "kod",
                "smok": "sok" if "lowvoice" in systems else "smak",
            }[text],
        )
    report(folder)
    found = [
        list(row.values())[1:]
        for name in ("confusions", "structures")
        for row in rows_of(folder / "report" / f"{name}.csv")
    ]
    assert found[:2] == [
        ["highvoice", "o", "a", "1", "50.0"],
        ["lowvoice", "m", "(none)", "1", "100.0"],
    ]
    assert found[2:4] == [["highvoice", "CCVC", "1", "0.0"], ["highvoice", "CVC", "1", "100.0"]]


def test_excluded_listeners_have_no_part_in_agreement(prepared):
    folder = prepared(design="full")
    for good, bad in ["51"] * 2 + ["15"] * 3:
        take(folder, lambda systems, _, pair=(good, bad): pair["lowvoice" in systems])
    report(folder, *(f"--exclude=L00{number}" for number in (3, 4, 5)))
    assert [row["agreement"] for row in rows_of(folder / "report" / "listeners.csv")] == [
        "1.0"
    ] * 2 + ["-1.0"] * 3


def test_an_earlier_reports_files_go_and_the_researchers_stay(prepared):
    take(folder := prepared("ab"), lambda *_: "a")
    report(folder, "-o", out := folder / "out")
    (out / "curve.csv").write_text("mine")
    (table := out / "ratings.csv").write_text("listener,system,score\np,a,3\n")
    report(table, "-o", out)
    assert not {"binomial.csv", "methods.txt"} & {path.name for path in out.iterdir()}
    assert (out / "curve.csv").read_text() == "mine" and table.exists()


def test_a_panels_listener_who_has_finished_gets_the_code_again(prepared):
    take(folder := prepared(completion="C0DE"), lambda *_: "3", label="p1")
    state = take(folder, None, 0, label="p1")
    assert (state["listener"], state["trial"], state["completion"]) == ("L001", None, "C0DE")


def test_a_choice_in_a_carrier_sentence_is_scored_with_no_curve(prepared):
    folder = prepared("identification", items=CARRIERS, choices=["kot", "koc"], systems=THREE)
    take(folder, lambda *_: "kot")
    report(folder)
    assert {
        (row["measure"], row["mean"]) for row in rows_of(folder / "report" / "systems.csv")
    } == {("Correct, %", "50.0")}


def test_answers_that_cannot_be_scored_are_announced_and_get_no_curve(write):
    path = write("identification", items=CARRIERS, choices=["kot", "pies"], systems=THREE)
    assert "no answer is scored" in run_unitsel("listen", "prepare", path).err
    take(folder := path.with_suffix(""), lambda systems, _: "kot" if "a" in systems else "pies")
    report(folder)
    assert not (folder / "report" / "curve.csv").exists()


def test_a_picture_that_is_no_image_is_refused(write, tmp_path):
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\nkot")
    path = write("identification", choices=["kot", "koc"], pictures={"kot": "a.png"})
    run_unitsel("listen", "prepare", path).assert_one_line("a.png is not a PNG")


def test_a_second_run_deletes_no_stimulus_of_one_that_is_saving(prepared, write):
    before = set((folder := prepared()).glob("audio/*"))
    with FileLock(folder / ".lock"):
        run_unitsel("listen", "prepare", write(loudness=-30)).assert_one_line("another command")
    assert set(folder.glob("audio/*")) == before


def test_the_methods_name_where_mushra_differs_from_its_standard(prepared):
    take(folder := prepared("mushra", reference="lowvoice", anchors=3500), lambda *_: "100 100 100")
    report(folder)
    assert "Unlike in BS.1534-3" in (folder / "report" / "methods.txt").read_text("utf-8")


def test_setup_makes_what_is_missing_and_only_that(write, tmp_path):
    making = ["unitsel", "listen", "materials", "monosyllables", "--count", 2, "-o", "{output}"]
    path = write(
        setup={"made/a.tsv": making, "lowvoice": ["no-such-program"]},
        items="made/a.tsv",
        systems={"f": {"voice": "formant"}},
    )
    assert "2 stimuli" in run_unitsel("listen", "prepare", path).out
    path = write(setup={"made/b.tsv": [*making, "--count", 0]})
    run_unitsel("listen", "prepare", path).assert_one_line("setup.made/b.tsv", "exited with 2")
    assert [own.name for own in (tmp_path / "made").iterdir()] == ["a.tsv"]
