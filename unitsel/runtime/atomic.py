"""Writes files and folders whole or not at all."""

import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from unitsel.errors import UnitselError

DRAFT_NAME = re.compile(r"\.[0-9a-f]{12}\.(part|lock)")
PathLike = str | os.PathLike[str]
_Draft = TypeVar("_Draft")
_Move = tuple[Path, Path]
_deferred: ContextVar[tuple[list[_Move], ExitStack] | None] = ContextVar("deferred", default=None)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft path that takes the place of `path` if the block succeeds."""
    with naming_errors(path):
        if path.is_dir():
            raise UnitselError(f"cannot write {path}: it is a folder")
        if path.exists() and not path.is_file():
            yield path  # a device or a pipe must not be replaced
            return
        final = path.resolve()
        with _until_moved(_new_draft(final.parent)) as draft:
            yield draft
            move(draft, final)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `folder` if the block succeeds."""
    with naming_errors(folder), _until_moved(folder_draft(folder)) as draft:
        yield draft
        move(draft, folder)


@contextmanager
def new_folder(path: PathLike) -> Iterator[Path]:
    """The same where nothing may be replaced, so that old and new files never mix."""
    final = Path(path).resolve()
    if final.exists() and (not final.is_dir() or any(final.iterdir())):
        raise UnitselError(f"cannot write {path}: it exists and is not an empty folder")
    with folder_draft(final) as draft:
        yield draft
        if final.exists():  # it may be the working directory, so it stays
            _move_all([(child, final / child.name) for child in draft.iterdir()])
        else:
            draft.rename(final)


@contextmanager
def all_or_none() -> Iterator[None]:
    """What the block replaces or moves changes only when it ends, and all together."""
    moves: list[_Move] = []
    with ExitStack() as drafts:
        token = _deferred.set((moves, drafts))
        try:
            yield
        finally:
            _deferred.reset(token)
        _move_all(moves)


@contextmanager
def at_once() -> Iterator[None]:
    """For a cache, which is no part of what an `all_or_none` around it writes."""
    token = _deferred.set(None)
    try:
        yield
    finally:
        _deferred.reset(token)


def move(source: Path, target: Path) -> None:
    if deferred := _deferred.get():
        deferred[0].append((source, target))
    else:
        _move_all([(source, target)])


def _move_all(moves: Sequence[_Move]) -> None:
    """If one fails, those before it are undone."""
    old: list[Path] = []
    with ExitStack() as undoing:
        for place, (source, target) in enumerate(moves, 1):
            with naming_errors(target):
                if target.is_dir() and not source.is_dir():
                    raise UnitselError(f"cannot write {target}: it is a folder")
                if target.is_dir() or (target.exists() and place < len(moves)):
                    old.append(target.rename(target.with_name(f".{secrets.token_hex(6)}.old")))
                    undoing.callback(old[-1].replace, target)
                source.replace(target)
                undoing.callback(target.replace, source)
        undoing.pop_all()
    for path in old:
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def _until_moved(draft: AbstractContextManager[_Draft]) -> AbstractContextManager[_Draft]:
    deferred = _deferred.get()
    return nullcontext(deferred[1].enter_context(draft)) if deferred else draft


@contextmanager
def folder_draft(final: Path) -> Iterator[Path]:
    final.parent.mkdir(parents=True, exist_ok=True)
    with _new_draft(final.parent) as lock, scratch_beside(lock) as scratch:
        (draft := scratch / "draft").mkdir()
        yield draft


@contextmanager
def writing_alone(lock_file: Path, output: Path) -> Iterator[None]:
    """Refuse at once if another command holds the lock."""
    from filelock import FileLock, Timeout  # slow to import

    with naming_errors(output):
        lock_file.parent.mkdir(exist_ok=True)
        lock = FileLock(lock_file, timeout=0)
        try:
            lock.acquire()
        except Timeout as error:
            raise UnitselError(f"another command is writing {output}") from error
    try:
        yield
    finally:
        with suppress(OSError):
            lock_file.unlink()
        lock.release()


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UnitselError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def _new_draft(folder: Path) -> Iterator[Path]:
    _tidy_once(folder)
    draft = folder / f".{secrets.token_hex(6)}.part"
    try:
        with _created_in_use(draft):
            yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def scratch_beside(draft: Path) -> Iterator[Path]:
    """A folder on the same disk as a draft, which is cleared away with it."""
    is_draft = DRAFT_NAME.fullmatch(draft.name)
    place = {"prefix": f"{draft.name}-", "dir": draft.parent} if is_draft else {}
    with tempfile.TemporaryDirectory(**place) as scratch:  # type: ignore[call-overload]
        yield Path(scratch)


def remove_abandoned_drafts(folder: Path) -> None:
    """Clear away what a killed run left. A draft that is being written is locked."""
    for draft in folder.glob(".*"):
        with suppress(OSError):
            is_draft = DRAFT_NAME.fullmatch(draft.name) and not draft.is_symlink()
            if is_draft and draft.is_file() and _is_abandoned(draft):
                draft.unlink()
                for scratch in folder.glob(f"{draft.name}-*"):
                    shutil.rmtree(scratch)


_tidy_once = lru_cache(maxsize=64)(remove_abandoned_drafts)


if sys.platform == "win32":
    # Windows renames no open file, so the lock is a second one, which cannot be deleted in use.

    @contextmanager
    def _created_in_use(draft: Path) -> Iterator[None]:
        lock = draft.with_suffix(".lock")
        try:
            with lock.open("xb"):
                draft.touch(exist_ok=False)
                yield
        finally:
            with suppress(OSError):
                lock.unlink()

    def _is_abandoned(draft: Path) -> bool:
        """Raises OSError while it is locked."""
        draft.with_suffix(".lock").unlink(missing_ok=True)
        return True

else:
    import fcntl

    @contextmanager
    def _created_in_use(draft: Path) -> Iterator[None]:
        with draft.open("xb") as file:
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield

    def _is_abandoned(draft: Path) -> bool:
        """Raises OSError while it is locked. A new one may be about to be."""
        with draft.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return time.time() - draft.stat().st_mtime > 0.1


def write_text(path: Path, text: str) -> None:
    """As UTF-8, whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode("utf-8"))


def flush_to_disk(path: Path) -> None:
    """Wait until a file would survive a power cut."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
