"""Unpacks zip and tar archives that anyone may have made."""

import hashlib
import json
import lzma
import re
import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from gzip import BadGzipFile
from pathlib import Path, PureWindowsPath
from typing import IO, NamedTuple

from unitsel.atomic import write_text
from unitsel.build.byte_progress import byte_bar
from unitsel.build.corpus.files import is_junk
from unitsel.errors import CorpusError, UnitselError

# 22 hours of 16-bit mono at 44.1 kHz are 7 GB in 24,000 files.
MOST_BYTES = 64 * 10**9
MOST_FILES = 500_000
# Speech packs to a half at best. Small archives are exempt, since silence and text pack well.
_MOST_EXPANSION = 100
_EXEMPT_BYTES = 10**8
_BLOCK = 1 << 20
_SIGNATURE = re.compile(rb"PK\x03\x04|PK\x05\x06|\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|.{257}ustar", re.S)
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
_ZIP_ENCRYPTED, _ZIP_UTF8 = 0x1, 0x800


class ArchiveError(CorpusError):
    """An archive is damaged or unsafe."""


class _Member(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes] | None] | None  # None for a link or a device


def is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_SIGNATURE.match(file.read(512)))


def unpack(archive: Path, work: Path, show_progress: bool = False) -> tuple[Path, list[str]]:
    """The folder under `work` with the archive's files, and the links and devices left out.

    A file that an earlier call has unpacked is not touched, so its analysis stays valid.
    """
    status = archive.stat()
    identity = ascii((str(archive.resolve()), status.st_size, status.st_mtime_ns))
    folder = work / f"unpacked-{hashlib.blake2b(identity.encode(), digest_size=6).hexdigest()}"
    receipt = folder / ".complete"
    with suppress(OSError, ValueError):
        return folder, json.loads(receipt.read_bytes())
    folder.mkdir(parents=True, exist_ok=True)
    try:
        left_out = _unpack_into(folder, archive, show_progress)
    except ArchiveError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    write_text(receipt, json.dumps(left_out))
    return folder, left_out


def _unpack_into(folder: Path, archive: Path, show_progress: bool) -> list[str]:
    left_out, total, packed = [], 0, archive.stat().st_size
    try:
        with archive.open("rb") as file, byte_bar("Unpacking", packed, show_progress) as bar:
            is_zip = file.read(2) == b"PK" and not tarfile.is_tarfile(archive)
            file.seek(0)
            members = _zip_members(file, archive) if is_zip else _tar_members(file)
            for count, member in enumerate(members, 1):
                total += member.size
                _check_limits(archive, packed, count, total)
                parts = _safe_parts(member.name, archive)
                if not parts or member.name.endswith("/") or any(map(is_junk, parts)):
                    continue
                if member.open is None:
                    left_out.append("/".join(parts))
                else:
                    _extract(member, folder.joinpath(*parts), folder / ".draft")
                bar.update(max(file.tell() - bar.n, 0))
    except (FileExistsError, NotADirectoryError, IsADirectoryError) as error:
        raise ArchiveError(f"{archive} has a file and a folder of the same name") from error
    except NotImplementedError as error:
        raise ArchiveError(f"{archive}: {error}; unpack it yourself and give the folder") from error
    except (*_DAMAGE, UnicodeError, OSError) as error:
        if isinstance(error, OSError) and error.errno:  # bz2 reports damage with no errno
            raise
        raise ArchiveError(f"{archive} is damaged, cut short, or no zip or tar archive") from error
    return left_out


def _check_limits(archive: Path, packed: int, count: int, total: int) -> None:
    if count > MOST_FILES:
        excess = f"{MOST_FILES:,} files"
    elif total > MOST_BYTES:
        excess = f"{MOST_BYTES / 1e9:g} GB"
    elif total > max(_EXEMPT_BYTES, _MOST_EXPANSION * packed):
        excess = f"{_MOST_EXPANSION} times its own size"
    else:
        return
    raise ArchiveError(
        f"{archive} unpacks to more than {excess}: if you trust it, unpack it and give the folder"
    )


def _safe_parts(name: str, archive: Path) -> list[str]:
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
    if name.startswith(("/", "\\")) or any(p == ".." or PureWindowsPath(p).drive for p in parts):
        raise ArchiveError(f"{archive} is unsafe: {name!r} points outside it")
    return parts


def _extract(member: _Member, target: Path, draft: Path) -> None:
    if target.is_file() and target.stat().st_size == member.size:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    if member.size > shutil.disk_usage(target.parent).free:
        raise UnitselError(f"the disk has no room for {target}: free some and try again")
    if member.open and (source := member.open()):
        with source, draft.open("wb") as file:
            shutil.copyfileobj(source, file, _BLOCK)
        draft.replace(target)


def _zip_members(file: IO[bytes], archive: Path) -> Iterator[_Member]:
    with zipfile.ZipFile(file) as opened:
        infos = opened.infolist()
        # A zip lists its contents, so it can be refused before anything is written.
        total = sum(info.file_size for info in infos)
        _check_limits(archive, archive.stat().st_size, len(infos), total)
        for info in infos:
            _safe_parts(info.filename, archive)
            if info.flag_bits & _ZIP_ENCRYPTED:
                raise ArchiveError(f"{archive} needs a password: unpack it and give the folder")
        for info in infos:
            is_plain = stat.S_IFMT(info.external_attr >> 16) in (0, stat.S_IFREG)
            reader = partial(opened.open, info) if is_plain else None
            yield _Member(_zip_name(info), info.file_size, reader)


def _zip_name(info: zipfile.ZipInfo) -> str:
    """Unless it says otherwise, macOS writes names in UTF-8 and Polish Windows in code page 852."""
    name = info.filename.replace("\\", "/")
    if info.flag_bits & _ZIP_UTF8:
        return name
    try:
        return name.encode("cp437").decode("utf-8")
    except UnicodeEncodeError:
        return name
    except UnicodeDecodeError:
        return name.encode("cp437").decode("cp852")


def _tar_members(file: IO[bytes]) -> Iterator[_Member]:
    with tarfile.open(fileobj=file, encoding="utf-8", errors="replace") as opened:
        for info in opened:
            reader = partial(opened.extractfile, info) if info.isfile() else None
            yield _Member(info.name + "/" * info.isdir(), info.size, reader)
        # The checksum of a compressed stream is only tested at its end, past the padding.
        if opened.fileobj:
            opened.fileobj.read(16 * _BLOCK)
