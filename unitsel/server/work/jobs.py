"""Does a request's work on a thread, a step at a time, for as long as its client listens."""

import time
from collections.abc import AsyncGenerator, Callable, Hashable, Iterator
from contextlib import aclosing, suppress
from dataclasses import dataclass, field

import anyio
import anyio.to_thread
from starlette.responses import Response
from starlette.types import Message, Receive, Scope, Send

from unitsel.server.work.cache import AnswerCache
from unitsel.server.work.notices import collecting
from unitsel.server.work.scheduler import Scheduler

STALL_SECONDS = 60.0  # a client that reads nothing for so long loses its place
_BLOCK = 65_536
# Seconds of sound after which whole files are finished in order, so that few grow at once.
_FAIR_SHARE = 20.0


@dataclass
class Job:
    headers: dict[str, str] = field(default_factory=dict)  # sent with the first piece
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0  # of sound made so far


# Each step yields what is to be sent, which may be nothing yet.
Work = Callable[[Job], Iterator[bytes]]


class JobResponse(Response):
    """Sends the pieces that `work` yields. What it raises before the first is an HTTP error."""

    def __init__(
        self, scheduler: Scheduler, cache: AnswerCache, key: Hashable, work: Work, media_type: str
    ) -> None:
        super().__init__(media_type=media_type)
        self._scheduler, self._cache, self._key, self._work = scheduler, cache, key, work
        self._job = Job({"content-type": media_type})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        failure = None

        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            tasks.cancel_scope.cancel()

        with self._scheduler.admission() as arrival, collecting(self._job.warnings):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(watch)
                try:
                    await self._deliver(send, arrival)
                except Exception as error:  # the group would wrap it, and no handler would match
                    failure = error
                tasks.cancel_scope.cancel()
        if failure:
            raise failure

    async def _deliver(self, send: Send, arrival: int) -> None:
        async def emit(message: Message) -> bool:
            with anyio.move_on_after(STALL_SECONDS), suppress(OSError):
                await send(message)
                return True
            return False

        has_begun = False
        async with aclosing(self._pieces(arrival)) as pieces:
            async for piece in pieces:
                if not has_begun:
                    headers = [(k.encode(), v.encode()) for k, v in self._job.headers.items()]
                    start = {"type": "http.response.start", "status": 200, "headers": headers}
                    has_begun = await emit(start)
                for at in range(0, len(piece), _BLOCK):
                    block = piece[at : at + _BLOCK]
                    if not await emit(
                        {"type": "http.response.body", "body": block, "more_body": True}
                    ):
                        return
        await emit({"type": "http.response.body"})

    async def _pieces(self, arrival: int) -> AsyncGenerator[bytes, None]:
        job, cache, key = self._job, self._cache, self._key
        if kept := cache.get(key):
            job.headers = kept.headers
            for piece in kept.pieces:
                yield piece
                await anyio.sleep(0)
            return
        steps, answer, first_sent = self._work(job), cache.begin(key, job.headers), None
        try:
            while True:
                # A listener who is about to run out of sound comes first, and so does a new one.
                ahead = job.seconds - (time.monotonic() - first_sent if first_sent else 0)
                rank = max(0, ahead) if first_sent else min(ahead, _FAIR_SHARE)
                async with self._scheduler.turn(rank, arrival):
                    step = await anyio.to_thread.run_sync(next, steps, None)
                if step is None or (step and "content-length" in job.headers):
                    answer.is_whole = True
                if step:
                    first_sent = first_sent or time.monotonic()
                    cache.add(key, answer, step)
                    yield step
                if step is None or "content-length" in job.headers:
                    return
        finally:
            cache.finish(key, answer)
