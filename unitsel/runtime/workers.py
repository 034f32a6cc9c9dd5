"""A thread or a process that works on one batch at a time."""

import os
import pickle
import signal
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from subprocess import DEVNULL, PIPE
from typing import Any, ClassVar, Protocol

from unitsel.errors import UnitselError

Work = Callable[[list[Any]], list[Any]]
_start_method = ContextVar("start_method", default="thread")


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
def with_processes(is_long: bool = True) -> Iterator[None]:
    """Let `start_worker` start processes. Much of speaking is Python, which threads cannot share.

    A fork is not safe inside another program, whose threads may hold locks: only commands use this.
    A spawned process first imports all again, which pays only if the job `is_long`.
    """
    method = _own_start_method()
    pays = is_long or method == "fork" or "UNITSEL_WORKERS" in os.environ
    token = _start_method.set(method if pays else "thread")
    try:
        yield
    finally:
        _start_method.reset(token)


def start_worker(work: Work) -> Worker:
    """A thread, or within `with_processes` a process, if the work can be sent to one."""
    with suppress(OSError, pickle.PicklingError, AttributeError, TypeError):
        if kind := _PROCESSES.get(_start_method.get()):
            return kind(work)
    return ThreadWorker(work)


@contextmanager
def on_a_spare_core(chore: Callable[[], object]) -> Iterator[None]:
    """Do a chore that nothing depends on until the block ends, if a process can be started."""
    with ExitStack() as stack:
        if (os.cpu_count() or 1) > 1 and (kind := _PROCESSES.get(_own_start_method())):
            with suppress(OSError):
                stack.enter_context(closing(kind(partial(_do_chore, chore)))).submit([])
        yield


def _own_start_method() -> str:
    return os.environ.get("UNITSEL_WORKERS") or ("fork" if sys.platform == "linux" else "spawn")


def _do_chore(chore: Callable[[], object], batch: list[Any]) -> list[Any]:
    return [chore()]


class _SpawnedWorker:
    """It gets its work through a pipe, and ends when that closes."""

    def __init__(self, work: Work) -> None:
        pickled = pickle.dumps(work, pickle.HIGHEST_PROTOCOL)
        program = f"import sys; sys.path[:] = {sys.path!a}; import {__name__} as workers"
        command = [sys.executable, "-c", f"{program}; workers.serve_parent()"]
        self._process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
        # Writing waits until the child has started, and the caller has more to do.
        self._sender = ThreadPoolExecutor(1)
        self._sender.submit(_send, pickled, self._process.stdin)

    def submit(self, batch: list[Any]) -> None:
        self._sender.submit(_send, batch, self._process.stdin)

    def collect(self) -> list[Any]:
        return _received(self._process.stdout)

    def close(self) -> None:
        self._process.kill()
        self._sender.shutdown()
        with suppress(OSError), self._process:
            pass


def serve_parent() -> None:
    """The life of a spawned worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    commands, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    _serve(pickle.loads(pickle.load(commands)), commands, replies)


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
                    _serve(work, channel := theirs.makefile("rwb"), channel)
                finally:
                    os._exit(0)  # the open files and the clean-up are the parent's
            self._number, self._channel = ours.fileno(), ours.makefile("rwb")
            self._sockets.add(self._number)

    def submit(self, batch: list[Any]) -> None:
        with suppress(OSError):  # `collect` reports a worker that has gone
            _send(batch, self._channel)

    def collect(self) -> list[Any]:
        return _received(self._channel)

    def close(self) -> None:
        self._sockets.discard(self._number)
        with suppress(OSError):
            self._channel.close()
        with suppress(OSError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)


_PROCESSES: dict[str, Callable[[Work], Worker]] = {"fork": _ForkedWorker, "spawn": _SpawnedWorker}


def _received(channel: Any) -> list[Any]:
    try:
        outcome: list[Any] | Exception = pickle.load(channel)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        raise UnitselError("a worker process was killed; --jobs 1 needs none") from error
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _serve(work: Work, commands: Any, replies: Any) -> None:
    while True:
        batch = pickle.load(commands)
        try:
            outcome: object = work(batch)
        except Exception as error:
            outcome = error
        _send(outcome, replies)


def _send(value: object, channel: Any) -> None:
    pickle.dump(value, channel, pickle.HIGHEST_PROTOCOL)
    channel.flush()
