"""A signal stops a command cleanly, whichever code it finds running."""

import signal
import subprocess
import sys

import pytest

PROGRAM = """
import io, signal, sys, click
from pathlib import Path
from unitsel.runtime.atomic import replacing
from unitsel.cli.running import run

def send(*_):
    signal.raise_signal(int(sys.argv[2]))

def plain():
    send()

def destructor():
    type("Litter", (), {"__del__": send})()

def sound_file():
    import soundfile

    class File(io.BytesIO):
        def write(self, data):
            File.write = io.BytesIO.write
            send()
            return self.write(data)

    soundfile.write(File(), [0.0] * 100, 8000, format="WAV")

def compiler():
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.set_object_cache(getbuffer_func=send)
    engine.finalize_object()

def importing():
    import wrapping

@click.command(context_settings={"allow_extra_args": True})
def command():
    with replacing(Path("out/book")):
        globals()[sys.argv[1]]()
        print("went on")

signal.signal(signal.SIGINT, signal.SIG_IGN if sys.argv[3:] else signal.default_int_handler)
run(command, "test")
"""
WRAPPING_MODULE = """
import __main__
try:
    __main__.send()
except BaseException as error:
    raise ImportError from error
"""


@pytest.fixture
def stop(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "wrapping.py").write_text(WRAPPING_MODULE)
    (tmp_path / "out").mkdir()

    def stop(*arguments):
        command = [sys.executable, "program.py", *map(str, arguments)]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        left = [path.name for path in (tmp_path / "out").iterdir()]
        return run.returncode, (run.stdout + run.stderr).strip(), left

    return stop


@pytest.mark.parametrize("place", ["plain", "destructor", "sound_file", "compiler", "importing"])
def test_a_signal_is_neither_lost_nor_a_crash(stop, place):
    assert stop(place, signal.SIGINT.value) == (130, "test: interrupted", [])
    assert stop(place, signal.SIGTERM.value) == (143, "", [])


def test_an_ignored_signal_stays_ignored(stop):
    assert stop("plain", signal.SIGINT.value, "ignored") == (0, "went on", ["book"])
