"""A long text is the same whoever renders it, and no worker outlives its command."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from unittest import mock

import pytest

from browser import wait_until
from unitsel.errors import UnitselError, VoiceError
from unitsel.runtime import kernels
from unitsel.runtime.workers import ThreadWorker, on_a_spare_core, start_worker, with_processes

COMMAND = [sys.executable, "-c", "from unitsel.cli.synthesize import main; main()"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="workers are threads elsewhere")
pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")


def forked_worker(work):
    with with_processes():
        return start_worker(work)


def test_a_first_run_and_any_number_of_jobs_write_the_same_files(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    sentences = (f'<s>Mam {n} kotów,<mark name="m{n}"/> a ty?</s>' for n in range(70))
    text = f'<speak>{"".join(sentences)}<break time="1s"/></speak>'
    written = []
    for jobs in ("1", "3"):
        paths = [tmp_path / f"{jobs}.{suffix}" for suffix in ("wav", "json", "csv")]
        options = ("-o", paths[0], "--marks", paths[1], "--explain", paths[2], "--jobs", jobs)
        subprocess.run([*COMMAND, *options], input=text.encode(), check=True)
        written.append([path.read_bytes() for path in paths])
    assert written[0] == written[1]


def test_a_rehearsal_readies_the_very_kernels_that_speech_needs_after_the_search():
    program = """
import unitsel
from unitsel.cli.startup import compile_joining
from unitsel.renderers.units import concatenation as module
names = "couple trim_silences chain_periods smooth_joins correct overlap_add time_halves"
kernels = [module.norms.expected, *(getattr(module, name) for name in names.split())]
voice = unitsel.Voice.load()
for step in (lambda: compile_joining(None), lambda: voice.synthesize("Ala ma 2 koty.")):
    step()
    print({len(kernel.signatures) for kernel in kernels})
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["{1}", "{1}"]


@linux_only
def test_a_chore_runs_beside_the_block_and_is_not_waited_for(tmp_path, monkeypatch):
    def chore():
        (tmp_path / str(os.getpid())).touch()
        signal.pause()

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    with on_a_spare_core(chore):
        wait_until(lambda: any(tmp_path.iterdir()))
    with pytest.raises(ProcessLookupError):
        os.kill(int(next(tmp_path.iterdir()).name), 0)


@linux_only
def test_a_chore_is_skipped_when_no_process_can_be_forked():
    chore = mock.Mock()
    with mock.patch("os.fork", side_effect=BlockingIOError), on_a_spare_core(chore):
        pass
    chore.assert_not_called()


@pytest.mark.parametrize("has_kernel_cache", [True, False])
def test_compiling_is_not_shared_through_numbas_own_cache(monkeypatch, has_kernel_cache):
    monkeypatch.setattr(kernels._notice, "is_given", True)
    monkeypatch.setattr(kernels, "USES_INTERNALS", has_kernel_cache)
    assert kernels.can_share_compiling() == has_kernel_cache


@pytest.mark.parametrize("start", [ThreadWorker, forked_worker])
def test_a_worker_hands_back_results_and_errors(start):
    def work(batch):
        if not batch:
            raise VoiceError("nothing")
        return batch[::-1]

    with closing(start(work)) as worker:
        worker.submit([])
        with pytest.raises(VoiceError, match="nothing"):
            worker.collect()
        worker.submit([1, 2])
        assert worker.collect() == [2, 1]


@linux_only
def test_a_killed_worker_is_reported():
    with closing(forked_worker(lambda _: os.kill(os.getpid(), signal.SIGKILL))) as worker:
        worker.submit([1])
        with pytest.raises(UnitselError, match="was killed"):
            worker.collect()


@linux_only
def test_workers_end_when_the_command_is_killed():
    pipes = dict.fromkeys(("stdin", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "-o", os.devnull], **pipes) as run:
        children = Path(f"/proc/{run.pid}/task/{run.pid}/children")
        run.stdin.write(b"Ala ma kota, a kot ma pchly. " * 5000)
        run.stdin.close()
        while children.exists() and run.poll() is None and len(children.read_text().split()) < 2:
            time.sleep(0.02)
        run.kill()
        # The pipe ends only when every process that shares it has.
        assert b"Traceback" not in run.stderr.read()
    assert run.returncode == -signal.SIGKILL
