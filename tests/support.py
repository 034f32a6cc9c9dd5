"""Helpers that several test files share."""

import errno
import io
import re
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple
from unittest import mock

import numpy as np
import scipy.signal
import soundfile

from unitsel.cli import main, synthesize
from unitsel.dsp.pitch import track_f0
from unitsel.voice.locate import locate_voice
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice


class Result(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode().replace("\r\n", "\n")

    def assert_one_line(self, *parts):
        """The command failed with one line that holds all the parts."""
        assert self.status != 0
        assert len(self.err.strip().splitlines()) == 1, self.err
        for part in parts:
            assert str(part) in self.err, self.err


def _run(command, arguments, stdin):
    streams = [io.TextIOWrapper(io.BytesIO(data), "utf-8") for data in (stdin, b"", b"")]
    patches = dict(zip(("stdin", "stdout", "stderr"), streams, strict=True))
    with mock.patch.multiple(sys, argv=["test", *map(str, arguments)], **patches):
        try:
            command()
        except SystemExit as end:
            status = end.code
    out, err = (stream.detach().getvalue() for stream in streams[1:])
    # Which test is the first to need a kernel or the bundled audio depends on their order.
    return Result(status, out, re.sub(r".*\(first run only\)\r?\n", "", err.decode()))


def run_unitsel(*arguments, stdin=b""):
    return _run(main.main, arguments, stdin)


def run_synthesize(*arguments, stdin=b""):
    return _run(synthesize.main, arguments, stdin)


def run_elsewhere(*arguments):
    """What `unitsel` prints in a process of its own, which has loaded nothing yet."""
    command = [sys.executable, "-c", "from unitsel.cli.main import main; main()"]
    return subprocess.check_output([*command, *map(str, arguments)], encoding="utf-8")


_watchers = []
sys.addaudithook(lambda event, arguments: [watch(event, arguments) for watch in _watchers])


@contextmanager
def failing_file_operation(folder, number, error=None):
    """That opening, making, moving or removing under `folder` fails. Yields those that did."""
    seen, failed = [], []

    def watch(event, arguments):
        is_on_file = event in ("open", "os.mkdir", "os.rename", "os.remove")
        if is_on_file and str(arguments[0]).startswith(str(folder)):
            seen.append(event)
            if len(seen) == number + 1:
                failed.append((event, arguments[0]))
                raise error or OSError(errno.ENOSPC, "No space left on device")

    _watchers.append(watch)
    try:
        yield failed
    finally:
        _watchers.remove(watch)


@cache
def starter(name="starter"):
    """A bundled voice, and those of its recordings that are whole sentences."""
    stored = StoredVoice.open(locate_voice(name))
    recordings = [r for r in read_recordings(stored) if len(r.text) > 25]
    return stored, sorted(recordings, key=lambda recording: recording.name)


def samples_of(stored, recording):
    return stored.audio[recording.start : recording.start + recording.boundaries[-1]]


def copy_recordings(folder, which, voice="starter"):
    stored, recordings = starter(voice)
    (folder / "wavs").mkdir(parents=True)
    for recording in recordings[which]:
        path = folder / "wavs" / f"{recording.name}.wav"
        soundfile.write(path, samples_of(stored, recording), stored.manifest.sample_rate)
    lines = "".join(f"{recording.name}|{recording.text}\n" for recording in recordings[which])
    (folder / "metadata.csv").write_text(lines, encoding="utf-8")
    return folder


def vowel(f0, seconds, rate=16000, formants=(700, 1200)):
    """A pulse train through resonators; `f0` is a number or a (from, to) pair."""
    count = round(seconds * rate)
    phase = np.cumsum(np.linspace(*np.broadcast_to(f0, 2), count)) / rate
    harmonics = range(1, int(3500 / np.max(f0)))
    signal = sum(np.cos(2 * np.pi * k * phase) / k for k in harmonics)
    for formant in formants:
        signal = scipy.signal.lfilter(
            [1], [1, -1.94 * np.cos(2 * np.pi * formant / rate), 0.94], signal
        )
    return (0.5 * signal / np.abs(signal).max()).astype(np.float32)


def median_f0(samples, rate):
    f0 = track_f0(samples, rate, lowest=45)
    return np.median(f0[f0 > 0])
