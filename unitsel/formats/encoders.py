"""MP3, Opus and AAC, with a title and chapters."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

import numpy as np
import soundfile

from unitsel.errors import UnitselWarning
from unitsel.runtime.arrays import Floats, to_pcm16

Append = Callable[[Floats], None]

# libsndfile's format, encoding and level of compression, and FFmpeg's name for the container.
SNDFILE_FORMATS = {
    ".flac": ("FLAC", "PCM_16", None, ""),
    ".ogg": ("OGG", "VORBIS", None, "ogg"),
    ".mp3": ("MP3", "MPEG_LAYER_III", 0.6, "mp3"),
    ".opus": ("OGG", "OPUS", 0.9, "opus"),
}
_RATES = {
    ".mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
    ".opus": (8000, 12000, 16000, 24000, 48000),
}
_BLOCK = 32768  # libsndfile's Vorbis encoder overflows the stack on long writes
_AAC_BITS = 48_000


@contextmanager
def encoder(
    file: Path | IO[bytes], suffix: str, rate: int, title: str = "", level: float | None = None
) -> Iterator[Append]:
    """For a suffix of SNDFILE_FORMATS, or .m4b. A rate that the codec lacks is raised."""
    own_rate = next((each for each in _RATES.get(suffix, ()) if each >= rate), rate)
    opener = _aac if suffix == ".m4b" else _sndfile
    with opener(file, suffix, own_rate, title, level) as append:
        if own_rate == rate:
            yield append
        else:
            import soxr

            resampler = soxr.ResampleStream(rate, own_rate, 1)
            yield lambda samples: append(resampler.resample_chunk(samples))
            append(resampler.resample_chunk(np.zeros(0, np.float32), last=True))


@contextmanager
def _sndfile(file: Any, suffix: str, rate: int, title: str, level: Any) -> Iterator[Append]:
    kind, encoding, usual, _ = SNDFILE_FORMATS[suffix]
    options = {"format": kind, "compression_level": usual if level is None else level}
    with soundfile.SoundFile(file, "w", rate, 1, encoding, **options) as sound:
        if title and suffix != ".mp3":  # its ID3 tags are in Latin-1
            sound.title = title

        def append(samples: Floats) -> None:
            for start in range(0, len(samples), _BLOCK):
                sound.write(to_pcm16(samples[start : start + _BLOCK]))

        yield append


@contextmanager
def _aac(file: Any, suffix: str, rate: int, title: str, level: Any) -> Iterator[Append]:
    import av

    with av.open(str(file), "w", format="ipod") as container:
        container.metadata.update({"title": title} if title else {})
        stream: Any = container.add_stream("aac", rate, {"aac_coder": "fast"}, layout="mono")
        stream.bit_rate, count = _AAC_BITS, 0

        def append(samples: Floats) -> None:
            nonlocal count
            if len(samples):
                frame = av.AudioFrame.from_ndarray(samples[None], "fltp", "mono")
                frame.sample_rate, frame.pts, count = rate, count, count + len(samples)
                container.mux(stream.encode(frame))

        yield append
        container.mux(stream.encode(None))


def copy_with_chapters(
    source: Path,
    target: Path,
    suffix: str,
    title: str,
    chapters: Sequence[tuple[str, float, float]],
) -> None:
    """Needs PyAV. Chapters are titles with their seconds, which only the end of a book tells."""
    import av

    kind = "ipod" if suffix == ".m4b" else SNDFILE_FORMATS[suffix][3]
    options = {"id3v2_version": "3"} if suffix == ".mp3" else {}  # the one that Windows reads
    with av.open(str(source)) as old, av.open(str(target), "w", kind, options) as new:
        stream = new.add_stream_from_template(old.streams.audio[0])
        new.metadata.update({"title": title} if title else {})
        rows: list[Any] = [
            {"id": n, "start": round(1000 * start), "end": round(1000 * end)}
            | {"time_base": Fraction(1, 1000), "metadata": {"title": name}}
            for n, (name, start, end) in enumerate(chapters)
        ]
        if kind in ("ogg", "opus"):
            new.metadata.update(_chapter_comments(chapters))
        elif hasattr(new, "set_chapters"):
            new.set_chapters(rows)
        elif rows:
            warnings.warn("chapters need PyAV 16 or later", UnitselWarning, stacklevel=2)
        for packet in old.demux(audio=0):
            if packet.size:
                packet.stream = stream
                new.mux(packet)


def _chapter_comments(chapters: Sequence[tuple[str, float, float]]) -> Iterator[tuple[str, str]]:
    """FFmpeg would write these itself, but a second late whenever the fraction is over a half."""
    for number, (name, start, _) in enumerate(chapters):
        minutes, milliseconds = divmod(round(1000 * start), 60_000)
        time = f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
        yield f"CHAPTER{number:03}", time
        yield f"CHAPTER{number:03}NAME", name
