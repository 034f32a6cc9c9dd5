"""Keeps compiled kernels on disk, in place of numba's own cache.

That one lists a function's versions in an index which it writes first, and without a lock. A kill,
a full disk or two first runs at once can leave it pointing at the wrong machine code. Here a file's
name says all that its content depends on, and the file appears whole or not at all.
"""

import hashlib
import io
import logging
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.environment import Environment
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from unitsel.errors import UnitselError
from unitsel.runtime.atomic import at_once, replacing
from unitsel.runtime.folders import cache_folder

_PACKAGE = Path(__file__).parents[1]
_BESIDE_PACKAGE = _PACKAGE / "__pycache__"
# Parsing the modules would take longer than loading their kernels.
_IMPORT = re.compile(rb"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_DIGEST_BYTES = 8
_log = logging.getLogger(__name__)


class KernelCache(NullCache):
    """The compiled versions of one function, each in a file of its own."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._source = _source_digest(Path(function.__code__.co_filename))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        name = self._file_name(sig, target_context.codegen())
        for folder in _folders():
            with suppress(OSError):
                data = (folder / name).read_bytes()
                digest, code = data[:_DIGEST_BYTES], data[_DIGEST_BYTES:]
                if digest == _digest(code):
                    # numba would first import all of its compiler, and scipy with it. That is
                    # half of the time that a short sentence takes from the command line.
                    rtsys.initialize(target_context)
                    return CompileResult._rebuild(
                        target_context, *_KernelUnpickler(io.BytesIO(code)).load()
                    )
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:
            return  # it holds addresses of this process
        name, code = self._file_name(sig, cres.codegen), dumps(cres._reduce())
        for folder in _folders():
            with suppress(OSError, UnitselError):
                folder.mkdir(parents=True, exist_ok=True)
                with at_once(), replacing(folder / name) as draft:
                    draft.write_bytes(_digest(code) + code)
                self._remove_outdated()
                return
        _report_no_room()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        target = (signature, codegen.magic_tuple(), numba.__version__, sys.version_info[:2])
        return f"{self._name}-{self._source}-{_digest(repr(target).encode()).hex()}.kernel"

    def _remove_outdated(self) -> None:
        """Only beside the package: the other folders may serve several releases."""
        for path in _BESIDE_PACKAGE.glob(f"{self._name}-*.kernel"):
            if self._source not in path.name:
                with suppress(OSError):
                    path.unlink()


class _KernelUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        return _environment if name == "_rebuild_env" else super().find_class(module, name)


def _environment(module: str, constants: list[Any], name: str) -> Any:
    """numba would import the module of each function compiled in, for globals that none reads."""
    fresh = Environment({"__name__": module})
    fresh.consts[:], fresh.env_name = constants, name
    return Environment._memo.setdefault(name, fresh)


def _folders() -> list[Path]:
    """All are read, so what was compiled before a package became read-only is still found."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "unitsel")]
    return [_BESIDE_PACKAGE, cache_folder() / "kernels"]


@cache
def _source_digest(module: Path) -> str:
    """Of a module and all that it imports, whose constants and functions it compiles in."""
    found = [module]
    for path in found:
        found += [other for other in _read_module(path)[1] if other not in found]
    return _digest(b"".join(_read_module(path)[0] for path in found)).hex()


@cache
def _read_module(path: Path) -> tuple[bytes, list[Path]]:
    """A module's source, and the files of this package that it imports in any way."""
    source, names = path.read_bytes(), []
    for origin, items in _IMPORT.findall(source):
        module, level = origin.decode().lstrip("."), len(origin) - len(origin.lstrip(b"."))
        root = path.parents[level - 1] if level else _PACKAGE.parent
        for item in re.findall(r"[\w.]+", items.decode(errors="replace")):
            if level or (module or item).partition(".")[0] == _PACKAGE.name:
                names += [(root, module), (root, f"{module}.{item}")]
    files = (root.joinpath(*name.split(".")) for root, name in dict.fromkeys(names))
    return source, [file for name in files if (file := name.with_suffix(".py")).is_file()]


def _digest(data: bytes) -> bytes:
    return hashlib.blake2b(data, digest_size=_DIGEST_BYTES).digest()


@cache
def _report_no_room() -> None:
    _log.info("Cannot write to %s; set NUMBA_CACHE_DIR to compile only once", _folders()[-1])
