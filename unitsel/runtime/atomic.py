"""Writes a file whole or not at all."""

import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from unitsel.errors import UnitselError

DRAFT_NAME = re.compile(r"\.[0-9a-f]{12}\.part")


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
        with _new_draft(final.parent) as (draft, held):
            yield draft
            held.close()  # Windows renames no open file
            draft.replace(final)


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yield a path at which to make a folder. It becomes `folder` if the block succeeds."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        yield (draft := Path(scratch, "draft"))
        draft.rename(folder)


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UnitselError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def _new_draft(folder: Path) -> Iterator[tuple[Path, IO[bytes]]]:
    draft = folder / f".{secrets.token_hex(6)}.part"
    try:
        with draft.open("xb") as held:
            _lock(held)
            yield draft, held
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
    for draft in folder.glob(".*.part"):
        with suppress(OSError):
            if DRAFT_NAME.fullmatch(draft.name) and draft.is_file() and not draft.is_symlink():
                with draft.open("rb") as file:
                    is_abandoned = _lock(file) and time.time() - draft.stat().st_mtime > 0.1
                if is_abandoned:
                    draft.unlink()  # which Windows refuses while another process has it open
                    for scratch in folder.glob(f"{draft.name}-*"):
                        shutil.rmtree(scratch)


def _lock(file: IO[bytes]) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def write_text(path: Path, text: str) -> None:
    """As UTF-8, whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode("utf-8"))


def flush_to_disk(path: Path) -> None:
    """Wait until a file would survive a power cut."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
