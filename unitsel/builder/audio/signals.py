"""Gathers recordings into a voice's one audio file, with their pitch marks and frames."""

import os
import secrets
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import WIDTH, hop_length, pack_frames
from unitsel.runtime.arrays import Booleans, Integers
from unitsel.voice.audio_store import map_samples
from unitsel.voice.store import StoredVoice

GUARD_FRAMES = 3  # of digital silence around each recording, so that no window reaches another
_TYPES = ("<i8", "?", "i1")


class Signals(NamedTuple):
    marks: Integers
    voiced: Booleans
    frames: Integers


def new_audio_name() -> str:
    return f"audio-{secrets.token_hex(6)}.pcm"


class AudioWriter:
    """Appends recordings. What it adds is no part of the voice until an index refers to it."""

    def __init__(self, folder: Path, sample_rate: int, existing: StoredVoice | None = None) -> None:
        self.sample_rate, self._hop = sample_rate, hop_length(sample_rate)
        self._silence = pack_frames(np.zeros((1, 12)), np.array([-120.0]), np.zeros(1))
        self.name = new_audio_name()
        self.sample_count = 0
        # The bytes of each of the Signals, which grow in place: a large voice has hundreds of MB.
        self._signals = bytearray(), bytearray(), bytearray()
        if existing:
            index = existing.index
            self._extend(Signals(index.marks[:-1], index.voiced[:-1], index.frames[:-1]))
            self.sample_count = existing.manifest.sample_count
            if existing.manifest.audio[0].endswith(".pcm"):
                self.name = existing.manifest.audio[0]
            else:
                (folder / self.name).write_bytes(existing.audio.data)
        self._path = folder / self.name
        self._path.touch()

    def append(self, samples: Integers, own: Signals) -> int:
        """Add a recording, and return the number of its first sample."""
        hop, guard = self._hop, GUARD_FRAMES * self._hop
        start, size = self.sample_count + guard, len(own.frames) * hop
        with self._path.open("rb+") as file:
            file.seek(2 * self.sample_count)
            file.write(
                np.pad(samples, (guard, size - len(samples) + guard)).astype("<i2").tobytes()
            )
        before = np.arange(-guard, 0, hop)
        after = np.r_[len(samples), np.arange(size, size + guard, hop)]
        self._extend(
            Signals(
                start + np.concatenate([before, own.marks, after]),
                np.pad(own.voiced, (len(before), len(after))),
                np.vstack(
                    [self._silence] * GUARD_FRAMES + [own.frames] + [self._silence] * GUARD_FRAMES
                ),
            )
        )
        self.sample_count += size + 2 * guard
        return start

    def samples(self) -> Integers:
        return map_samples(self._path, self.sample_count)

    def signals_so_far(self) -> Signals:
        """A copy, after which more may be appended."""
        return Signals._make(map(np.append, self._stored(), self._ending(), (0, 0, 0)))

    def finish(self) -> Signals:
        with self._path.open("rb+") as file:
            os.fsync(file.fileno())
        self._extend(self._ending())
        return self._stored()

    def _ending(self) -> Signals:
        return Signals(np.array([self.sample_count]), np.zeros(1, bool), self._silence)

    def _stored(self) -> Signals:
        marks, voiced, frames = map(np.frombuffer, self._signals, _TYPES)
        return Signals(marks, voiced, frames.reshape(-1, WIDTH))

    def _extend(self, signals: Signals) -> None:
        for stored, array, kind in zip(self._signals, signals, _TYPES, strict=True):
            stored += np.asarray(array, kind).tobytes()
