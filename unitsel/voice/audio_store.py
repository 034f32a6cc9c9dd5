"""A voice's audio: one memory-mapped file of samples, unpacked first if it is compressed."""

import logging
import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from unitsel.errors import UnitselError, VoiceError
from unitsel.formats.audio_output import audio_writer
from unitsel.runtime.arrays import Integers, from_pcm16, to_pcm16
from unitsel.runtime.atomic import at_once, flush_to_disk, replacing
from unitsel.runtime.folders import cache_folder
from unitsel.voice.manifest import Manifest

_PART_SECONDS = 600
USUAL_COMPRESSION = 0.52
_log = logging.getLogger(__name__)


def open_audio(folder: Path, manifest: Manifest) -> Integers:
    """All of a voice's samples, (sample_count,) int16, memory-mapped."""
    path = folder / manifest.audio[0]
    if path.suffix == ".pcm":
        return map_samples(path, manifest.sample_count)
    unpacked = cache_folder() / f"{path.stem}-{manifest.sample_count}.pcm"
    if _size(unpacked) != 2 * manifest.sample_count:
        _log.info("Unpacking the voice %r into %s (first run only)", manifest.name, unpacked.parent)
        try:
            unpacked.parent.mkdir(parents=True, exist_ok=True)
            with at_once(), replacing(unpacked) as draft:
                _unpack(folder, manifest, draft)
                flush_to_disk(draft)
        except VoiceError:
            raise
        except (OSError, UnitselError):
            if _size(unpacked) != 2 * manifest.sample_count:  # else another process has won
                return _unpack_to_memory(folder, manifest)
    return map_samples(unpacked, manifest.sample_count)


def map_samples(path: Path, count: int) -> Integers:
    """The first `count` int16 samples of a .pcm file, memory-mapped."""
    # A longer file is valid: an interrupted `voice add` leaves samples that nothing refers to.
    if _size(path) < 2 * count:
        raise VoiceError(f"{path} is missing or cut short")
    return np.asarray(np.memmap(path, "<i2", "r", shape=(count,)))


def compress_audio(
    audio: Integers, sample_rate: int, folder: Path, stem: str, level: float = USUAL_COMPRESSION
) -> list[str]:
    """Write `audio` as Ogg Vorbis parts, and return their names."""
    names = []
    size = _PART_SECONDS * sample_rate
    for number, start in enumerate(range(0, len(audio), size)):
        names.append(f"{stem}-{number}.ogg")
        with audio_writer(folder / names[-1], sample_rate, compression=level) as add:
            add(from_pcm16(audio[start : start + size]))
        flush_to_disk(folder / names[-1])
    return names


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return -1


def _unpack(folder: Path, manifest: Manifest, destination: Path) -> None:
    """The parts are decoded side by side, each into its own place."""
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread may outlive this, as workers may be forked later
    paths = [folder / name for name in manifest.audio]
    with _opened(paths) as parts:
        starts = np.cumsum([0, *(part.frames for part in parts)]).tolist()
        if starts[-1] != manifest.sample_count:
            raise VoiceError(f"the audio of {folder} is damaged: its length is wrong")
        destination.write_bytes(b"")
        with ThreadPoolExecutor(min(os.cpu_count() or 1, len(parts))) as threads:
            done = threads.map(partial(_decode, destination), parts, starts)
            is_quiet = None if _log.isEnabledFor(logging.INFO) else True
            list(tqdm(done, "Unpacking", len(parts), leave=False, unit="part", disable=is_quiet))


@contextmanager
def _opened(paths: list[Path]) -> Iterator[list[soundfile.SoundFile]]:
    with ExitStack() as stack:
        parts = []
        for path in paths:
            try:
                parts.append(stack.enter_context(soundfile.SoundFile(path)))
            except soundfile.LibsndfileError as error:
                raise VoiceError(f"{path} is missing or damaged") from error
        yield parts


def _decode(destination: Path, part: soundfile.SoundFile, start: int) -> None:
    with destination.open("r+b") as file, suppress(soundfile.LibsndfileError):
        file.seek(2 * start)
        while len(block := part.read(1 << 18, "float32")):
            file.write(to_pcm16(block).data)
        if file.tell() == 2 * (start + part.frames):
            return
    raise VoiceError(f"{part.name} is missing or damaged")


def _unpack_to_memory(folder: Path, manifest: Manifest) -> Integers:
    _log.info("Cannot write to %s; set UNITSEL_CACHE to unpack only once", cache_folder())
    try:
        with tempfile.TemporaryDirectory() as scratch:
            _unpack(folder, manifest, Path(scratch, "audio"))
            samples = np.fromfile(Path(scratch, "audio"), "<i2")
    except OSError as error:
        raise VoiceError(f"cannot unpack {folder}: {error.strerror}") from error
    samples.flags.writeable = False
    return samples
