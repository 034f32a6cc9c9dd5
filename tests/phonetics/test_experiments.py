"""What each paper's experiment needs."""

import csv
import shutil

import numpy as np
import pytest
import soundfile

import unitsel
from support import copy_recordings, median_f0, run_synthesize, run_unitsel
from unitsel.tables.cells import format_table


@pytest.fixture(scope="module")
def diphones(built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cut") / "diphones"
    assert run_unitsel("diphones", built, "-o", folder).status == 0
    return folder


@pytest.fixture
def few(tmp_path):
    return copy_recordings(tmp_path / "few", slice(100, 102))


@pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")
def test_diphones_speak_a_pho_file_with_its_durations_and_pitch(diphones):
    speech = unitsel.Voice.load(diphones).synthesize_pho("_ 100\nm 100 0 150\na 300 100 150\n_ 100")
    vowel = speech.words[0].syllables[0].phones[1]
    assert (vowel.start, vowel.end) == pytest.approx((0.2, 0.5), abs=0.012)
    assert median_f0(speech.samples, speech.sample_rate) == pytest.approx(150, rel=0.03)


def test_diphones_speak_text_and_name_what_they_lack(diphones, tmp_path):
    result = run_synthesize("Mama ma dżdżownicę.", "--voice", diphones, "-o", tmp_path / "a.wav")
    assert result.status == 0 and result.err.count("\n") == 1 and "d^Z d^Z" in result.err
    samples, rate = soundfile.read(tmp_path / "a.wav")
    assert rate == 16000 and 1 < len(samples) / rate < 2.5 and samples.std() > 0.02


def test_a_schwa_is_read_back_though_a_spreadsheet_would_run_it(diphones, tmp_path):
    folder = shutil.copytree(diphones, tmp_path / "d")
    with (folder / "diphones.csv").open("a") as table:
        table.write(format_table([["d000001.wav", "p", "@", 800, 1000, 900]]))
    assert ("p", "@") in unitsel.Voice.load(folder)._engine.renderer._database.diphones


def test_a_damaged_database_is_named(diphones, tmp_path):
    folder = shutil.copytree(diphones, tmp_path / "d")
    with (folder / "diphones.csv").open("a") as table:
        table.write("../a.wav,a,a,1,3,2\n")
    run_synthesize("a", "--voice", folder, "-o", tmp_path / "a.wav").assert_one_line(
        "diphones.csv:"
    )


@pytest.mark.parametrize(("points", "places"), [(1, {"50"}), (2, {"33", "66"})])
def test_a_corpus_is_copied_into_a_system(few, diphones, tmp_path, points, places):
    with (few / "metadata.csv").open("a") as table:
        table.write("lost|Kot.\n")
    options = "--points", points, "--voice", diphones, "--transfer", "ratio"
    result = run_unitsel("copy", few, "-o", tmp_path / "copy", *options)
    assert "2 copies" in result.out and "left out lost" in result.err
    for original in few.glob("wavs/*"):
        copy = tmp_path / "copy" / original.name
        assert soundfile.info(copy).duration == pytest.approx(
            soundfile.info(original).duration, abs=0.02
        )
        lines = copy.with_suffix(".pho").read_text().splitlines()
        assert {place for line in lines for place in line.split()[2::2]} == places
    systems = "systems: {original: {folder: few/wavs}, copy: {folder: copy}}"
    (tmp_path / "e.yaml").write_text(f"test: mos\npractice: 0\nitems: copy/metadata.csv\n{systems}")
    assert "4 stimuli" in run_unitsel("listen", "prepare", tmp_path / "e.yaml").out


def test_a_last_phone_with_no_end_is_named(tmp_path):
    (tmp_path / "a.blf").write_text("0 #m\n1600 a\n")
    assert (
        "a.blf:2: the last phone"
        in run_unitsel("convert", tmp_path / "a.blf", tmp_path / "a.pho").err
    )


def test_an_inventory_converges_and_rebuilds_what_it_has_not_seen(few, tmp_path):
    def distortions(classes):
        inventory, rebuilt = tmp_path / f"i{classes}", tmp_path / f"r{classes}"
        run_unitsel(
            "inventory",
            "starter",
            "-o",
            inventory,
            "--minutes",
            0.3,
            "--classes",
            classes,
            "--plot",
        )
        assert (
            "2 recordings" in run_unitsel("inventory", few, "--using", inventory, "-o", rebuilt).out
        )
        assert all(
            len(list(rebuilt.glob(f"{own}/*.wav"))) == 2
            for own in ("original", "reduced", "classified")
        )
        assert {p.name for p in rebuilt.glob("reduced/*")} == {p.name for p in few.glob("wavs/*")}
        return np.loadtxt(
            rebuilt / "distortion.csv", delimiter=",", skiprows=1, usecols=(1, 2)
        ).mean(axis=0)

    (reduced, coarse), (_, fine) = distortions(4), distortions(80)
    assert reduced < fine < coarse
    with (tmp_path / "i80" / "convergence.csv").open() as table:
        rows = list(csv.reader(table))
    for curve in ("dispersion in total", "80 classes"):
        values = [float(y) for name, _, y in rows if name == curve]
        assert values == sorted(values, reverse=True) and values[0] > values[-1]
    assert (tmp_path / "i80" / "convergence.svg").exists()
    run_unitsel("inventory", few, "--using", few, "-o", tmp_path / "x").assert_one_line(
        "is no inventory"
    )
