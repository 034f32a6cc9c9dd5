"""Unpacks zip and tar archives that anyone may have made."""

import hashlib
import json
import lzma
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from errno import EILSEQ, EINVAL, ENAMETOOLONG
from pathlib import Path, PureWindowsPath

from unitsel.builder.corpus.files import is_junk
from unitsel.builder.corpus.members import Member, Unreadable, preview, read_members
from unitsel.errors import CorpusError, UnitselError
from unitsel.runtime.atomic import write_text
from unitsel.runtime.byte_progress import byte_bar

# 22 hours of 16-bit mono at 44.1 kHz are 7 GB in 24,000 files.
MOST_BYTES = 64 * 10**9
MOST_FILES = 500_000
# Speech packs to a half at best. Small archives are exempt, since silence and text pack well.
_MOST_EXPANSION = 100
_EXEMPT_BYTES = 10**8
_DEEPEST = 64  # folders
_SIGNATURE = re.compile(rb"PK\x03\x04|PK\x05\x06|\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|.{257}ustar", re.S)
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, ValueError)


class ArchiveError(CorpusError):
    """An archive is damaged or unsafe."""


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
    left_out, packed = [], archive.stat().st_size
    with _naming_faults(archive), archive.open("rb") as file:
        for _ in _checked(preview(file, MOST_FILES), archive):
            pass  # what can be refused now is refused before anything is written
        with byte_bar("Unpacking", packed, show_progress) as bar:
            for member, parts in _checked(read_members(file), archive):
                if member.open is None:
                    left_out.append("/".join(parts))
                else:
                    _extract(member, folder.joinpath(*parts), folder / ".draft")
                bar.update(max(file.tell() - bar.n, 0))
    return left_out


@contextmanager
def _naming_faults(archive: Path) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError, IsADirectoryError) as error:
        raise ArchiveError(f"{archive} has a file and a folder of the same name") from error
    except (Unreadable, NotImplementedError) as error:
        raise ArchiveError(f"{archive}: {error}; unpack it yourself and give the folder") from error
    except (*_DAMAGE, OverflowError, RecursionError, MemoryError, OSError) as error:
        number = error.errno if isinstance(error, OSError) else None
        if number in (ENAMETOOLONG, EILSEQ):
            raise ArchiveError(f"{archive} has a name that this disk cannot store") from error
        if number and number != EINVAL:  # damage gives none, or an invalid seek
            raise
        raise ArchiveError(f"{archive} is damaged, cut short, or no zip or tar archive") from error


def _checked(members: Iterable[Member], archive: Path) -> Iterator[tuple[Member, list[str]]]:
    """The members that are worth unpacking, each with its path."""
    total, packed = 0, archive.stat().st_size
    for count, member in enumerate(members, 1):
        total += member.size
        _check_limits(archive, packed, count, total)
        parts = _safe_parts(member.name, archive) if member.name else []
        if parts and not member.name.endswith("/") and not any(map(is_junk, parts)):
            yield member, parts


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
        raise ArchiveError(f"{archive} is unsafe: {name[:200]!r} points outside it")
    if len(parts) > _DEEPEST:
        raise ArchiveError(f"{archive} has folders nested more than {_DEEPEST} deep")
    return parts


def _extract(member: Member, target: Path, draft: Path) -> None:
    if target.is_file() and target.stat().st_size == member.size:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    if member.size > shutil.disk_usage(target.parent).free:
        raise UnitselError(f"the disk has no room for {target}: free some and try again")
    if member.open and (source := member.open()):
        with source, draft.open("wb") as file:
            while block := source.read(member.block):
                if file.tell() + len(block) > member.size:
                    raise ValueError("the file is larger than the archive says")
                file.write(block)
        draft.replace(target)
