import os
import subprocess
import sys
from pathlib import Path

from unitsel.runtime.atomic import remove_abandoned_drafts, replacing

_WRITER = """
import pathlib, sys
from unitsel.runtime.atomic import replacing
with replacing(pathlib.Path(sys.argv[1])) as draft:
    print(flush=True)
    input()
"""


def test_a_draft_is_safe_from_another_writers_tidying_until_it_has_moved(tmp_path, monkeypatch):
    replace = Path.replace

    def tidy_and_replace(source, target):
        os.utime(source, (0, 0))
        remove_abandoned_drafts(tmp_path)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", tidy_and_replace)
    with replacing(tmp_path / "a") as draft:
        draft.write_text("whole")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "whole"}


def test_a_draft_is_cleared_away_once_its_writer_is_killed(tmp_path):
    command = [sys.executable, "-c", _WRITER, tmp_path / "a"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        [draft] = tmp_path.glob("*.part")
        os.utime(draft, (0, 0))
        remove_abandoned_drafts(tmp_path)
        assert draft.exists()
        writer.kill()
        writer.wait()
    remove_abandoned_drafts(tmp_path)
    assert not list(tmp_path.iterdir())
