"""Opens a voice folder, and replaces its index in one step."""

import hashlib
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from unitsel.dsp.coupling import Source
from unitsel.dsp.frames import hop_length
from unitsel.errors import VoiceError
from unitsel.runtime.arrays import Booleans, Integers, header_lock
from unitsel.runtime.atomic import DRAFT_NAME, flush_to_disk, replacing
from unitsel.voice.audio_store import open_audio
from unitsel.voice.index import TYPES, Index, find_fault
from unitsel.voice.manifest import (
    AUDIO_NAME,
    INDEX_NAME,
    MANIFEST,
    PREVIOUS,
    Manifest,
    read_manifest,
)
from unitsel.voice.messages import MESSAGE_AUDIO, read_messages

RECORDINGS, BAN_ORDER, BORROWED = "recordings.jsonl.gz", "ban_order", "borrowed"


@dataclass(frozen=True)
class StoredVoice:
    """A checked voice folder, with its arrays memory-mapped."""

    folder: Path
    manifest: Manifest
    index: Index  # without what is banned
    unbanned: Index  # with it
    ban_order: Integers  # (phones,) the number of the first ban on each, or 0

    @classmethod
    def open(cls, folder: Path, manifest_name: str = MANIFEST) -> "StoredVoice":
        manifest = read_manifest(folder, manifest_name)
        index = Index(*(_read_array(folder, manifest, name) for name in Index._fields))
        fault = find_fault(
            index,
            phone_count=len(manifest.phones),
            feature_count=len(manifest.features),
            sample_count=manifest.sample_count,
            hop=hop_length(manifest.sample_rate),
        )
        if fault:
            raise VoiceError(f"{folder / manifest.index / fault}.npy does not fit the voice")
        if BAN_ORDER not in manifest.checksums:
            return cls(folder, manifest, index, index, np.zeros(len(index.phones), np.uint32))
        order = _read_array(folder, manifest, BAN_ORDER)
        if (order.shape, order.dtype) != (index.phones.shape, "<u4"):
            raise VoiceError(f"{folder / manifest.index / BAN_ORDER}.npy does not fit the voice")
        return cls(folder, manifest, index.without(order > 0), index, order)

    @cached_property
    def audio(self) -> Integers:
        return open_audio(self.folder, self.manifest)

    @cached_property
    def source(self) -> Source:
        index, hop = self.index, hop_length(self.manifest.sample_rate)
        return Source(self.audio, index.marks, index.voiced, index.frames, hop)

    @cached_property
    def is_borrowed(self) -> Booleans:
        """For each phone, whether it is a donor's."""
        if not self.has_array(BORROWED):
            return np.zeros(len(self.index.phones), bool)
        flags = self.array(BORROWED)
        if (flags.shape, flags.dtype) != (self.index.phones.shape, bool):
            path = self.folder / self.manifest.index / BORROWED
            raise VoiceError(f"{path}.npy does not fit the voice")
        return flags

    def array(self, name: str) -> np.ndarray:
        """An array stored beside the index, such as a part of a model."""
        return _read_array(self.folder, self.manifest, name)

    def lines(self, name: str) -> list[str]:
        return self.array(name).tobytes().decode("utf-8", "replace").split("\n")

    def has_array(self, name: str) -> bool:
        return name in self.manifest.checksums

    @cached_property
    def recording_names(self) -> list[str]:
        names = self.lines("recording_names")
        if len(names) != len(self.index.recording_starts):
            raise VoiceError(f"the recording names of {self.folder} do not fit the voice")
        return names


def pack_lines(lines: Iterable[str]) -> Integers:
    """Lines of text as a uint8 array, which `StoredVoice.lines` reads."""
    return np.frombuffer("\n".join(lines).encode("utf-8", "replace"), np.uint8)


def commit_index(
    folder: Path,
    manifest: Manifest,
    arrays: Mapping[str, np.ndarray],
    recordings: bytes,
    undoable: bool = False,
) -> None:
    """Write a new index beside the old one, then point the manifest at it.

    If it is `undoable`, the old manifest becomes PREVIOUS, which keeps its files from removal.
    """
    arrays = {
        name: np.ascontiguousarray(array, TYPES[name][0] if name in TYPES else None)
        for name, array in arrays.items()
    }
    checksums = {name: _checksum(array) for name, array in arrays.items()}
    digest = hashlib.blake2b(repr(checksums).encode() + recordings, digest_size=6).hexdigest()
    name = f"index-{digest}"
    while (folder / name).exists():
        name = f"index-{secrets.token_hex(6)}"
    (folder / name).mkdir()
    for array_name, array in arrays.items():
        _write_array(folder / name / f"{array_name}.npy", array)
    (folder / name / RECORDINGS).write_bytes(recordings)
    for path in (folder / name).iterdir():
        flush_to_disk(path)
    if undoable and (folder / MANIFEST).exists() and not _is_repeat(folder, checksums):
        with replacing(folder / PREVIOUS) as draft:
            draft.write_bytes((folder / MANIFEST).read_bytes())
            flush_to_disk(draft)
    replace(manifest, index=name, checksums=checksums).save(folder)


def _is_repeat(folder: Path, checksums: Mapping[str, int]) -> bool:
    """A command that is run again must not overwrite what its first run kept for `undo`."""
    with suppress(VoiceError):
        return (folder / PREVIOUS).exists() and read_manifest(folder).checksums == checksums
    return False


def remove_stale_files(folder: Path) -> None:
    """Remove what an earlier index, or an interrupted command, has left in a voice folder."""
    current = []
    if (folder / MANIFEST).exists():
        manifest = read_manifest(folder)
        current = [manifest.index, *manifest.audio]
    with suppress(VoiceError):
        manifest = read_manifest(folder, PREVIOUS)
        current += [manifest.index, *manifest.audio]
    try:
        current += [message.audio.name for message in read_messages(folder)]
    except VoiceError:  # none is removed, so that the list can be mended
        current += [path.name for path in folder.glob("message-*")]
    for path in folder.iterdir():
        if path.name in current:
            continue
        # On Windows a file that another process has mapped stays until the next time.
        with suppress(OSError):
            if INDEX_NAME.fullmatch(path.name):
                shutil.rmtree(path)
            elif any(kind.fullmatch(path.name) for kind in (AUDIO_NAME, MESSAGE_AUDIO, DRAFT_NAME)):
                path.unlink()


def _write_array(path: Path, array: np.ndarray) -> None:
    """As np.save, which does not say that a disk is full."""
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(array))
        file.write(array.reshape(-1).data)


def _read_array(folder: Path, manifest: Manifest, name: str) -> np.ndarray:
    path = folder / manifest.index / f"{name}.npy"
    try:
        with header_lock:
            array = np.asarray(np.lib.format.open_memmap(path, mode="r"))
    except OSError as error:
        raise VoiceError(f"cannot read {path}: {error.strerror}") from error
    except Exception as error:  # a damaged header fails in numpy's parser in many ways
        raise VoiceError(f"{path} is cut short or damaged") from error
    if _checksum(array) != manifest.checksums.get(name):
        raise VoiceError(f"{path} has been altered: its checksum is wrong")
    return array


def _checksum(array: np.ndarray) -> int:
    """The sum of the data as 64-bit words: weak, but fast enough for every load."""
    data = array.reshape(-1).view(np.uint8)
    whole = len(data) // 8 * 8
    total = int(data[:whole].view("<u8").sum()) + int.from_bytes(data[whole:].tobytes(), "little")
    return total % (1 << 64)
