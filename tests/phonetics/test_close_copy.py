import csv

import numpy as np
import pytest
import scipy.signal
import soundfile

from support import median_f0, run_unitsel, starter
from unitsel.dsp.frames import frame_f0
from unitsel.dsp.pitch import track_f0
from unitsel.formats.labels.files import read_labels
from unitsel.formats.labels.pho import parse_pho
from unitsel.formats.labels.segments import Segment, contour
from unitsel.language import load_front_end
from unitsel.phonetics import CloseCopy, Warp
from unitsel.phonetics.warping import apply_warp
from unitsel.renderers.formant.tables import Tables
from unitsel.voice.locate import locate_voice

# "ma.ta to", 100 ms for each phone, on a rise from 100 Hz to 200 Hz.
PHONES = [
    Segment(symbol, i / 10, (i + 1) / 10, i in (0, 4), i % 2 == 0, pitch=pitch)
    for i, (symbol, pitch) in enumerate(
        zip("matato", [((0, 100),), *[()] * 4, ((100, 200),)], strict=True)
    )
]


def warped(**changes):
    return apply_warp(PHONES, Warp(**changes), load_front_end().phone_set)


@pytest.mark.parametrize(
    ("changes", "milliseconds"),
    [
        ({"duration": 2, "word": -1}, [100, 100, 100, 100, 200, 200]),
        ({"vowels": 3, "word": 0, "syllable": 1}, [100, 100, 100, 300, 100, 100]),
        ({"slowing": 4, "syllable": 0}, [141, 283, 100, 100, 100, 100]),
    ],
)
def test_duration_warps(changes, milliseconds):
    assert [round(1000 * (s.end - s.start)) for s in warped(**changes)] == milliseconds


@pytest.mark.parametrize(
    ("changes", "semitones"),
    [
        ({"shift": 2, "syllable": 1}, [0, 0, 2, 0, 0]),
        ({"rise": -4}, [0, -1, -2, -3, -4]),
        ({"peak": 4, "peak_at": 0.5}, [0, 2, 4, 2, 0]),
    ],
)
def test_pitch_warps(changes, semitones):
    times = np.linspace(0, 0.6, 5)
    ratios = np.interp(times, *contour(warped(**changes))) / np.interp(times, *contour(PHONES))
    assert 12 * np.log2(ratios) == pytest.approx(semitones, abs=0.05)


def test_a_range_of_zero_is_flat():
    assert np.ptp(contour(warped(range=0))[1]) < 1e-6


def test_another_speaker_is_aligned_and_copied(take, tmp_path):
    path, text, segments = take
    samples, rate = soundfile.read(path, dtype="float32")
    higher = scipy.signal.resample_poly(samples, 7, 8)
    higher += np.random.default_rng(0).normal(0, 0.002, len(higher)).astype(np.float32)
    soundfile.write(tmp_path / "a.wav", higher, rate)
    (tmp_path / "a.txt").write_text(text, "utf-16")
    files = {"-o": "b.wav", "--textgrid": "b.TextGrid", "--plot": "b.svg", "--pho": "b.pho"}
    options = [part for flag, name in files.items() for part in (flag, tmp_path / name)]
    result = run_unitsel("copy", tmp_path / "a.wav", *options)
    assert result.status == 0, result.err
    found = [s.start for s in read_labels(tmp_path / "b.TextGrid", 0) if s.opens_word]
    assert found == pytest.approx([s.start * 7 / 8 for s in segments if s.opens_word], abs=0.05)
    copy = soundfile.read(tmp_path / "b.wav", dtype="float32")[0]
    before, after = (track_f0(sound[: len(higher) - 10], rate) for sound in (higher, copy))
    both = before * after > 0
    assert np.corrcoef(before[both], after[both])[0, 1] > 0.9
    assert "Original" in (tmp_path / "b.svg").read_text()


@pytest.mark.parametrize("by", ["ratio", "range"])
def test_pitch_moves_to_the_voice(take, by):
    copy = CloseCopy.of(take[0]).warped(Warp(shift=9, range=0.5)).transferred(by=by)
    hertz, own = contour(parse_pho(copy.pho(), ""))[1], frame_f0(starter()[0].index.frames)
    ours, theirs = (np.percentile(values, [10, 50, 90]) for values in (hertz, own[own > 0]))
    assert ours[1] == pytest.approx(theirs[1], rel=0.01)
    assert (ours[2] / ours[0] == pytest.approx(theirs[2] / theirs[0], rel=0.01)) == (by == "range")


def test_the_own_voice_changes_only_what_is_asked(take):
    copy, (samples, rate) = CloseCopy.of(take[0]), soundfile.read(take[0], dtype="float32")
    late = copy.warped(Warp(shift=3, duration=1.5, word=-1)).render(None)
    assert np.array_equal(late.samples[: rate // 2], samples[: rate // 2])
    slow = copy.warped(Warp(shift=-3, duration=2)).render(None)
    assert slow.duration > 1.6 * len(samples) / rate
    ratio = median_f0(slow.samples, rate) / median_f0(samples, rate)
    assert ratio == pytest.approx(2 ** (-3 / 12), rel=0.03)


def test_a_continuum(take, tmp_path):
    options = ("--steps", 3, "--shift", "-2:2", "--duration", "0.8:1.25", "-o", tmp_path / "steps")
    assert run_unitsel("copy", take[0], *options).status == 0
    rows = list(csv.DictReader((tmp_path / "steps" / "steps.csv").read_text().splitlines()))
    assert [(row["file"], row["shift"], row["duration"]) for row in rows] == [
        ("01.wav", "-2.0", "0.8"),
        ("02.wav", "0.0", "1.0"),
        ("03.wav", "2.0", "1.25"),
    ]
    f0 = [median_f0(*soundfile.read(tmp_path / "steps" / r["file"], dtype="float32")) for r in rows]
    assert 12 * np.diff(np.log2(f0)) == pytest.approx([2, 2], abs=0.5)
    run_unitsel("copy", take[0], *options).assert_one_line("not an empty folder")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--word", 99), "there is no word 99"),
        (("--duration", "nan"), "duration must be from"),
        (("--rise", "1:2"), "needs both --steps"),
        (("--rise", "up"), "is not a number"),
        (("--plot", "a.doc"), "must end in .png"),
        (("--text", "Ala ma kota. " * 30), "too short for its text"),
    ],
)
def test_a_mistake_writes_nothing(take, tmp_path, options, message):
    run_unitsel("copy", take[0], "-o", tmp_path / "a.wav", *options).assert_one_line(message)
    assert not list(tmp_path.iterdir())


def test_a_lab_file_may_hold_only_the_sentence(take, tmp_path):
    path, text, _ = take
    (tmp_path / "a.wav").write_bytes(path.read_bytes())
    (tmp_path / "a.lab").write_text(text, "utf-8")
    assert CloseCopy.of(tmp_path / "a.wav").pho() == CloseCopy.of(path, text=text).pho()


def test_the_formant_voice_copies_from_text_in_its_own_range(take, tmp_path):
    path, text, _ = take
    options = ("--text", text, "--voice", "formant", "--transfer", "ratio")
    result = run_unitsel("copy", path, *options, "-o", tmp_path / "a.wav")
    assert result.status == 0, result.err
    floor, top, _ = Tables(locate_voice("formant"), load_front_end().phone_set).register
    samples, rate = soundfile.read(tmp_path / "a.wav", dtype="float32")
    assert median_f0(samples, rate) == pytest.approx((floor * top) ** 0.5, rel=0.05)
    assert len(samples) / rate == pytest.approx(soundfile.info(path).duration, abs=0.01)
