"""Lists and opens the files of a zip or a tar archive in bounded memory.

zipfile and tarfile trust an archive: they hold its whole list and any header in memory.
"""

import bz2
import copy
import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from typing import IO, Any, NamedTuple, cast

_BLOCK = 1 << 20
_LZMA_BLOCK = 4096  # zipfile expands all that it reads of LZMA, up to 7,000 times
_LARGEST_HEADER = 1 << 20
_LARGEST_ZIP_LIST = 200 * 10**6
_PREVIEW_BYTES = 32 * 10**6  # of a compressed tar, which must be expanded to be listed
_ZIP_ENCRYPTED, _ZIP_UTF8 = 0x1, 0x800
_ZIP_ENTRY = b"PK\x01\x02"
_TAR_EXTENSIONS = (b"L", b"K", b"x", b"X", b"g")  # headers that describe the next member


class Unreadable(Exception):
    """The archive may be sound, but it is not unpacked."""


class Member(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes] | None] | None  # None for a link or a device
    block: int = _BLOCK  # bytes to read at a time


def read_members(file: IO[bytes]) -> Iterator[Member]:
    return _zip_members(file) if _is_zip(file) else _tar_members(file)


def preview(file: IO[bytes], most_files: int) -> Iterator[Member]:
    """As many members as can be listed quickly. They cannot be opened, and may lack names."""
    return _zip_preview(file, most_files) if _is_zip(file) else _tar_preview(file)


def _is_zip(file: IO[bytes]) -> bool:
    file.seek(0)
    head = file.read(tarfile.BLOCKSIZE)
    file.seek(0)
    return head.startswith(b"PK") and head[257:262] != b"ustar"


class _TooMany(Exception):
    """Carries the number of entries in a zip's list."""


class _ZipListGuard:
    """Stands for the file while zipfile reads its list, which it does in one call."""

    def __init__(self, file: IO[bytes], most_entries: int) -> None:
        self._file, self._most_entries = file, most_entries

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        if size > _LARGEST_ZIP_LIST:
            raise Unreadable(f"its list of files takes more than {_LARGEST_ZIP_LIST / 1e6:g} MB")
        data = self._file.read(size)
        if (count := data.count(_ZIP_ENTRY)) > self._most_entries:
            raise _TooMany(count)
        return data


def _zip_preview(file: IO[bytes], most_files: int) -> Iterator[Member]:
    try:
        with zipfile.ZipFile(cast(IO[bytes], _ZipListGuard(file, most_files))) as opened:
            infos = opened.infolist()
    except _TooMany as error:
        return repeat(Member("", 0, None), error.args[0])
    if any(info.flag_bits & _ZIP_ENCRYPTED for info in infos):
        raise Unreadable("it needs a password")
    return (Member(info.filename, info.file_size, None) for info in infos)


def _zip_members(file: IO[bytes]) -> Iterator[Member]:
    with zipfile.ZipFile(file) as opened:
        for info in opened.infolist():
            is_plain = stat.S_IFMT(info.external_attr >> 16) in (0, stat.S_IFREG)
            reader = partial(_open_zipped, opened, info) if is_plain else None
            block = _LZMA_BLOCK if info.compress_type == zipfile.ZIP_LZMA else _BLOCK
            yield Member(_zip_name(info), info.file_size, reader, block)


def _open_zipped(opened: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    if info.compress_type != zipfile.ZIP_BZIP2:
        return opened.open(info)
    # zipfile would expand a kilobyte of bzip2 to a gigabyte at once. The stream has its own CRC.
    raw = copy.copy(info)
    raw.compress_type, raw.file_size = zipfile.ZIP_STORED, info.compress_size
    del raw.CRC
    return bz2.BZ2File(opened.open(raw))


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


class _TarInfo(tarfile.TarInfo):
    def _proc_member(self, opened: tarfile.TarFile) -> Any:
        """tarfile's hook for subclasses, which it calls with each header that it has read."""
        if self.size < 0 or (self.type in _TAR_EXTENSIONS and self.size > _LARGEST_HEADER):
            raise tarfile.ReadError("impossible size")
        return super()._proc_member(opened)  # type: ignore[misc]


def _open_tar(file: IO[bytes]) -> tarfile.TarFile:
    return tarfile.open(fileobj=file, tarinfo=_TarInfo, encoding="utf-8", errors="replace")


def _tar_preview(file: IO[bytes]) -> Iterator[Member]:
    """Steps from header to header, many times faster than tarfile, and stops at anything odd."""
    with _open_tar(file) as opened:
        if (stream := opened.fileobj) is None or not opened.next():
            return
        place = extensions = 0
        stream.seek(place)
        while stream is file or file.tell() < _PREVIEW_BYTES:
            header = stream.read(tarfile.BLOCKSIZE)
            digits, kind = header[124:136].strip(b" \0"), header[156:157]
            if not digits.isdigit():
                return
            size = int(digits, 8)
            if kind in _TAR_EXTENSIONS:
                if (extensions := extensions + tarfile.BLOCKSIZE + size) > _LARGEST_HEADER:
                    return
            elif kind in (b"0", b"\0") or not size:
                yield Member("", extensions + size, None)
                extensions = 0
            else:
                return
            place += tarfile.BLOCKSIZE + size + -size % tarfile.BLOCKSIZE
            stream.seek(place)


def _tar_members(file: IO[bytes]) -> Iterator[Member]:
    with _open_tar(file) as opened:
        while info := opened.next():
            opened.members.clear()  # type: ignore[attr-defined]
            if info.size < 0:
                raise tarfile.ReadError("impossible size")
            reader = partial(opened.extractfile, info) if info.isfile() else None
            yield Member(info.name + ("/" if info.isdir() else ""), info.size, reader)
        # The checksum of a compressed stream is only tested at its end, past the padding.
        if opened.fileobj:
            opened.fileobj.read(16 * _BLOCK)
