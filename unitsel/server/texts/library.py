"""The texts of a class: a teacher's folder, and documents that are sent to be read."""

import json
import sys
from collections import OrderedDict
from itertools import islice
from pathlib import Path

import anyio

from unitsel.errors import TextError
from unitsel.formats.documents.collection import documents_in
from unitsel.runtime.textfile import read_bytes
from unitsel.server.texts.links import Links
from unitsel.web.hosting import Refusal

LARGEST_DOCUMENT = 20 * 10**6  # bytes
_MOST_NAMES, _MOST_UPLOADS, _MOST_KEPT = 2000, 6, 8
_READING_SECONDS = 180
_WORKER = [sys.executable, "-m", "unitsel.server.texts.document_worker"]


class TextLibrary:
    """Documents are read one at a time, by a process that is killed if nobody waits for it."""

    def __init__(self, folder: Path | None, links: Links) -> None:
        self.links, self._folder = links, folder and folder.resolve()
        self._reading, self._uploads = anyio.Lock(), 0
        self._kept: OrderedDict[tuple[str, int], bytes] = OrderedDict()  # a class opens the same

    def names(self) -> list[str]:
        if not self._folder:
            return []
        paths = islice(documents_in(self._folder), _MOST_NAMES)
        names = (path.relative_to(self._folder).as_posix() for path in paths)
        return [name for name in names if name.isprintable()]

    async def text(self, name: str) -> bytes:
        """A shared text or a file of the folder, as JSON."""
        if shared := await anyio.to_thread.run_sync(self.links.get, name):
            return json.dumps(shared).encode()
        if not self._folder or name not in await anyio.to_thread.run_sync(self.names):
            raise Refusal(404, "not_found", "there is no such text")
        key = name, (self._folder / name).stat().st_mtime_ns
        if key not in self._kept:
            async with self._reading:
                if key not in self._kept:
                    self._kept[key] = await _read(_content(self._folder / name, name), name)
                if len(self._kept) > _MOST_KEPT:
                    self._kept.popitem(last=False)
        return self._kept[key]

    async def upload(self, data: bytes, name: str) -> bytes:
        if self._uploads >= _MOST_UPLOADS:
            raise Refusal(429, "busy", "too many documents are waiting to be read")
        self._uploads += 1
        try:
            async with self._reading:
                return await _read(data, name)
        finally:
            self._uploads -= 1


def _content(path: Path, name: str) -> bytes:
    try:
        return read_bytes(path)
    except TextError as error:
        raise Refusal(400, "bad_document", f"cannot read {name}") from error


async def _read(data: bytes, name: str) -> bytes:
    with anyio.move_on_after(_READING_SECONDS):
        message = f"{json.dumps(name)}\n".encode() + data
        done = await anyio.run_process(
            _WORKER, input=message, check=False, cwd=Path(__file__).parents[3]
        )
        if done.stdout.startswith(b'{"text"') and not done.returncode:
            return done.stdout
        failure = json.loads(done.stdout) if not done.returncode else {}
        message = failure.get("message", f"cannot read {name}")
        raise Refusal(400, failure.get("code", "bad_document"), message)
    raise Refusal(400, "bad_document", f"{name} takes over {_READING_SECONDS} s to read")
