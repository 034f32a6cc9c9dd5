"""Writes a file whole or not at all."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from unitsel.errors import UnitselError

DRAFT_NAME = re.compile(r"\.[0-9a-f]{12}\.part")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft path that takes the place of `path` if the block succeeds."""
    try:
        if path.is_dir():
            raise UnitselError(f"cannot write {path}: it is a folder")
        if path.exists() and not path.is_file():
            yield path  # a device or a pipe must not be replaced
            return
        final = path.resolve()
        draft = final.with_name(f".{secrets.token_hex(6)}.part")
        try:
            draft.touch()
            yield draft
            draft.replace(final)
        finally:
            with suppress(OSError):
                draft.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UnitselError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: Path, text: str) -> None:
    """As UTF-8, whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode("utf-8"))


def flush_to_disk(path: Path) -> None:
    """Wait until a file would survive a power cut."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
