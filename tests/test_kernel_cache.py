"""Compiled code is kept whole, or compiled again."""

import os
import subprocess
import sys

import pytest

from unitsel import kernels

pytestmark = pytest.mark.skipif(
    not kernels._HAS_KERNEL_CACHE, reason="this numba keeps its own cache"
)

PREAMBLE = """
import logging, sys
from unitsel.kernels import kernel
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
