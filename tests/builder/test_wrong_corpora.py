"""Corpora whose text and sound disagree, and what the builder says of them."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import scipy.signal
import soundfile

from support import copy_recordings, run_synthesize, run_unitsel, starter
from unitsel.builder.corpus import read_corpus
from unitsel.builder.screening.suspects import screen
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice


def rows_of(corpus):
    return [line.split("|") for line in (corpus / "metadata.csv").read_text("utf-8").splitlines()]


def rewrite(corpus, rows):
    (corpus / "metadata.csv").write_text("".join("|".join(row) + "\n" for row in rows), "utf-8")


def shift(corpus, first):
    """From this row on, each recording gets the next one's text."""
    names, texts = zip(*rows_of(corpus), strict=True)
    rewrite(corpus, zip(names, texts[:first] + texts[first + 1 :], strict=False))
    (corpus / "wavs" / f"{names[-1]}.wav").unlink()
    return names[first:-1]


def suspects(folder):
    voice = StoredVoice.open(folder)
    recordings = list(read_recordings(voice))
    found = screen(recordings, voice.manifest.sample_rate)
    return {recordings[suspect.recording].name for suspect in found}


@pytest.fixture
def spoilt(corpus, tmp_path):
    return shutil.copytree(corpus, tmp_path / "corpus")


def test_a_third_of_shifted_rows_is_named_and_never_played(spoilt, tmp_path):
    wrong = shift(spoilt, 40)
    result = run_unitsel("voice", "build", spoilt, "-o", folder := tmp_path / "voice")
    assert f"from {wrong[0]} to {wrong[-1]}, the rows are shifted" in result.out
    assert set(wrong) <= suspects(folder)
    assert len(suspects(folder)) <= len(wrong) + 2
    voice = StoredVoice.open(folder)
    first = sum(len(r.misfit) for r in read_recordings(voice) if r.name not in wrong)
    assert not voice.index.usable[first:][voice.index.phones[first:] > 0].any()
    assert "data:audio/flac" in (folder / "report.html").read_text("utf-8")


def test_wrong_rows_are_not_added(scratch_voice, tmp_path):
    shift(more := copy_recordings(tmp_path / "more", slice(60, 72)), 0)
    before = (scratch_voice / "voice.yaml").read_bytes()
    run_unitsel("voice", "add", scratch_voice, more, "-q").assert_one_line("shifted")
    assert (scratch_voice / "voice.yaml").read_bytes() == before


def test_a_word_that_the_text_lacks_is_named(spoilt, tmp_path):
    rows = rows_of(spoilt)
    victims = [row for row in rows if len(row[1].split()[0]) > 4][:4]
    for row in victims:
        row[1] = row[1].split(" ", 1)[1]
    rewrite(spoilt, rows)
    run_unitsel("voice", "build", spoilt, "-o", tmp_path / "voice")
    assert {name for name, _ in victims} <= suspects(tmp_path / "voice")


def test_a_second_speaker_is_heard(spoilt, tmp_path):
    for path in sorted((spoilt / "wavs").iterdir())[::3]:
        samples, rate = soundfile.read(path)
        soundfile.write(path, 0.9 * scipy.signal.resample_poly(samples, 3, 4), rate)
    result = run_unitsel("voice", "build", spoilt, "-o", tmp_path / "voice")
    assert "more than one speaker" in result.out


def test_one_clip_of_inverted_stereo_is_built_and_not_called_good(tmp_path):
    corpus = copy_recordings(tmp_path / "corpus", slice(0, 1))
    samples, rate = soundfile.read(path := next((corpus / "wavs").iterdir()))
    soundfile.write(path, np.column_stack([samples, -samples]), rate)
    result = run_unitsel("voice", "build", corpus, "-o", tmp_path / "voice")
    assert "1 recording, " in result.out
    assert "Verdict: it cannot say" in result.out and "@" not in result.out
    assert "unitsel record" in result.out


def test_a_speaker_column_is_not_the_text(tmp_path):
    corpus = copy_recordings(tmp_path / "corpus", slice(0, 4))
    rows = rows_of(corpus)
    for name, text in rows:
        (corpus / "wavs" / f"{name}.txt").write_text(text, "utf-8")
    speakers = [(name, "Ala" if number else "Ola") for number, (name, _) in enumerate(rows)]
    rewrite(corpus, [("id", "speaker"), *speakers])
    assert read_corpus(corpus, tmp_path).speakers == ["Ala", "Ola"]
    assert [t.text for t in read_corpus(corpus, tmp_path, speaker="ola").takes] == [rows[0][1]]
    result = run_unitsel("voice", "build", corpus, "-o", tmp_path / "v", "--speaker", "Ela", "-q")
    result.assert_one_line("Ela", "Ala, Ola")


def test_a_strangers_folder_is_left_alone(corpus, tmp_path):
    (tmp_path / "voice.yaml").write_text("mine: true")
    run_unitsel("voice", "build", corpus, "-o", tmp_path).assert_one_line("not a recorded voice")
    assert [path.name for path in tmp_path.iterdir()] == ["voice.yaml"]


@pytest.mark.parametrize("command", ["build", "add"])
def test_a_change_is_undone(command, scratch_voice, tmp_path):
    def speech():
        return run_synthesize("Kot śpi na płocie.", "--voice", scratch_voice, "-o", "-").data

    before, more = speech(), copy_recordings(tmp_path / "more", slice(60, 70))
    result = run_unitsel("voice", command, more, "-o", scratch_voice)
    assert ("voice undo" in result.out) == (command == "build")
    assert len(list(read_recordings(StoredVoice.open(scratch_voice)))) != 60
    assert "60 recordings" in run_unitsel("voice", "undo", scratch_voice).out
    assert speech() == before
    run_unitsel("voice", "undo", scratch_voice).assert_one_line("no earlier state")


@pytest.mark.parametrize(("contrast", "named"), [(50, 8), (20, 0)])
def test_rows_that_lack_a_word_do_not_hide_each_other_in_clear_speech(contrast, named):
    stored, recordings = starter()
    sound = replace(recordings[0], misfit=[0.0] * len(recordings[0].misfit))
    sizes = [1.0] * 12 + [5.0] * 8
    rows = [replace(sound, measures={"contrast": contrast, "unwritten@0": n}) for n in sizes]
    assert len(screen(rows, stored.manifest.sample_rate)) == named
