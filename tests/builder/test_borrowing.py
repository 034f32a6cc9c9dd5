"""The speaker is some of alto's recordings, and the donor a small voice cut from the starter."""

import json
import shutil
import zipfile

import numpy as np
import pytest

import unitsel
from support import copy_recordings, median_f0, run_synthesize, run_unitsel, samples_of, starter
from unitsel.builder.borrowing.donors import find_donors, measure_shift
from unitsel.builder.borrowing.envelopes import BANDS, POINTS, filtered, measure_envelopes
from unitsel.builder.borrowing.takes import labelled_takes
from unitsel.language import load_front_end
from unitsel.renderers.units.explanation import borrowed_share
from unitsel.runtime.arrays import from_pcm16, to_pcm16
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

TEXT = "Sąsiad naprawił wczoraj stary zegar, który wisiał w kuchni."


@pytest.fixture(scope="module")
def speaker(tmp_path_factory):
    return copy_recordings(tmp_path_factory.mktemp("speaker"), slice(50, 80), "alto")


@pytest.fixture(scope="module")
def donor(built, tmp_path_factory):
    folder = shutil.copytree(built, tmp_path_factory.mktemp("donor") / "small")
    (folder / "LICENCE.txt").write_text("CC BY 4.0, Jan <b>Kowalski", "utf-8")
    assert run_unitsel("voice", "ban", folder, starter()[1][3].name).status == 0
    return folder


@pytest.fixture(scope="module")
def borrowed(speaker, donor, tmp_path_factory):
    folder = tmp_path_factory.mktemp("borrowed") / "ala"
    result = run_unitsel("voice", "build", speaker, "--borrow", donor, "-o", folder)
    assert result.status == 0, result.err
    assert "30 recordings" in result.out and "those of the voice small" in result.out
    assert "Borrowing" in result.err
    return folder


@pytest.fixture
def changeable(borrowed, tmp_path):
    return shutil.copytree(borrowed, tmp_path / "ala")


