"""Writes sound files and WAV streams."""

import os
import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import soundfile

from unitsel.errors import UnitselError
from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.encoders import SNDFILE_FORMATS, Append, encoder
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.runtime.atomic import replacing

SOUND_SUFFIXES = (".wav", *SNDFILE_FORMATS, ".m4b")
_LONGEST_WAV = 0xFFFFFFFF - 37  # bytes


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
    check_suffix(path)
    with replacing(path) as draft, write_audio(draft, path, sample_rate, {}, compression) as append:
        yield append


def check_suffix(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix not in SOUND_SUFFIXES:
        names = ".wav, .flac, .ogg, .mp3, .opus or .m4b"
        raise UnitselError(f"cannot write {path}: the name must end in {names}")
    if suffix == ".m4b" and not has_pyav():
        raise UnitselError(f"writing {path} {PYAV_ADVICE}")
    return suffix


@contextmanager
def write_audio(
    draft: Path,
    path: Path,
    sample_rate: int,
    tags: Mapping[str, str],
    compression: float | None = None,
) -> Iterator[Append]:
    """Write `draft` in the format that the name of `path` asks for."""
    if (suffix := path.suffix.lower()) == ".wav":
        with draft.open("wb") as file, wav_stream(file, sample_rate) as append:
            yield _within_wav_limit(append, path)
        return
    try:
        with encoder(draft, suffix, sample_rate, tags, compression) as append:
            yield append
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


def _check_room(path: Path) -> None:
    """libsndfile does not name a full disk, and does not notice one while it closes a file."""
    if path.is_file():
        with path.open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            file.write(b"\0")
            file.truncate(size)
