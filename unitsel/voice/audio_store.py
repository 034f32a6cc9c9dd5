"""A voice's audio: one memory-mapped file of samples, unpacked first if it is compressed."""

import logging
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from unitsel.errors import UnitselError, VoiceError
from unitsel.formats.audio_output import audio_writer
from unitsel.runtime.arrays import Integers, from_pcm16, to_pcm16
from unitsel.runtime.atomic import flush_to_disk, replacing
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
            with replacing(unpacked) as draft:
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
    # A longer file is sound: an interrupted `voice add` leaves samples that nothing refers to.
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
    count = 0
    with destination.open("wb") as file:
        for name in manifest.audio:
            try:
                with soundfile.SoundFile(folder / name) as part:
                    while count <= manifest.sample_count and len(
                        block := part.read(1 << 18, "float32")
                    ):
                        count += len(block)
                        file.write(to_pcm16(block).tobytes())
            except soundfile.LibsndfileError as error:
                raise VoiceError(f"{folder / name} is missing or damaged") from error
    if count != manifest.sample_count:
        raise VoiceError(f"the audio of {folder} is damaged: its length is wrong")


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
