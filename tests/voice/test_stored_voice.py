"""A voice survives accidents, and a damaged one is refused before a kernel sees it."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import unitsel
from support import copy_recordings, run_synthesize, run_unitsel
from unitsel.voice.index import Index
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice, commit_index

FORMAT_1 = Path(__file__).parents[1] / "voices" / "format-1"
TEXT = "Mama ma kota."


def speak(folder):
    return unitsel.Voice.load(folder).synthesize(TEXT).samples


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    monkeypatch.setenv("UNITSEL_CACHE", str(tmp_path / "cache"))
    return shutil.copytree(FORMAT_1, tmp_path / "tiny")


def test_a_voice_of_format_1_opens_whole(tiny, tmp_path):
    recordings = read_recordings(StoredVoice.open(tiny))
    assert len(recordings) == 12
    assert np.abs(speak(tiny)).max() > 0.05
    [unit] = unitsel.Voice.load(tiny).synthesize(recordings[0].text, explain=True).units
    assert unit.recording == recordings[0].name
    assert "12 recordings" in run_unitsel("voice", "reindex", tiny, "-q").out
    more = copy_recordings(tmp_path / "more", slice(100, 102))
    assert "14 recordings" in run_unitsel("voice", "add", tiny, more, "-q").out
    assert np.abs(speak(tiny)).max() > 0.05


def test_a_voice_of_release_0_2_keeps_its_ban(tmp_path):
    folder = shutil.copytree(FORMAT_1.with_name("banned-0.2.0"), tmp_path / "banned")
    banned, other, *rest = read_recordings(StoredVoice.open(folder))

    def sources(text):
        units = unitsel.Voice.load(folder).synthesize(text, explain=True).units
        return {unit.recording for unit in units}

    assert len(rest) == 10 and sources(other.text) == {other.name}
    assert banned.name not in sources(banned.text)
    run_unitsel("voice", "add", folder, copy_recordings(tmp_path / "more", slice(100, 102)), "-q")
    assert banned.name not in sources(banned.text)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format: 1", "format: 2", "upgrade unitsel"),
        ("sample_rate: 16000", "sample_rate: fast", ":4: sample_rate: "),
        ("sample_count: ", "sample_count: 9", "does not fit"),
        ("index: index-", "index: ../index-", ":7: index: "),
        ("name: ", "name: !!python/object/apply:print [] #", r"voice\.yaml:2"),
        ("language: pl", "language: xx", "no front end"),
    ],
)
def test_a_wrong_manifest_is_refused(tiny, old, new, cause):
    path = tiny / "voice.yaml"
    path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(unitsel.VoiceError, match=cause):
        speak(tiny)


@pytest.mark.parametrize("name", Index._fields)
def test_a_cut_or_altered_array_is_refused(tiny, name):
    [path] = tiny.glob(f"index-*/{name}.npy")
    data = path.read_bytes()
    for damaged in (data[:-1], data[:-1] + bytes([data[-1] ^ 1]), data[:20], b""):
        path.write_bytes(damaged)
        with pytest.raises(unitsel.VoiceError, match=name):
            speak(tiny)


@pytest.mark.parametrize(
    "name", ["phones", "opens", "cuts", "marks", "sequences", "words", "sentence_spans"]
)
def test_numbers_out_of_range_are_refused_even_with_a_right_checksum(tiny, name):
    voice = StoredVoice.open(tiny)
    arrays = {other: voice.array(other).copy() for other in voice.manifest.checksums}
    arrays[name].flat[5] = 200 if name in ("phones", "opens") else 2**30
    commit_index(tiny, replace(voice.manifest), arrays, b"")
    with pytest.raises(unitsel.VoiceError, match=name):
        speak(tiny)


def test_cut_audio_is_refused(tiny, scratch_voice):
    for folder in (tiny, scratch_voice):
        [path] = folder.glob("audio-*")
        os.truncate(path, path.stat().st_size // 2)
        result = run_synthesize(TEXT, "--voice", folder, "-o", folder / "a.wav")
        assert result.status == 1 and any(cause in result.err for cause in ("damaged", "cut short"))


def test_a_voice_speaks_where_no_cache_can_be_written(tiny, tmp_path, monkeypatch):
    expected = speak(tiny)
    monkeypatch.setenv("UNITSEL_CACHE", str(tiny / "voice.yaml" / "cache"))
    assert np.array_equal(speak(tiny), expected)


def test_two_first_runs_at_once_leave_a_sound_cache(tiny, tmp_path):
    code = "import sys, pathlib, unitsel.voice.store as s; print(s.StoredVoice.open(pathlib.Path(sys.argv[1])).audio.sum())"  # noqa: E501
    runs = [
        subprocess.Popen([sys.executable, "-c", code, tiny], stdout=subprocess.PIPE)
        for _ in range(2)
    ]
    sums = {int(run.communicate()[0]) for run in runs}
    assert sums == {StoredVoice.open(tiny).audio.sum()}
    assert len(list((tmp_path / "cache").iterdir())) == 1
