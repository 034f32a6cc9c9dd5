"""Does a request's work on a thread, in one of a few slots, for as long as its client listens."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import anyio
import anyio.to_thread
from starlette.responses import Response
from starlette.types import Message, Receive, Scope, Send

from unitsel.server.notices import collecting
from unitsel.web.hosting import Refusal

STALL_SECONDS = 60.0  # a client that reads nothing for so long loses its slot
_BLOCK = 65_536


class Abandoned(Exception):
    """The client has gone."""


@dataclass
class Job:
    headers: dict[str, str] = field(default_factory=dict)  # sent with the first piece
    warnings: list[str] = field(default_factory=list)
    is_abandoned: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.is_abandoned.is_set():
            raise Abandoned


@dataclass
class Slots:
    """Counted on the event loop alone, so it needs no lock."""

    total: int
    taken: int = 0

    def __enter__(self) -> None:
        if self.taken >= self.total:
            message = f"the server is busy with its limit of requests ({self.total}): try again"
            raise Refusal(429, "busy", message, headers={"Retry-After": "1"})
        self.taken += 1

    def __exit__(self, *_: object) -> None:
        self.taken -= 1


class JobResponse(Response):
    """Sends the pieces that `work` yields. What it raises before the first is an HTTP error."""

    def __init__(
        self, slots: Slots, work: Callable[[Job], Iterator[bytes]], media_type: str
    ) -> None:
        super().__init__(media_type=media_type)
        self._slots, self._work = slots, work
        self._job = Job({"content-type": media_type})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        failure = None
        with self._slots, collecting(self._job.warnings):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._watch, receive)
                try:
                    await self._deliver(send)
                except Abandoned:
                    pass
                except Exception as error:  # the group would wrap it, and no handler would match
                    failure = error
                tasks.cancel_scope.cancel()
        if failure:
            raise failure

    async def _watch(self, receive: Receive) -> None:
        try:
            while (await receive())["type"] != "http.disconnect":
                pass
        finally:  # also when the server shuts down
            self._job.is_abandoned.set()

    async def _deliver(self, send: Send) -> None:
        async def emit(message: Message) -> None:
            self._job.check()
            try:
                with anyio.fail_after(STALL_SECONDS):
                    await send(message)
            except OSError as error:  # a timeout is one too
                raise Abandoned from error

        pieces = self._work(self._job)
        piece = await anyio.to_thread.run_sync(next, pieces, b"")
        headers = [(name.encode(), value.encode()) for name, value in self._job.headers.items()]
        await emit({"type": "http.response.start", "status": 200, "headers": headers})
        while piece:
            for start in range(0, len(piece), _BLOCK):
                block = piece[start : start + _BLOCK]
                await emit({"type": "http.response.body", "body": block, "more_body": True})
            if "content-length" in self._job.headers:
                break
            piece = await anyio.to_thread.run_sync(next, pieces, b"")
        await emit({"type": "http.response.body"})
