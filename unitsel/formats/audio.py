"""Reads sound files."""

import io
import re
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

import numpy as np
import soundfile

from unitsel.errors import CorpusError
from unitsel.runtime.arrays import Floats

# Best first: of two copies of a recording, the lossless one is used.
_SNDFILE_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".caf", ".ogg", ".oga", ".opus", ".mp3")
PYAV_SUFFIXES = (".webm", ".m4a", ".mp4", ".aac", ".mka", ".wma", ".mov", ".3gp", ".3gpp", ".amr")
AUDIO_SUFFIXES = _SNDFILE_SUFFIXES + PYAV_SUFFIXES
PYAV_ADVICE = "needs PyAV: in unitsel's folder, pip install '.[webm]'"
_PYAV_SIGNATURE = re.compile(rb"\x1aE\xdf\xa3|....ftyp|caff", re.DOTALL)  # Matroska, MP4, CAF
_BLOCK = 1 << 18  # samples
# Playlists, which FFmpeg would follow to other files and addresses, are not among these.
_PYAV_OPTIONS = {"format_whitelist": "matroska,webm,mov,mp4,aac,asf,ogg,mp3,wav,flac,aiff,caf,amr"}


def probe_audio(path: Path) -> tuple[int, float] | None:
    """The sample rate and the seconds of a file, if its header tells them."""
    try:
        with path.open("rb") as file:
            info = soundfile.info(file)
    except OSError:
        return None
    except soundfile.LibsndfileError:
        return _probe_with_pyav(path) if has_pyav() else None
    return info.samplerate, info.duration


def read_audio(path: Path) -> tuple[Floats, int]:
    """Mono float32 samples and their rate."""
    try:
        with path.open("rb") as file:
            channels, rate = soundfile.read(file, dtype="float32", always_2d=True)
    except OSError as error:
        raise CorpusError(f"cannot read {path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        if has_pyav() and (decoded := _read_with_pyav(path)):
            return decoded
        if not has_pyav() and _is_for_pyav(path):
            raise CorpusError(f"reading {path} {PYAV_ADVICE}") from error
        raise CorpusError(f"cannot read {path}: {error.error_string}") from error
    return _mono(channels), rate


def audio_blocks(path: Path) -> Iterator[tuple[Floats, int]]:
    """The same as `read_audio`, some seconds at a time."""
    try:
        with path.open("rb") as file, soundfile.SoundFile(file) as sound:
            while len(channels := sound.read(_BLOCK, "float32", always_2d=True)):
                yield _mono(channels), sound.samplerate
        return
    except OSError as error:
        raise CorpusError(f"cannot read {path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        if not _is_for_pyav(path):
            raise CorpusError(f"cannot read {path}: {error.error_string}") from error
    if not has_pyav():
        raise CorpusError(f"reading {path} {PYAV_ADVICE}")
    yield from _pyav_blocks(path, path)


def _mono(channels: Floats) -> Floats:
    """A channel that is wired the wrong way round would cancel the first."""
    channels = np.nan_to_num(channels)
    if channels.shape[1] > 1:
        products = channels.T @ channels
        is_inverted = products[0] < -0.5 * np.sqrt(products[0, 0] * products.diagonal())
        channels[:, is_inverted] *= -1
    return channels.mean(axis=1)


def has_pyav() -> bool:
    return find_spec("av") is not None


def _is_for_pyav(path: Path) -> bool:
    # Browsers record WebM whatever the page calls the file.
    with path.open("rb") as file:
        return path.suffix.lower() in PYAV_SUFFIXES or bool(_PYAV_SIGNATURE.match(file.read(8)))


def _probe_with_pyav(path: Path) -> tuple[int, float] | None:
    import av

    try:
        with path.open("rb") as file, av.open(file, "r", options=_PYAV_OPTIONS) as container:
            stream = container.streams.audio[0]
            if container.duration:
                return stream.codec_context.sample_rate, container.duration / av.time_base
    except (av.FFmpegError, OSError, IndexError):
        return None
    try:  # a browser's recording does not state its length
        blocks = [(rate, len(samples) / rate) for samples, rate in _pyav_blocks(path, path)]
    except CorpusError:
        return None
    return (blocks[0][0], sum(seconds for _, seconds in blocks)) if blocks else None


def _read_with_pyav(path: Path) -> tuple[Floats, int] | None:
    try:
        blocks = list(_pyav_blocks(path, path))
    except CorpusError:
        return None
    return (np.concatenate([samples for samples, _ in blocks]), blocks[0][1]) if blocks else None


def _pyav_blocks(source: Path | io.BytesIO, name: object) -> Iterator[tuple[Floats, int]]:
    import av

    converter = av.AudioResampler(format="fltp", frame_size=_BLOCK)
    try:
        file = source.open("rb") if isinstance(source, Path) else source
        with file, av.open(file, "r", options=_PYAV_OPTIONS) as container:
            for frame in chain(container.decode(container.streams.audio[0]), [None]):
                for block in converter.resample(frame):
                    yield _mono(np.asarray(block.to_ndarray().T, np.float32)), block.sample_rate
    except (av.FFmpegError, OSError, IndexError, ValueError) as error:
        raise CorpusError(f"cannot read {name}: it is damaged, or holds no sound") from error


def decode_audio(data: bytes, longest: float) -> tuple[Floats, int]:
    """What a browser has recorded, through PyAV. Decoding stops soon after `longest` seconds."""
    parts, count, rate = [], 0, 0
    for samples, rate in _pyav_blocks(io.BytesIO(data), "the audio"):
        parts.append(samples)
        if (count := count + len(samples)) > longest * rate:
            break
    if not parts:
        raise CorpusError("the audio holds no sound")
    return np.concatenate(parts), rate
