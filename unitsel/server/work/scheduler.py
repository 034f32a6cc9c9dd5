"""Admits a bounded number of requests, and gives the next turn to the one that needs it most."""

import asyncio
import heapq
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from itertools import count

from unitsel.web.hosting import Refusal


class Scheduler:
    """Used on the event loop alone, so it needs no lock."""

    def __init__(self, at_once: int, queue: int) -> None:
        self._at_once, self._most = at_once, at_once + queue
        self.admitted = self.working = 0
        self._waiting: list[tuple[float, int, asyncio.Future[None]]] = []
        self._arrivals = count()

    @contextmanager
    def admission(self) -> Iterator[int]:
        """Yields the request's number in the order of arrival."""
        if self.admitted >= self._most:
            message = f"the server's queue of {self._most} requests is full: try again"
            raise Refusal(429, "busy", message, headers={"Retry-After": "1"})
        self.admitted += 1
        try:
            yield next(self._arrivals)
        finally:
            self.admitted -= 1

    @asynccontextmanager
    async def turn(self, rank: float, arrival: int) -> AsyncIterator[None]:
        """The lowest rank goes first, and of equal ones the earliest."""
        ready = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiting, (rank, arrival, ready))
        self._pass_on()
        try:
            await ready
            yield
        finally:
            if not ready.cancelled():
                self.working -= 1
                # Later, so that this request's next turn is weighed with the others.
                asyncio.get_running_loop().call_soon(self._pass_on)

    def _pass_on(self) -> None:
        while self._waiting and self.working < self._at_once:
            if not (ready := heapq.heappop(self._waiting)[2]).cancelled():
                self.working += 1
                ready.set_result(None)
