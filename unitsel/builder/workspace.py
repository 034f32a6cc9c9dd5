"""Guards a voice folder while a command changes it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from threadpoolctl import threadpool_limits

from unitsel.errors import CorpusError, UnitselError, VoiceError
from unitsel.voice.manifest import INDEX_NAME, MANIFEST
from unitsel.voice.store import remove_stale_files

_WORK = ".unfinished"


@contextmanager
def workspace(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder inside the voice. It outlives an interruption, for the next try."""
    work = folder / _WORK
    try:
        is_new = not folder.exists()
        holds_voice(folder)
        work.mkdir(parents=True, exist_ok=True)
        # One BLAS thread for each worker makes the result the same on any number of cores.
        with FileLock(work / "lock", timeout=0) as lock, threadpool_limits(1):
            try:
                yield work
            except (CorpusError, VoiceError):
                if is_new:
                    lock.release()  # Windows removes no open file
                    shutil.rmtree(folder, ignore_errors=True)
                raise
            finally:
                with suppress(OSError, UnitselError):
                    remove_stale_files(folder)
    except Timeout as error:
        raise VoiceError(f"another command is changing {folder}") from error
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UnitselError(
            f"cannot write {error.filename or folder}: {error.strerror or error}"
        ) from error
    shutil.rmtree(work, ignore_errors=True)


def holds_voice(folder: Path) -> bool:
    """False for a new, empty or unfinished folder. One with a stranger's files is refused."""
    names = [path.name for path in folder.iterdir()] if folder.exists() else []
    # Other programs have a voice.yaml too, and a damaged voice may be built again.
    if MANIFEST in names and any(map(INDEX_NAME.fullmatch, names)):
        return True
    if names and (MANIFEST in names or _WORK not in names):
        raise VoiceError(
            f"{folder} is not empty and is not a recorded voice: choose another folder"
        )
    return False
