"""FLAC, Vorbis, MP3, Opus and AAC. PyAV, if it is installed, makes the last three much sooner."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from importlib.util import find_spec
from math import gcd
from pathlib import Path
from typing import IO, Any

import numpy as np
import soundfile

from unitsel.formats.ogg import fix_serial_number
from unitsel.runtime.arrays import Floats, to_pcm16

Append = Callable[[Floats], None]

# libsndfile's format, encoding and options.
SNDFILE_FORMATS: dict[str, tuple[str, str, dict[str, Any]]] = {
    ".flac": ("FLAC", "PCM_16", {}),
    ".ogg": ("OGG", "VORBIS", {}),
    ".mp3": ("MP3", "MPEG_LAYER_III", {"compression_level": 0.8, "bitrate_mode": "CONSTANT"}),
    ".opus": ("OGG", "OPUS", {"compression_level": 0.9}),
}
CONTAINERS = {".flac": "flac", ".ogg": "ogg", ".mp3": "mp3", ".opus": "opus", ".m4b": "ipod"}
# FFmpeg's codec, bits a second, and least effort that costs speech nothing. An MP3 must have a
# constant bit rate, or a player that seeks in it lands on the wrong word.
_CODECS = {
    ".mp3": ("libmp3lame", 40_000, {"compression_level": "7"}),
    ".opus": ("libopus", 32_000, {"compression_level": "0"}),
    ".m4b": ("aac", 48_000, {"aac_coder": "fast"}),
}
_RATES = {
    ".mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
    ".opus": (8000, 12000, 16000, 24000, 48000),
}
# Samples that fill whole packets at any rate, of the codecs whose files can be joined.
FRAME_SIZES = {".mp3": 1152, ".opus": 960, ".m4b": 1024}
BIT_EXACT = {"fflags": "+bitexact"}  # or an Ogg stream gets a random serial number
_BLOCK = 32768  # libsndfile's Vorbis encoder overflows the stack on long writes


@contextmanager
def encoder(
    file: Path | IO[bytes],
    suffix: str,
    rate: int,
    tags: Mapping[str, str] | None = None,
    level: float | None = None,
    bit_rate: int | None = None,
) -> Iterator[Append]:
    """A rate that the codec lacks is changed. `level` is for libsndfile, `bit_rate` for FFmpeg."""
    own_rate = _codec_rate(suffix, rate)
    if suffix in _CODECS and find_spec("av"):
        opened = _ffmpeg(file, suffix, own_rate, tags or {}, bit_rate)
    else:
        opened = _sndfile(file, suffix, own_rate, tags or {}, level)
    with opened as append:
        if own_rate == rate:
            yield append
        else:
            import soxr

            resampler = soxr.ResampleStream(rate, own_rate, 1)
            yield lambda samples: append(resampler.resample_chunk(samples))
            append(resampler.resample_chunk(np.zeros(0, np.float32), last=True))


def joining_block(suffix: str, rate: int) -> int:
    """The fewest samples that make a whole number of the codec's frames."""
    size = FRAME_SIZES[suffix] * rate
    return size // gcd(size, _codec_rate(suffix, rate))


def _codec_rate(suffix: str, rate: int) -> int:
    rates = _RATES.get(suffix, (rate,))
    return next((each for each in rates if each >= rate), rates[-1])


@contextmanager
def ffmpeg_errors() -> Iterator[None]:
    """As the system's own errors, which can pass from a worker and be told in one line."""
    import av

    try:
        yield
    except av.FFmpegError as error:
        number = error.errno or 0
        raise OSError(number, os.strerror(number) if number < 200 else error.strerror) from None


@contextmanager
def _sndfile(
    file: Any, suffix: str, rate: int, tags: Mapping[str, str], level: float | None
) -> Iterator[Append]:
    kind, encoding, options = SNDFILE_FORMATS[suffix]
    options = options if level is None else options | {"compression_level": level}
    with soundfile.SoundFile(file, "w", rate, 1, encoding, format=kind, **options) as sound:
        if suffix != ".mp3":  # its ID3 tags are in Latin-1
            for name, value in tags.items():
                setattr(sound, "tracknumber" if name == "track" else name, value)

        def append(samples: Floats) -> None:
            for start in range(0, len(samples), _BLOCK):
                sound.write(to_pcm16(samples[start : start + _BLOCK]))

        yield append
    if kind == "OGG" and (not isinstance(file, Path) or file.is_file()):
        with file.open("r+b") if isinstance(file, Path) else nullcontext(file) as stream:
            fix_serial_number(stream)


@contextmanager
def _ffmpeg(
    file: Any, suffix: str, rate: int, tags: Mapping[str, str], bit_rate: int | None
) -> Iterator[Append]:
    import av

    codec, usual_bit_rate, options = _CODECS[suffix]
    # In a relative name, FFmpeg would take what stands before a colon for a protocol.
    place = str(file.absolute()) if isinstance(file, Path) else file
    with ffmpeg_errors(), av.open(place, "w", CONTAINERS[suffix], BIT_EXACT) as container:
        container.metadata.update(tags)
        stream: Any = container.add_stream(codec, rate, options, layout="mono")
        stream.bit_rate, count = bit_rate or usual_bit_rate, 0

        def append(samples: Floats) -> None:
            nonlocal count
            if len(samples):
                frame = av.AudioFrame.from_ndarray(samples[None], "fltp", "mono")
                frame.sample_rate, frame.pts, count = rate, count, count + len(samples)
                container.mux(stream.encode(frame))

        yield append
        container.mux(stream.encode(None))
