"""A thread or a process that works on one batch at a time."""

import os
import pickle
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from contextvars import ContextVar
from typing import Any, ClassVar, Protocol

from unitsel.errors import UnitselError

Work = Callable[[list[Any]], list[Any]]
_may_fork = ContextVar("may_fork", default=False)


class Worker(Protocol):
    """Does its `Work` on one batch while the caller goes on."""

    def submit(self, batch: list[Any]) -> None: ...

    def collect(self) -> list[Any]:
        """Wait for the results of the batch, or raise what the work raised."""
        ...

    def close(self) -> None: ...


class ThreadWorker:
    """A `Worker` that is safe in any program."""

    def __init__(self, work: Work) -> None:
        self._work, self._thread = work, ThreadPoolExecutor(1)

    def submit(self, batch: list[Any]) -> None:
        self._pending = self._thread.submit(self._work, batch)

    def collect(self) -> list[Any]:
        return self._pending.result()

    def close(self) -> None:
        self._thread.shutdown()


@contextmanager
def forking() -> Iterator[None]:
    """Let `start_worker` fork. Much of speaking is Python, which threads cannot share.

    It is not safe inside another program, whose threads may hold locks: only commands use this.
    """
    token = _may_fork.set(True)
    try:
        yield
    finally:
        _may_fork.reset(token)


def start_worker(work: Work) -> Worker:
    """A thread, or within `forking` on Linux a process."""
    if sys.platform == "linux" and _may_fork.get():
        with suppress(OSError):
            return _ForkedWorker(work)
    return ThreadWorker(work)


@contextmanager
def on_a_spare_core(chore: Callable[[], object]) -> Iterator[None]:
    """Do a chore that nothing depends on until the block ends, if a process can be forked."""
    with ExitStack() as stack:
        if sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1:
            with suppress(OSError):
                stack.enter_context(closing(_ForkedWorker(lambda _: [chore()]))).submit([])
        yield


class _ForkedWorker:
    """It has the loaded voice from birth. It ends when its socket closes, as by a kill."""

    _sockets: ClassVar[set[int]] = set()  # the parent's ends, which no child may keep open

    def __init__(self, work: Work) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self._pid = os.fork()
            if self._pid == 0:
                try:
                    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
                    for number in (*self._sockets, ours.fileno()):
                        os.close(number)
                    _serve(work, theirs.makefile("rwb"))
                finally:
                    os._exit(0)  # the open files and the clean-up are the parent's
            self._number, self._channel = ours.fileno(), ours.makefile("rwb")
            self._sockets.add(self._number)

    def submit(self, batch: list[Any]) -> None:
        with suppress(OSError):  # `collect` reports a worker that has gone
            _send(batch, self._channel)

    def collect(self) -> list[Any]:
        try:
            outcome: list[Any] | Exception = pickle.load(self._channel)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise UnitselError("a worker process was killed; --jobs 1 needs none") from error
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        self._sockets.discard(self._number)
        with suppress(OSError):
            self._channel.close()
        with suppress(OSError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)


def _serve(work: Work, channel: Any) -> None:
    while True:
        batch = pickle.load(channel)
        try:
            outcome: object = work(batch)
        except Exception as error:
            outcome = error
        _send(outcome, channel)


def _send(value: object, channel: Any) -> None:
    pickle.dump(value, channel, pickle.HIGHEST_PROTOCOL)
    channel.flush()
