"""Writes a folder of results whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from unitsel.errors import UnitselError

PathLike = str | os.PathLike[str]


@contextmanager
def new_folder(path: PathLike) -> Iterator[Path]:
    """Yield a draft that becomes `path` if the block succeeds. Old and new files never mix."""
    final = Path(path).resolve()
    if final.exists() and (not final.is_dir() or any(final.iterdir())):
        raise UnitselError(f"cannot write {path}: it exists and is not an empty folder")
    draft = final.with_name(f".{secrets.token_hex(6)}.part")
    draft.mkdir(parents=True)
    try:
        yield draft
        if final.exists():  # it may be the working directory, so it stays
            for child in draft.iterdir():
                child.rename(final / child.name)
        else:
            draft.rename(final)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
