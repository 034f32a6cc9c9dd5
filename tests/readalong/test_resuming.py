"""An interrupted book goes on from its last finished chapter, and comes out the same."""

from unittest import mock

import av
import numpy as np
import pytest
import scipy.signal

import unitsel
from support import run_synthesize
from unitsel.runtime.workers import with_processes
from unitsel.synthesis.speaking.rendering import LineRenderer

CHAPTERS = ["Kot śpi na płocie.", "Pies szczeka głośno.", "Żaba skacze. Ryba płynie."]


@pytest.fixture
def book(tmp_path):
    text = "".join(f"# Część {n}\n\n{own}\n\n" for n, own in enumerate(CHAPTERS, 1))
    (path := tmp_path / "book.md").write_text(text, "utf-8")
    return path


def rendered(*arguments, stop_at=None):
    """The result, and the words that were given sound."""
    render, words = LineRenderer.render, []

    def noting(self, line):
        words.extend(word.spoken for word in (line.utterance.words if line.utterance else ()))
        if stop_at in words:
            raise KeyboardInterrupt
        return render(self, line)

    with mock.patch.object(LineRenderer, "render", noting):
        return run_synthesize(*arguments, "--jobs", 1), words


def decoded(path):
    with av.open(str(path)) as file:
        resampler = av.AudioResampler("flt", "mono", 24000)
        frames = (own for frame in file.decode(audio=0) for own in resampler.resample(frame))
        return np.concatenate([frame.to_ndarray()[0] for frame in frames])


@pytest.mark.parametrize("name", ["a.mp3", "a.opus", "a.m4b", "a.flac --split-chapters"])
def test_it_resumes(book, tmp_path, name):
    name, *flags = name.split()
    whole, resumed = folders = [tmp_path / "whole", tmp_path / "resumed"]
    for folder in folders:
        folder.mkdir()
    rendered("-i", book, "-o", whole / name, *flags)
    assert rendered("-i", book, "-o", resumed / name, *flags, stop_at="ryba")[0].status
    assert not list(resumed.glob("a*"))
    result, words = rendered("-i", book, "-o", resumed / name, *flags)
    assert "Resuming at chapter 3 of 3" in result.err and "pies" not in words
    assert sorted(p.name for p in resumed.iterdir()) == sorted(p.name for p in whole.iterdir())
    for path in whole.iterdir():
        assert np.array_equal(decoded(path), decoded(resumed / path.name))


def test_other_options_start_afresh(book, tmp_path):
    rendered("-i", book, "-o", tmp_path / "a.mp3", stop_at="ryba")
    assert "kot" in rendered("-i", book, "-o", tmp_path / "a.mp3", "--rate", 0.9)[1]


@pytest.mark.parametrize("pauses", [0, 1])
@pytest.mark.parametrize("suffix", [".mp3", ".opus", ".m4b"])
def test_joined_chapters_keep_their_times(voice, book, tmp_path, suffix, pauses):
    path = tmp_path / f"a{suffix}"
    assert run_synthesize("-i", book, "-o", path, "--pauses", pauses).status == 0
    wanted = voice.synthesize(unitsel.read_document(book), pauses=pauses).samples
    heard, tail = decoded(path), wanted[-24000:]
    assert len(heard) == pytest.approx(len(wanted), abs=1100)
    assert abs(scipy.signal.correlate(heard, tail, "valid").argmax() - len(wanted) + len(tail)) < 24


@pytest.mark.parametrize("method", ["spawn", "thread"])
def test_any_kind_of_worker_gives_the_same_samples(voice, tmp_path, monkeypatch, method):
    monkeypatch.setenv("UNITSEL_WORKERS", method)
    if method == "spawn":
        monkeypatch.delattr("unitsel.runtime.workers.ThreadWorker")  # the silent fallback
    text = " ".join(CHAPTERS * 30) + "\n\n— Idę — rzekł."
    with with_processes():
        several = voice.synthesize(text, dialogue_voice="alto", threads=2)
    assert np.array_equal(several.samples, voice.synthesize(text, dialogue_voice="alto").samples)
