"""A change to a voice that is stopped, or run again."""

import os

import av
import numpy as np
import pytest

from support import copy_recordings, failing_file_operation, run_unitsel, vowel
from unitsel.builder.corpus import read_corpus
from unitsel.formats.audio import read_audio
from unitsel.voice.store import StoredVoice


def test_a_build_that_is_run_again_keeps_what_undo_restores(scratch_voice, tmp_path, monkeypatch):
    before = StoredVoice.open(scratch_voice).recording_names
    arguments = (
        "voice",
        "build",
        copy_recordings(tmp_path / "new", slice(70, 82)),
        "-y",
        "-o",
        scratch_voice,
    )

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("unitsel.cli.commands.voice.conclude", interrupt)
        assert run_unitsel(*arguments).status == 130
    assert run_unitsel(*arguments).status == run_unitsel("voice", "undo", scratch_voice).status == 0
    assert StoredVoice.open(scratch_voice).recording_names == before


def test_a_ban_has_its_line_and_its_effect_or_neither(scratch_voice):
    name = StoredVoice.open(scratch_voice).recording_names[0]
    for failing in range(0, 1000, 3):
        with failing_file_operation(scratch_voice, failing, KeyboardInterrupt()) as failed:
            run_unitsel("voice", "ban", scratch_voice, name)
        is_banned = StoredVoice.open(scratch_voice).ban_order.any()
        assert (scratch_voice / "bans.txt").exists() == is_banned, failed
        if is_banned:
            break
    assert is_banned and failing > 10


def test_a_closed_pipe_is_not_blamed_on_the_voice(scratch_voice, monkeypatch):
    def write(*_):
        raise BrokenPipeError

    monkeypatch.setattr("unitsel.builder.revision.ban", write)
    with pytest.raises(BrokenPipeError):
        from unitsel.cli.commands.voice import ban

        ban.callback(scratch_voice, "a", None)


@pytest.mark.parametrize(
    ("suffix", "codec"), [("3gp", "aac"), ("mov", "aac"), ("caf", "pcm_s16le")]
)
def test_a_phones_recording_is_found(tmp_path, suffix, codec):
    with av.open(str(path := tmp_path / f"01.{suffix}"), "w") as container:
        stream = container.add_stream(codec, 16000, layout="mono")
        frame = av.AudioFrame.from_ndarray(vowel(120, 1)[None], "flt", "mono")
        frame.sample_rate = 16000
        container.mux([*stream.encode(frame), *stream.encode(None)])
    (tmp_path / "metadata.csv").write_text("01|Ala.")
    assert [take.audio for take in read_corpus(tmp_path, tmp_path).takes] == [path]
    assert np.std(read_audio(path)[0]) > 0.05


def test_any_command_removes_what_a_killed_first_run_left(tmp_path, monkeypatch):
    monkeypatch.setenv("UNITSEL_CACHE", str(tmp_path))
    (draft := tmp_path / ".0123456789ab.part").write_bytes(b"audio")
    os.utime(draft, (0, 0))
    assert run_unitsel("normalize", "a").status == 0 and not draft.exists()
