"""A kill or a full disk at any point leaves a whole voice, and no half-written file."""

import ast
import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from unittest import mock

import pytest

from support import copy_recordings, run_synthesize, run_unitsel
from unitsel.errors import UnitselError
from unitsel.selection.costs.settings import voice_settings
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

CHANGES = {"os.mkdir", "os.remove", "os.rename", "os.rmdir", "os.truncate"}
observers, observing = [], threading.RLock()


def _audit(event, arguments):
    is_change = event in CHANGES or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR))
    if is_change and observers:
        with observing:
            observe = observers.pop() if observers else None  # what it does is not observed
            if observe:
                try:
                    observe()
                finally:
                    observers.append(observe)


sys.addaudithook(_audit)


@contextmanager
def before_every_change(observe):
    """Call `observe` whenever a file is about to change. It sees what a kill would leave."""
    observers.append(observe)
    try:
        yield
    finally:
        observers.clear()


def state_of(folder):
    try:
        voice = StoredVoice.open(folder)
        weights = repr(voice_settings(folder))
        return voice.manifest.index, int(voice.audio[::97].sum()), weights
    except UnitselError as error:
        return str(error)


@pytest.fixture(scope="module")
def more(tmp_path_factory):
    return copy_recordings(tmp_path_factory.mktemp("more"), slice(60, 66))


@pytest.fixture(params=["build", "build --compress", "install", "add", "reindex", "ban", "tune"])
def command(request, scratch_voice, more, tmp_path, monkeypatch):
    monkeypatch.setenv("UNITSEL_CACHE", str(tmp_path / "cache"))
    (scratch_voice / "settings.yaml").write_text("join: {energy: 30}\n")  # for `tune` to mend
    name, *flags = request.param.split()
    arguments = {
        "build": (more, "-o", scratch_voice, "-q"),
        "install": ("gosia", "--from", more, "-o", scratch_voice, "--force", "-q"),
        "add": (scratch_voice, more, "-q"),
        "ban": (scratch_voice, StoredVoice.open(scratch_voice).recording_names[0]),
    }
    return "voice", name, *arguments.get(name, (scratch_voice, "-q")), *flags


def test_the_voice_is_the_old_or_the_new_one_at_every_moment(scratch_voice, command):
    seen = [state_of(scratch_voice)]
    with before_every_change(lambda: seen.append(state_of(scratch_voice))):
        assert run_unitsel(*command).status == 0
    old, new = seen[0], state_of(scratch_voice)
    assert len(seen) > 4 and old != new and not isinstance(new, str)
    assert set(seen) == {old, new}
    assert read_recordings(StoredVoice.open(scratch_voice))


@pytest.mark.parametrize("write", [1, 2, 15, 28])
def test_a_full_disk_while_adding_leaves_the_old_voice(scratch_voice, more, write):
    before, full = state_of(scratch_voice), OSError(errno.ENOSPC, "No space left on device")
    with mock.patch("os.fsync", side_effect=[None] * (write - 1) + [full]):
        run_unitsel("voice", "add", scratch_voice, more, "-q").assert_one_line("No space left")
    assert state_of(scratch_voice) == before


def test_a_killed_command_can_be_run_again(scratch_voice, more, tmp_path):
    killed = tmp_path / "killed"

    def copy_when_the_index_is_half_written():
        if not killed.exists() and len(list(scratch_voice.glob("index-*/features.npy"))) == 2:
            shutil.copytree(scratch_voice, killed, ignore=shutil.ignore_patterns("lock"))

    with before_every_change(copy_when_the_index_is_half_written):
        run_unitsel("voice", "add", scratch_voice, more, "-q")
    assert "66 recordings" in run_unitsel("voice", "add", killed, more, "-q").out
    resumed, whole = StoredVoice.open(killed), StoredVoice.open(scratch_voice)
    assert resumed.manifest.checksums == whole.manifest.checksums
    assert (resumed.audio == whole.audio).all()
    assert len(list(killed.glob("index-*"))) == 2  # and the one for `undo`


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg"])
@pytest.mark.parametrize("missing", [1, 3000])
def test_a_sound_file_that_does_not_fit_is_refused_with_the_cause(tmp_path, suffix, missing):
    resource, path = pytest.importorskip("resource"), tmp_path / f"sound.{suffix}"
    run_synthesize("Ala ma kota.", "-o", path)
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) - missing, limits[1]))
    try:
        result = run_synthesize("Ala ma kota.", "-o", path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    result.assert_one_line(path, os.strerror(errno.EFBIG))
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot ask a process to stop")
def test_a_stopped_book_leaves_no_draft(tmp_path):
    code = "from unitsel.cli.synthesize import main; main()"
    arguments = [sys.executable, "-c", code, "-o", tmp_path / "book.ogg"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        run.stdin.write(b"Ala ma kota, a kot ma pchly. " * 2000)
        run.stdin.close()
        while run.poll() is None and not any(p.stat().st_size for p in tmp_path.iterdir()):
            time.sleep(0.05)
        run.send_signal(signal.SIGTERM)
    assert run.returncode == 143 and not any(tmp_path.iterdir())


def test_a_builds_threads_never_parse_two_array_headers_at_once(tmp_path, monkeypatch):
    parse, parsing, counts = ast.literal_eval, [], []

    def parse_slowly(header):
        parsing.append(header)
        time.sleep(0.002)
        counts.append(len(parsing))
        parsing.pop()
        return parse(header)

    monkeypatch.setattr(ast, "literal_eval", parse_slowly)
    corpus = copy_recordings(tmp_path / "corpus", slice(0, 8))
    assert run_unitsel("voice", "build", corpus, "-o", tmp_path / "v", "--jobs", 4).status == 0
    assert max(counts) == 1
