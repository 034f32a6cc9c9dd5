"""A long text is the same whoever renders it, and no worker outlives its command."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from unitsel.errors import UnitselError, VoiceError
from unitsel.synthesis.workers import ThreadWorker, fastest_worker

COMMAND = [sys.executable, "-c", "from unitsel.cli.synthesize import main; main()"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="workers are threads elsewhere")
pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")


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


@pytest.mark.parametrize("start", [ThreadWorker, fastest_worker])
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
    with closing(fastest_worker(lambda _: os.kill(os.getpid(), signal.SIGKILL))) as worker:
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
