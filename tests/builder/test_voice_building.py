"""`unitsel voice build`, `add`, `reindex`, `export`, `ban` and `tune`."""

import shutil
from unittest import mock

import numpy as np
import pytest
import soundfile
import yaml
from filelock import FileLock

import unitsel
from support import copy_recordings, run_unitsel, starter
from unitsel.builder import importing
from unitsel.builder.audio import analysis
from unitsel.selection.costs.settings import voice_settings
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

SENTENCE = "Mała wiewiórka schowała orzechy pod starym dębem."


def units_of(folder, text):
    return unitsel.Voice.load(folder).synthesize(text, explain=True).units


def audio_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.glob("audio-*"))


def test_a_built_voice_speaks_and_describes_itself(built):
    assert 2 < unitsel.Voice.load(built).synthesize(SENTENCE).duration < 6
    assert "Recordings:          60" in run_unitsel("voice", "info", built).out
    assert sorted(path.name[:6] for path in built.iterdir()) == [
        "audio-",
        "index-",
        "report",
        "voice.",
    ]


def test_sixty_sentences_align_as_the_whole_corpus_did(built):
    errors = []
    for ours, theirs in zip(read_recordings(StoredVoice.open(built)), starter()[1], strict=False):
        if len(ours.boundaries) == len(theirs.boundaries):
            errors += np.subtract(ours.boundaries, theirs.boundaries).tolist()
    assert len(errors) > 1000
    assert np.mean(np.abs(errors) < 0.03 * 24000) > 0.8


def test_a_messy_corpus_builds_and_is_reported(corpus, tmp_path):
    messy = shutil.copytree(corpus, tmp_path / "messy")
    rows = [line.split("|") for line in (messy / "metadata.csv").read_text("utf-8").splitlines()]
    rows[0][1], rows[1][1] = "<b>" + rows[1][1], rows[0][1]
    rows[2][1] = "..."
    paths = [messy / "wavs" / f"{name}.wav" for name, _ in rows]
    soundfile.write(paths[3], np.zeros(24000), 24000)
    paths[4].write_bytes(b"RIFF and then nothing")
    loud = soundfile.read(paths[5])[0]
    soundfile.write(paths[5], np.column_stack([np.repeat(loud, 2)] * 2).clip(-0.1, 0.1) * 10, 48000)
    (messy / "metadata.csv").write_text("\r\n".join(map(";".join, rows)), "cp1250")

    result = run_unitsel("voice", "build", messy, "-o", tmp_path / "voice", "-q")
    assert "57 recordings" in result.out and "3 left out" in result.out
    report = (tmp_path / "voice" / "report.html").read_text("utf-8")
    suspects, rest = report.split("Suspect transcripts")[1].split("<h2>Left out")
    assert all(f"<td>{name}</td>" in suspects for name, _ in rows[:2])
    assert "&lt;b&gt;" in suspects and "<b>" not in report
    assert "is silent" in rest and "nothing to say" in rest
    assert "1 recordings are clipped" in rest and f"</summary>{rows[5][0]}<" in rest


def test_an_interrupted_build_resumes_and_spares_the_old_voice(corpus, scratch_voice):
    before = unitsel.Voice.load(scratch_voice).synthesize(SENTENCE).samples
    with mock.patch.object(importing.RecordingImporter, "store", side_effect=KeyboardInterrupt):
        assert run_unitsel("voice", "build", corpus, "-o", scratch_voice, "-q").status == 130
    assert np.array_equal(unitsel.Voice.load(scratch_voice).synthesize(SENTENCE).samples, before)
    with mock.patch.object(analysis, "analyse", side_effect=AssertionError):
        assert run_unitsel("voice", "build", corpus, "-o", scratch_voice, "-q").status == 0
    assert np.array_equal(unitsel.Voice.load(scratch_voice).synthesize(SENTENCE).samples, before)


def test_add_appends_only_what_is_new(scratch_voice, tmp_path):
    more = copy_recordings(tmp_path / "more", slice(55, 70))
    before = audio_bytes(scratch_voice)
    assert "Added 10 " in run_unitsel("voice", "add", scratch_voice, more, "-q").out
    assert audio_bytes(scratch_voice).startswith(before)
    assert "Added 0 " in run_unitsel("voice", "add", more, "-o", scratch_voice, "-q").out
    newest = starter()[1][69]
    assert newest.name in {unit.recording for unit in units_of(scratch_voice, newest.text)}