def mean_frames(voice, chosen):
    """The mean MFCC of each common phone."""
    index = voice.index
    middles = index.frames[index.marks[index.cuts[1::2]] // 240, :12].astype(float)
    phones = [voice.manifest.phones.index(symbol) for symbol in "aeoimnsS"]
    return np.array([middles[chosen & (index.phones == p)].mean(axis=0) for p in phones])


def test_borrowed_speech_has_the_speakers_pitch_and_timbre(borrowed, donor):
    voice, lender = StoredVoice.open(borrowed), StoredVoice.open(donor)
    own, converted = (mean_frames(voice, voice.is_borrowed == flag) for flag in (False, True))
    before = mean_frames(lender, lender.index.usable)
    assert np.linalg.norm(converted - own) < 0.4 * np.linalg.norm(before - own)
    recordings = read_recordings(voice)
    own, converted = (
        median_f0(from_pcm16(np.concatenate([samples_of(voice, r) for r in some])), 24000)
        for some in (recordings[:10], recordings[-10:])
    )
    assert converted == pytest.approx(own, rel=0.06)


def test_auto_finds_the_nearest_donor_and_the_ratios_to_it(built, tmp_path):
    phone_set = load_front_end("pl").phone_set
    donors = find_donors("auto", "pl", phone_set, tmp_path)
    voice = StoredVoice.open(built)
    shifts = {
        each.manifest.name: measure_shift(
            each, voice.index, voice.array("spectra"), 24000, phone_set
        )
        for each in donors
    }
    assert shifts.keys() == {"alto", "starter"}
    assert shifts["starter"] == pytest.approx((1, 1), abs=0.04)
    assert shifts["alto"].pitch < 0.75 and shifts["alto"].tract < 0.94


@pytest.mark.parametrize("seed", range(3))
def test_the_filter_gives_each_band_its_gain(built, seed):
    voice, phone_set = StoredVoice.open(built), load_front_end("pl").phone_set
    take = next(labelled_takes(read_recordings(voice), voice.index, voice.audio, 24000, phone_set))
    curve = np.interp(range(BANDS), [0, 20, 40, 63], np.random.default_rng(seed).uniform(-9, 3, 4))
    gains = np.tile(curve, (len(take.is_speech), len(POINTS), 1))
    assert np.abs(filtered(take, 0 * gains) - from_pcm16(take.samples)).max() < 1e-5
    after = take._replace(samples=to_pcm16(filtered(take, gains)))
    change = (measure_envelopes(after) - measure_envelopes(take))[take.is_speech]
    assert np.median(change, axis=(0, 1))[2:48] == pytest.approx(curve[2:48], abs=1)


def test_a_recorded_sentence_is_the_speakers_even_if_the_donor_has_it(borrowed):
    voice = unitsel.Voice.load(borrowed)
    for recording in starter("alto")[1][50:60]:
        units = voice.synthesize(recording.text, explain=True).units
        assert {unit.recording for unit in units} == {recording.name}


def test_the_price_of_borrowing_sets_the_mixture(borrowed):
    def share(price):
        voice = unitsel.Voice.load(borrowed, settings={"borrowed": price})
        return borrowed_share(voice.synthesize(TEXT, explain=True).units)

    assert share(0) > share(12) > share(1000) >= 0


def test_the_donors_bans_hold(borrowed):
    voice = StoredVoice.open(borrowed)
    number = voice.recording_names.index(f"borrowed/{starter()[1][3].name}")
    assert not voice.index.usable[voice.index.phones_in(number)].any()


def test_borrowed_speech_is_named_wherever_the_voice_is_described(borrowed, tmp_path):
    pack, page, again = tmp_path / "ala.voice", tmp_path / "units.html", tmp_path / "again.voice"
    assert run_synthesize("Tak.", "--voice", borrowed, "-o", tmp_path / "a.wav", "--explain", page)
    texts = [
        run_unitsel("voice", "info", borrowed).out,
        run_unitsel("voice", "pack", borrowed, "-o", pack, "--licence", "CC0", "--lossless").out,
        run_unitsel("voice", "install", pack, "-o", tmp_path / "installed").out,
        (borrowed / "report.html").read_text("utf-8"),
        page.read_text("utf-8"),
    ]
    assert (
        run_unitsel("voice", "pack", tmp_path / "installed", "-o", again, "--lossless").status == 0
    )
    texts.append(zipfile.ZipFile(again).read("LICENCE.txt").decode())
    assert texts[-1].startswith("CC0") and texts[-1].count("Kowalski") == 1
    for text in texts:
        assert "% of the units" in text and "voice small" in text and "CC BY 4.0" in text
    assert "<b>Kowalski" not in texts[3] + texts[4]


def test_export_and_diphones_leave_borrowed_speech_out_unless_asked(borrowed, tmp_path):
    for name, flags, count in (("own", [], 30), ("all", ["--borrowed"], 90)):
        assert run_unitsel("voice", "export", borrowed, "-o", tmp_path / name, *flags).status == 0
        assert len(list((tmp_path / name).iterdir())) == count
    own, more = (
        int(run_unitsel("diphones", borrowed, "-o", tmp_path / name, *flags).out.split()[0])
        for name, flags in (("few", []), ("many", ["--borrowed"]))
    )
    assert own < more


def test_the_voice_grows_more_the_speakers_own_and_can_be_revised(changeable, tmp_path):
    def share():
        voice = unitsel.Voice.load(changeable)
        return borrowed_share(voice.synthesize(TEXT * 2 + " Kupimy mleko.", explain=True).units)

    before, more = share(), copy_recordings(tmp_path / "more", slice(80, 140), "alto")
    assert "Added 60" in run_unitsel("voice", "add", changeable, more).out
    assert share() < before
    assert run_unitsel("voice", "undo", changeable).status == 0
    assert share() == before
    lent = [r for r in read_recordings(StoredVoice.open(changeable)) if r.is_borrowed]
    for command, *rest in (["reindex"], ["ban", lent[0].name], ["tune"]):
        result = run_unitsel("voice", command, changeable, *rest)
        assert result.status == 0, result.err
    voice = StoredVoice.open(changeable)
    assert [r for r in read_recordings(voice) if r.is_borrowed] == lent
    assert voice.manifest.donor.name == "small"


def test_too_little_speech_is_named(donor, tmp_path):
    few = copy_recordings(tmp_path / "few", slice(50, 58), "alto")
    result = run_unitsel("voice", "build", few, "--borrow", donor, "-o", tmp_path / "v", "-q")
    assert result.status == 0 and "less than the minute that borrowing needs" in result.out
    fewer = copy_recordings(tmp_path / "fewer", slice(50, 52), "alto")
    result = run_unitsel("voice", "build", fewer, "--borrow", donor, "-o", tmp_path / "w", "-q")
    result.assert_one_line("about a minute of speech")
    assert not (tmp_path / "w").exists()


def test_a_donor_that_cannot_lend_is_refused(speaker, borrowed, changeable, tmp_path):
    def build(donor, *options, folder=tmp_path / "v"):
        return run_unitsel("voice", "build", speaker, "--borrow", donor, "-o", folder, *options)

    build("nobody").assert_one_line("unknown voice 'nobody'")
    build("formant").assert_one_line("no recordings")
    build(borrowed).assert_one_line("borrowed itself", "small")
    build("starter", "--language", "en").assert_one_line("speaks pl, not en")
    build("auto", "--language", "en").assert_one_line("no installed voice")
    build(changeable, folder=changeable).assert_one_line("the voice that it replaces")
    assert not (tmp_path / "v").exists()


def test_a_small_voice_is_advised_to_borrow_and_stores_nothing_of_it(built):
    assert "--borrow auto" in (built / "report.html").read_text("utf-8")
    assert "donor" not in (built / "voice.yaml").read_text("utf-8")
    assert "borrowed" not in json.dumps(StoredVoice.open(built).manifest.checksums)
