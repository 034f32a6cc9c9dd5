"""A voice as one zip file."""

import hashlib
import re
import shutil
import tempfile
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from unitsel.errors import UnitselError, VoiceError
from unitsel.runtime.atomic import new_folder, replacing
from unitsel.runtime.folders import cache_folder
from unitsel.runtime.textfile import read_text
from unitsel.voice.manifest import (
    AUDIO_NAME,
    INDEX_NAME,
    LEXICON,
    MANIFEST,
    SETTINGS,
    Manifest,
    read_manifest,
)
from unitsel.voice.messages import MESSAGE_AUDIO, MESSAGES, read_messages

LICENCE = "LICENCE.txt"
_BORROWED = "\nBorrowed: "  # starts what an earlier packing added to a licence
EXTRAS = (SETTINGS, "bans.txt", LICENCE, LEXICON, MESSAGES)
# Nothing else is ever unpacked, so no name can point outside the folder.
_MEMBER = re.compile(
    "|".join(map(re.escape, (MANIFEST, *EXTRAS)))
    + f"|{AUDIO_NAME.pattern}|{MESSAGE_AUDIO.pattern}"
    + rf"|{INDEX_NAME.pattern}/([a-z_]{{1,40}}\.npy|recordings\.jsonl\.gz)"
)
_MOST_FILES, _MOST_EXPANSION, _EXEMPT_BYTES = 2000, 20, 10**7


def licence_of(folder: Path, manifest: Manifest) -> str:
    """All that a voice says of its terms."""
    path = folder / LICENCE
    return read_text(path).strip() if path.is_file() else manifest.description or "none is stated"


def pack_voice(folder: Path, output: Path, licence: str, description: str, lossless: bool) -> None:
    """An empty `licence` or `description` keeps the voice's own."""
    from unitsel.voice.audio_store import compress_audio
    from unitsel.voice.store import StoredVoice
    from unitsel.voice.summary import describe_borrowing

    voice = StoredVoice.open(folder)
    manifest = replace(voice.manifest, description=description or voice.manifest.description)
    files = {
        name: folder / name for name in (*manifest.audio, *EXTRAS) if (folder / name).is_file()
    }
    files |= {message.audio.name: message.audio for message in read_messages(folder)}
    if not (licence or LICENCE in files or re.search("(?i)licen[cs]e", manifest.description)):
        raise VoiceError(f"{folder} names no licence: give one with --licence")
    with tempfile.TemporaryDirectory() as name, replacing(output) as draft:
        scratch, audio = Path(name), Path(manifest.audio[0])
        if audio.suffix == ".pcm" and not lossless:
            del files[audio.name]
            parts = compress_audio(voice.audio, manifest.sample_rate, scratch, audio.stem)
            manifest = replace(manifest, audio=parts)
        manifest.save(scratch)
        if manifest.donor:  # whoever unzips the pack reads whose speech it holds
            licence = (licence or licence_of(folder, manifest)).partition(_BORROWED)[0].strip()
            facts = describe_borrowing(voice).items()
            licence += "\n" + "".join(f"\n{title}: {fact}" for title, fact in facts) + "\n"
        if licence:
            (scratch / LICENCE).write_text(licence, "utf-8")
        files |= {path.name: path for path in scratch.iterdir()}
        files |= {f"{manifest.index}/{p.name}": p for p in (folder / manifest.index).iterdir()}
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for member in sorted(filter(_MEMBER.fullmatch, files)):
                archive.write(files[member], member)


def open_pack(pack: Path) -> Path:
    """The folder in the cache that holds a pack's voice. It is unpacked on first use."""
    status = pack.stat()
    identity = ascii((str(pack.resolve()), status.st_size, status.st_mtime_ns)).encode()
    folder = cache_folder() / "packs" / hashlib.blake2b(identity, digest_size=8).hexdigest()
    if not (folder / MANIFEST).exists():
        try:
            with new_folder(folder) as draft:
                unpack_voice(pack, draft)
        except OSError as error:
            if not (folder / MANIFEST).exists():  # else another process has won
                raise UnitselError(
                    f"cannot unpack {pack} into {folder.parent}: {error.strerror}"
                ) from error
    return folder


def unpack_voice(pack: Path, folder: Path) -> None:
    """Write a pack's files into a new folder, and check them as loading does."""
    from unitsel.voice.store import StoredVoice

    try:
        with zipfile.ZipFile(pack) as archive:
            members = [m for m in archive.infolist() if _MEMBER.fullmatch(m.filename)]
            _check(pack, members)
            for member in members:
                (path := folder / member.filename).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as source, path.open("wb") as file:
                    shutil.copyfileobj(source, file)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise VoiceError(f"{pack} is damaged, or is no packed voice") from error
    try:
        needed = [folder / name for name in read_manifest(folder).audio]
        for path in [*needed, *(message.audio for message in read_messages(folder))]:
            if not path.exists():
                raise VoiceError(f"{path} is missing")
        StoredVoice.open(folder)
    except VoiceError as error:
        raise VoiceError(str(error).replace(str(folder), str(pack))) from error


def _check(pack: Path, members: list[zipfile.ZipInfo]) -> None:
    if MANIFEST not in (member.filename for member in members):
        raise VoiceError(f"{pack} is no packed voice: it has no {MANIFEST}")
    # Other methods than these two cannot be inflated in bounded memory.
    is_plain = all(m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members)
    most = max(_EXEMPT_BYTES, _MOST_EXPANSION * pack.stat().st_size)
    if not is_plain or len(members) > _MOST_FILES or sum(m.file_size for m in members) > most:
        raise VoiceError(f"{pack} is packed unlike a voice, and may be unsafe")
