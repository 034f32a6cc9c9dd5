"""Files that a teacher has approved stay as they are."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

import unitsel
from support import run_elsewhere, run_unitsel

ROWS = "a|Kot śpi.\nb|Mam 3 lata.\nc|Leigh idzie.\n"


@pytest.fixture
def bank(tmp_path):
    def run(*options, rows=ROWS):
        (tmp_path / "table.csv").write_text(rows, "utf-8")
        return run_unitsel(
            "batch", tmp_path / "table.csv", "-o", run.folder, "-q", "--jobs", 1, *options
        )

    run.folder = tmp_path / "out"
    run.files = lambda: {path.name: path.read_bytes() for path in run.folder.glob("?.*")}
    return run


def test_a_new_lexicon_line_speaks_only_its_row(bank, tmp_path):
    bank()
    before = bank.files()
    (lexicon := tmp_path / "lexicon.txt").write_text("Leigh = lu\n")
    listed = bank("--lexicon", lexicon, "--dry-run").out
    assert listed.startswith("c: its phones changed\n") and "1 would be spoken, 2 already" in listed
    assert bank.files() == before
    assert "1 spoken, 2 already" in bank("--lexicon", lexicon).out
    assert [name for name, own in bank.files().items() if own != before[name]] == ["c.wav"]


def test_a_new_release_speaks_only_the_rows_that_it_says_otherwise(bank, monkeypatch):
    bank()
    monkeypatch.setattr("unitsel.batch.speaking.release", lambda: "next")
    assert "0 spoken, 3 already" in bank().out
    monkeypatch.setattr("unitsel.batch.speaking.release", lambda: "one that reads 3 otherwise")
    real = unitsel.batch.speaking.plan
    monkeypatch.setattr(
        "unitsel.batch.speaking.plan", lambda text, *rest: real(text.replace("3", "troje"), *rest)
    )
    assert "1 again, where its phones changed" in bank().out


def test_a_change_of_morphology_is_noticed(bank, monkeypatch):
    pytest.importorskip("morfeusz2")
    rows = "a|Kot śpi.\nb|Mam 2 sieci, 2 brwi, 2 kadzie, 2 płocie, 2 łosie i 2 klacze.\n"
    bank(rows=rows)
    monkeypatch.setenv("UNITSEL_MORPHOLOGY", "builtin")
    listed = run_elsewhere(
        "batch", bank.folder.parent / "table.csv", "-o", bank.folder, "--dry-run"
    )
    assert "its phones changed" in listed and "a: " not in listed


def test_a_forgotten_voice_changes_nothing(bank):
    bank("--voice", "alto")
    before = bank.files()
    bank().assert_one_line("was spoken by alto")
    assert bank("--dry-run").out.count("its voice changed") == 3
    assert "0 spoken" in bank("--keep").out and bank.files() == before
    assert "3 spoken" in bank("--voice", "starter").out


def test_a_file_that_the_batch_did_not_write_is_never_replaced_silently(bank):
    bank.folder.mkdir()
    (bank.folder / "a.wav").write_bytes(b"a teacher's own")
    bank().assert_one_line("table.csv:1: a.wav was not written by this batch")
    (bank.folder / "b.wav").write_bytes(b"corrected")
    assert bank("--keep").status == 0
    bank("--rate", 0.9).assert_one_line("b.wav was changed by hand")
    assert [bank.files()[name] for name in ("a.wav", "b.wav")] == [b"a teacher's own", b"corrected"]
    assert "2 spoken, 1 already" in bank("--rate", 0.9, "--force").out


def test_a_column_named_after_an_option_applies_to_its_row(bank, voice):
    rows = "id;text;rate;voice;mode;uwagi\na;Kot.;0,8;;;x\nb;Kot.;;alto;letters;\n"
    assert "'uwagi'" in bank(rows=rows).err
    wanted = (
        voice.synthesize("Kot.", rate=0.8),
        unitsel.Voice.load("alto").synthesize("Kot.", mode="letters"),
    )
    for name, speech in zip("ab", wanted, strict=True):
        assert np.allclose(
            soundfile.read(bank.folder / f"{name}.wav")[0], speech.samples, atol=1e-4
        )
    bank(rows="id;text;rate\na;Kot.;9\n").assert_one_line("table.csv:2", "rate")


def test_the_rows_are_listed_and_can_be_heard(bank):
    bank(rows="a #1|=Kot <b>śpi</b>.\n")
    with (bank.folder / "index.csv").open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert (row["text"], row["file"]) == ("'=Kot <b>śpi</b>.", "a #1.wav")
    assert float(row["seconds"]) == pytest.approx(
        soundfile.info(bank.folder / row["file"]).duration, abs=0.01
    )
    page = (bank.folder / "index.html").read_text("utf-8")
    assert 'src="a%20%231.wav"' in page and "<b>" not in page


@pytest.mark.parametrize("kind", ["wav", "flac", "ogg", "opus", "mp3"])
def test_the_same_input_gives_the_same_bytes(bank, kind):
    bank("--format", kind)
    before = bank.files()
    shutil.rmtree(bank.folder)
    bank("--format", kind)
    assert bank.files() == before and len(before) == 3


@pytest.mark.parametrize("name", ["nul", "CON", "aux.1"])
def test_a_name_that_windows_reserves_is_refused(bank, name):
    bank(rows=f"{name}|Kot.\n").assert_one_line("cannot be a file name")


def test_a_bank_of_release_0_2_0_stays_as_it_is(bank):
    shutil.copytree(Path(__file__).with_name("bank-0.2.0") / "sounds", bank.folder)
    before, options = bank.files(), ("--voice", "formant", "--format", "mp3", "--rate", 1.2)
    assert "0 spoken, 2 already" in bank(*options, rows="a|Kot.\nb|Pies.\n").out
    assert bank.files() == before
    assert "1 spoken, 1 already" in bank(*options, rows="a|Kot.\nb|Psy.\n").out


def test_the_index_says_where_a_kept_sound_is_not_of_its_text(bank):
    bank()
    bank("--keep", rows=ROWS.replace("śpi", "pije"))
    with (bank.folder / "index.csv").open(encoding="utf-8-sig") as file:
        assert [row["note"][:11] for row in csv.DictReader(file)] == ["out of date", "", ""]


def test_marks_stay_the_batchs_own_in_another_format_of_sound(bank):
    bank("--marks", "json")
    assert "3 spoken" in bank("--marks", "json", "--format", "ogg", "--rate", 0.9).out
