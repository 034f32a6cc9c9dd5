"""Writes sound files and WAV streams."""

import os
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import soundfile

from unitsel.errors import UnitselError
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.runtime.atomic import replacing

Append = Callable[[Floats], None]

_COMPRESSED = {".flac": ("FLAC", "PCM_16"), ".ogg": ("OGG", "VORBIS")}
_LONGEST_WAV = 0xFFFFFFFF - 37  # bytes
_BLOCK = 32768  # libsndfile's Vorbis encoder overflows the stack on long writes


def wav_header(sample_rate: int, sample_count: int | None = None) -> bytes:
    """The header of mono 16-bit WAV. With no count it is that of a stream of unknown length."""
    size = _LONGEST_WAV if sample_count is None else min(2 * sample_count, _LONGEST_WAV)
    layout = (16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", size + 36, b"WAVEfmt ", *layout, b"data", size)


@contextmanager
def wav_stream(stream: IO[bytes], sample_rate: int) -> Iterator[Append]:
    """Nothing is written before the first samples. A file gets its true length at the end."""
    count = 0

    def append(samples: Floats) -> None:
        nonlocal count
        if len(samples):
            stream.write(b"" if count else wav_header(sample_rate))
            stream.write(to_pcm16(samples).data)
            stream.flush()
            count += len(samples)

    start = stream.tell() if stream.seekable() else None
    yield append
    if start == 0:
        stream.seek(0)
        stream.write(wav_header(sample_rate, count))
        stream.seek(0, os.SEEK_END)


@contextmanager
def audio_writer(
    path: Path, sample_rate: int, *, compression: float | None = None
) -> Iterator[Append]:
    """Yield a function that appends samples. The file appears when the block succeeds."""
    suffix = path.suffix.lower()
    if suffix != ".wav" and suffix not in _COMPRESSED:
        raise UnitselError(f"cannot write {path}: the name must end in .wav, .flac or .ogg")
    with replacing(path) as draft:
        if suffix == ".wav":
            with draft.open("wb") as file, wav_stream(file, sample_rate) as append:
                yield _within_wav_limit(append, path)
            return
        kind, encoding = _COMPRESSED[suffix]
        try:
            with soundfile.SoundFile(
                draft, "w", sample_rate, 1, encoding, format=kind, compression_level=compression
            ) as sound:
                yield partial(_encode, sound)
        except soundfile.LibsndfileError as error:
            _check_room(draft)
            raise UnitselError(f"cannot write {path}: {error.error_string}") from error
        _check_room(draft)


def _within_wav_limit(append: Append, path: Path) -> Append:
    size = 0

    def checked(samples: Floats) -> None:
        nonlocal size
        if (size := size + 2 * len(samples)) > _LONGEST_WAV:
            raise UnitselError(f"cannot write {path}: WAV holds 4 GB; use .flac or .ogg")
        append(samples)

    return checked


def _encode(sound: soundfile.SoundFile, samples: Floats) -> None:
    for start in range(0, len(samples), _BLOCK):
        sound.write(to_pcm16(samples[start : start + _BLOCK]))


def _check_room(path: Path) -> None:
    """libsndfile does not name a full disk, and does not notice one while it closes a file."""
    if path.is_file():
        with path.open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            file.write(b"\0")
            file.truncate(size)
