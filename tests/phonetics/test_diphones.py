import numpy as np
import pytest
import soundfile

from support import run_unitsel, vowel
from unitsel import CorpusError, UnitselWarning
from unitsel.formats.labels.textgrid import read_tiers
from unitsel.phonetics import export_diphones, glue_diphones

# Each phone with its seconds and its amplitude. The first "a" is the odd one.
PHONES = [("_", 0.3, 0), ("a", 0.3, 0.2), ("m", 0.1, 1), ("a", 0.1, 1), ("m", 0.1, 1),
          ("a", 0.1, 1), ("_", 1.5, 0), ("o", 1.2, 1), ("y", 0.1, 1)]  # fmt: skip


@pytest.fixture
def recording(tmp_path):
    sound = np.concatenate([gain * vowel(120, seconds) for _, seconds, gain in PHONES])
    noise = np.random.default_rng(0).normal(0, 0.001, len(sound))
    soundfile.write(tmp_path / "a.wav", sound + noise, 16000)
    ends = np.cumsum([seconds for _, seconds, _ in PHONES])
    lines = (f"{end:.3f} 1 {phone[0]}\n" for end, phone in zip(ends, PHONES, strict=True))
    (tmp_path / "a.lab").write_text("#\n" + "".join(lines))
    return tmp_path / "a.wav"


def seg_lines(folder):
    """Mbrolator reads a file as raw samples, so the places count its header of 22."""
    rows = map(str.split, (folder / "diphones.seg").read_text().splitlines())
    return [
        (folder / file, left + right, *(int(place) - 22 for place in places))
        for file, left, right, *places in rows
    ]


def test_glued_diphones_are_the_recording(recording, tmp_path):
    export_diphones(recording, tmp_path / "out", every=True)
    assert np.array_equal(glue_diphones(tmp_path / "out", "a"), soundfile.read(recording)[0])


def test_the_best_of_each_is_ready_for_mbrolator(recording, tmp_path):
    result = run_unitsel("diphones", tmp_path, "-o", tmp_path / "out", "--sampa", 37)
    assert result.out.startswith("4 diphones in 4 files; 1439 ")
    lines = seg_lines(tmp_path / "out")
    assert sorted(line[1] for line in lines) == ["_a", "a_", "am", "ma"]
    for file, name, start, end, middle in lines:
        info = soundfile.info(file)
        assert (info.samplerate, info.subtype) == (16000, "PCM_16")
        raw = np.frombuffer(file.read_bytes(), "<i2")
        assert np.array_equal(raw[22:], soundfile.read(file, dtype="int16")[0])
        assert start == 800 < middle < end == info.frames - 800 and info.frames <= 10000
        left = read_tiers(file.with_suffix(".TextGrid"))["phones"][1]
        assert left[:3] == (start / 16000, middle / 16000, name[0])
    assert [line[2:] for line in lines if line[1] == "am"] == [(800, 2400, 1600)]
    assert "o I\n" in (tmp_path / "out" / "missing.txt").read_text()  # too long for a file


def test_equalising_evens_out_a_phone(recording, tmp_path):
    def spread(equalise):
        export_diphones(recording, tmp_path / str(equalise), every=True, equalise=equalise)
        lines = [line for line in seg_lines(tmp_path / str(equalise)) if line[1][0] == "a"]
        return np.ptp([20 * np.log10(soundfile.read(x[0])[0][534:934].std()) for x in lines])

    assert spread(False) > 12 and spread(True) < 1.5


def test_labels_of_other_audio_are_refused(recording, tmp_path):
    recording.with_suffix(".lab").write_text("#\n1 1 a\n9 1 m\n")
    run_unitsel("diphones", recording, "-o", tmp_path / "out").assert_one_line("a.lab:3: ")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.lab", "a.wav"]


def test_a_recording_does_not_borrow_the_labels_of_its_namesake(recording, tmp_path):
    (tmp_path / "other").mkdir()
    soundfile.write(tmp_path / "other" / "a.wav", vowel(200, 4), 16000)
    with pytest.warns(UnitselWarning, match="lack of labels: 1"):
        export_diphones(tmp_path, tmp_path / "out", every=True)
    assert "other/a" not in (tmp_path / "out" / "diphones.csv").read_text()


def test_an_edited_table_is_refused_with_its_line(tmp_path):
    (tmp_path / "diphones.csv").write_text("file,start,end,recording\nd1.wav,800,,a\n")
    with pytest.raises(CorpusError, match=r"diphones\.csv:2: "):
        glue_diphones(tmp_path, "a")
