"""An interrupted book goes on from its last finished chapter, and comes out the same."""

import shutil
from itertools import count
from pathlib import Path
from unittest import mock

import av
import numpy as np
import pytest
import scipy.signal

import unitsel
from support import failing_file_operation, run_synthesize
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


@pytest.mark.parametrize("options", [("--rate", 0.9), ("--pauses", 2)])
def test_it_resumes_with_options(book, tmp_path, options):
    rendered("-i", book, "-o", tmp_path / "a.mp3", *options, stop_at="ryba")
    assert "kot" not in rendered("-i", book, "-o", tmp_path / "a.mp3", *options)[1]


def test_an_edit_or_a_part_cut_short_costs_only_its_chapter(book, tmp_path):
    path = tmp_path / "a.opus"
    rendered("-i", book, "-o", path, stop_at="ryba")
    book.write_text(book.read_text("utf-8").replace("Kot", "Ryś"), "utf-8")
    words = rendered("-i", book, "-o", path, stop_at="ryba")[1]
    assert "ryś" in words and "pies" not in words
    for part in (tmp_path / ".a.opus.unfinished").glob("*-1"):
        part.write_bytes(part.read_bytes()[:2000])
    assert {"ryś", "pies"} <= set(rendered("-i", book, "-o", path)[1])
    rendered("-i", book, "-o", tmp_path / "whole.opus")
    assert np.array_equal(decoded(path), decoded(tmp_path / "whole.opus"))


def test_a_book_of_release_0_2_0_goes_on(tmp_path):
    shutil.copytree(Path(__file__).with_name("book-0.2.0"), folder := tmp_path / "a")
    arguments = "-i", folder / "book.md", "--voice", "formant", "-o"
    result, words = rendered(*arguments, folder / "a.opus")
    assert "Resuming at chapter 3 of 3" in result.err and "pies" not in words
    rendered(*arguments, whole := folder / "whole.opus")
    assert len(decoded(folder / "a.opus")) == pytest.approx(len(decoded(whole)), abs=480)


@pytest.mark.parametrize("name", ["a.mp3", "a.flac --split-chapters"])
def test_a_failure_at_any_file_operation_changes_nothing_and_loses_no_chapter(book, tmp_path, name):
    name, *flags = name.split()
    rendered("-i", book, "-o", tmp_path / name, *flags)
    wanted = {path.name: decoded(path) for path in tmp_path.glob("a*")}
    for failing in count():
        (folder := tmp_path / str(failing)).mkdir()
        for own in wanted:
            (folder / own).write_text("old")
        with failing_file_operation(folder, failing) as failed:
            result, spoken = rendered("-i", book, "-o", folder / name, *flags)
        if result.status:
            assert result.err.count("\n") == 1 and "No space left" in result.err
            assert [path.read_text() for path in folder.glob("a*")] == ["old"] * len(wanted)
            again = rendered("-i", book, "-o", folder / name, *flags)[1]
            assert len({"kot", "pies", "ryba"} & set(spoken) & set(again)) <= 1
        assert all(np.array_equal(decoded(folder / own), wanted[own]) for own in wanted)
        if not failed:
            break
    assert failing > 10


def test_a_damaged_cover_is_refused_before_the_work(book, tmp_path):
    (cover := tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(50))
    result, words = rendered("-i", book, "-o", tmp_path / "a.m4b", "--cover", cover)
    result.assert_one_line(cover)
    assert not words


def test_a_failed_explanation_leaves_the_sound_as_it_was(book, tmp_path, monkeypatch):
    (path := tmp_path / "a.wav").write_text("old")
    monkeypatch.setattr("unitsel.workbench.page.LONGEST_SECONDS", 1)
    assert run_synthesize("-i", book, "-o", path, "--explain", tmp_path / "a.html").status
    assert path.read_text() == "old" and not (tmp_path / "a.html").exists()


def test_a_track_that_a_shorter_book_leaves_behind_is_named(book, tmp_path):
    (tmp_path / "a-04.wav").touch()
    assert "a-04.wav" in rendered("-i", book, "-o", tmp_path / "a.wav", "--split-chapters")[0].err