@pytest.mark.parametrize("kind", ["textgrid", "blf"])
def test_exported_alignments_come_back_unchanged(scratch_voice, tmp_path, kind):
    before, audio = StoredVoice.open(scratch_voice), audio_bytes(scratch_voice)
    recordings, phones = read_recordings(before), before.index.phones.copy()
    run_unitsel("voice", "export", scratch_voice, "-o", tmp_path / "labels", "--format", kind)
    result = run_unitsel("voice", "reindex", scratch_voice, "--labels", tmp_path / "labels", "-q")
    assert result.status == 0, result.err
    after = StoredVoice.open(scratch_voice)
    assert np.array_equal(after.index.phones, phones)
    assert [r.boundaries for r in read_recordings(after)] == [r.boundaries for r in recordings]
    assert audio_bytes(scratch_voice) == audio


def test_corrected_labels_are_used_and_kept(scratch_voice, tmp_path):
    run_unitsel("voice", "export", scratch_voice, "-o", tmp_path, "--format", "blf")
    first = read_recordings(StoredVoice.open(scratch_voice))[0]
    path = tmp_path / f"{first.name}.blf"
    lines = path.read_text("utf-8").splitlines()
    sample, label = lines[1].split()
    lines[1] = f"{int(sample) + 100} #$j{label.removeprefix('#')}"
    path.write_text("\n".join(lines), "utf-8")
    run_unitsel("voice", "reindex", scratch_voice, "--labels", tmp_path, "-q")
    run_unitsel("voice", "reindex", scratch_voice, "-q")
    voice, size = StoredVoice.open(scratch_voice), len(first.utterances[0].words[0].phones)
    assert read_recordings(voice)[0].boundaries[1] == int(sample) + 100
    assert voice.index.usable[: size + 2].tolist() == [True] + [False] * size + [True]


def test_a_banned_unit_or_recording_is_never_used(scratch_voice):
    unit = units_of(scratch_voice, SENTENCE)[3]
    run_unitsel(
        "voice",
        "ban",
        scratch_voice,
        unit.recording,
        "--between",
        unit.source_start,
        unit.source_end,
    )
    assert not any(
        u.recording == unit.recording
        and u.source_start < unit.source_end
        and u.source_end > unit.source_start
        for u in units_of(scratch_voice, SENTENCE)
    )
    first = starter()[1][0]
    run_unitsel("voice", "ban", scratch_voice, first.name)
    bans = scratch_voice / "bans.txt"
    bans.write_text(bans.read_text("utf-8") + "misspelt\n", "utf-16")
    result = run_unitsel("voice", "reindex", scratch_voice, "-q")
    assert "bans.txt:3: the voice has no recording named 'misspelt'" in result.err
    assert first.name not in {unit.recording for unit in units_of(scratch_voice, first.text)}
    run_unitsel("voice", "ban", scratch_voice, "nothing").assert_one_line("no recording named")


def test_tuning_repairs_bad_weights_and_keeps_other_settings(scratch_voice):
    settings = scratch_voice / "settings.yaml"
    settings.write_text("beam: 30\njoin: {energy: 30}\n")
    assert "saved in" in run_unitsel("voice", "tune", scratch_voice, "-q").out
    tuned = yaml.safe_load(settings.read_text())
    assert tuned["beam"] == 30
    assert tuned["join"]["energy"] < 30


def test_building_spares_a_folder_that_is_no_voice(corpus, tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    run_unitsel("voice", "build", corpus, "-o", tmp_path).assert_one_line("is not empty")
    run_unitsel("voice", "build", tmp_path / "none", "-o", tmp_path / "new").assert_one_line("none")
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]


def test_two_commands_cannot_change_one_voice(scratch_voice):
    (scratch_voice / ".unfinished").mkdir()
    with FileLock(scratch_voice / ".unfinished" / "lock"):
        run_unitsel("voice", "reindex", scratch_voice).assert_one_line("another command")


def test_a_noisy_corpus_gets_gentler_settings_unless_its_owner_has_some(built, tmp_path):
    noisy, settings = (
        copy_recordings(tmp_path / "noisy", slice(0, 8)),
        tmp_path / "v" / "settings.yaml",
    )
    for path in noisy.rglob("*.wav"):
        samples, rate = soundfile.read(path)
        soundfile.write(
            path, samples + np.random.default_rng(0).normal(0, 0.015, len(samples)), rate
        )
    run_unitsel("voice", "build", noisy, "-o", tmp_path / "v", "-q")
    assert yaml.safe_load(settings.read_text())["correction"]["pitch"] == 0
    ours = voice_settings(settings.parent)
    settings.write_text(f"alpha: 4\nmargin: 20\n{settings.read_text()}")  # as first released
    assert voice_settings(settings.parent) == ours
    run_unitsel("voice", "build", noisy, "-o", tmp_path / "v", "-q", "--borrow", built)
    assert yaml.safe_load(settings.read_text()) == {"borrowed": 6}
    settings.write_text("alpha: 2\n")
    run_unitsel("voice", "build", noisy, "-o", tmp_path / "v", "-q")
    assert settings.read_text() == "alpha: 2\n"
