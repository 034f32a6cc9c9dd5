"""Compiled code is kept whole, or compiled again."""

import os
import subprocess
import sys

import pytest

from unitsel.runtime import kernels
from unitsel.runtime.atomic import all_or_none, at_once, write_text

pytestmark = pytest.mark.skipif(not kernels.USES_INTERNALS, reason="this numba keeps its own cache")

PREAMBLE = """
import logging, sys
from unitsel.runtime.kernels import kernel
logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(message)s")
__name__ = "unitsel.example"
sys.modules[__name__] = sys.modules["__main__"]
"""
PROGRAM = f"""{PREAMBLE}
@kernel
def double(x):
    return 2 * x

print(double(eval(sys.argv[1])))
"""
COPYING_PROGRAM = f"""{PREAMBLE}
import numpy as np

@kernel
def copy(values):
    np.zeros(2)[:] = values

try:
    copy(np.zeros(3))
except ValueError as error:
    print(error)
print("numba.np.arrayobj" in sys.modules)
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def start(argument, cache=tmp_path / "cache"):
        return subprocess.Popen(
            [sys.executable, tmp_path / "program.py", argument],
            env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
            stdout=subprocess.PIPE,
            text=True,
        )

    return start


def outputs(*runs):
    return [run.communicate()[0].splitlines() for run in runs]


def test_two_first_runs_with_other_types_both_keep_their_code(start, tmp_path):
    for lines in outputs(start("2"), start("1.25")):
        assert "first run only" in lines[0]
    assert outputs(start("2"), start("1.25")) == [["4"], ["2.5"]]

    for path in tmp_path.rglob("*.kernel"):
        path.write_bytes(path.read_bytes()[:-9])
    [[notice, result]] = outputs(start("2"))
    assert "Compiling" in notice and result == "4"

    (tmp_path / "program.py").write_text(PROGRAM.replace("2 * x", "3 * x"))
    assert outputs(start("2"))[0][-1] == "6"


def test_cached_code_raises_its_own_errors_without_importing_the_compiler(start, tmp_path):
    (tmp_path / "program.py").write_text(COPYING_PROGRAM)
    [[_, error, _]] = outputs(start(""))
    assert "cannot assign slice" in error
    assert outputs(start("")) == [[error, "False"]]


def test_a_cache_that_cannot_be_written_costs_only_time(start, tmp_path):
    [[_, advice, result]] = outputs(start("2", tmp_path / "program.py" / "cache"))
    assert "set NUMBA_CACHE_DIR" in advice and result == "4"


@pytest.mark.parametrize(
    "line",
    [
        "from unitsel.selection import norms",
        "from unitsel.selection import (\n    lattice,\n    norms as usual,\n)",
        "from unitsel.selection.norms import CELLS",
        "import unitsel.selection.norms",
        "from . import norms",
        "if True:\n    from ..selection.norms import CELLS",
        "from unitsel.selection.middle import CELLS",
    ],
)
def test_a_change_in_any_imported_module_outdates_a_kernel(line, tmp_path, monkeypatch):
    from unitsel.runtime import kernel_cache

    (folder := tmp_path / "unitsel" / "selection").mkdir(parents=True)
    monkeypatch.setattr(kernel_cache, "_PACKAGE", folder.parent)
    (folder / "user.py").write_text(line)
    (folder / "middle.py").write_text("from unitsel.selection import norms, user")
    digests = set()
    for cells in (1, 2):
        (folder / "norms.py").write_text(f"CELLS = {cells}")
        kernel_cache._read_module.cache_clear()
        digests.add(kernel_cache._source_digest.__wrapped__(folder / "user.py"))
    assert len(digests) == 2


def test_a_cache_is_written_even_inside_a_write_that_fails(tmp_path):
    with pytest.raises(ZeroDivisionError), all_or_none():
        write_text(tmp_path / "output", "a")
        with at_once():
            write_text(tmp_path / "cache", "a")
        raise ZeroDivisionError
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
