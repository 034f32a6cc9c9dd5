"""A kill or a full disk leaves an experiment whole."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from browser import serving
from support import run_unitsel
from unitsel.listening.app import create_app
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store
from unitsel.web import hosting


@contextmanager
def largest_file(size):
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def without_database(files):
    return {name: data for name, data in files.items() if name != "results.sqlite"}


@pytest.mark.parametrize("is_first", [True, False])
def test_a_killed_preparation_leaves_one_experiment_or_the_other(
    prepared, write, tmp_path, monkeypatch, is_first
):
    folder, states = tmp_path / "trial", []
    whole = [] if is_first else [without_database(contents(prepared(loudness=-30)))]

    def copying_first(change):
        def copy_and_change(*arguments, **options):
            if not states or contents(states[-1]) != contents(folder):
                states.append(shutil.copytree(folder, tmp_path / f"killed-{len(states)}"))
            return change(*arguments, **options)

        return copy_and_change

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, copying_first(getattr(Path, name)))
        whole.append(without_database(contents(prepared())))
    assert len(states) > 10
    monkeypatch.setattr(hosting, "run", lambda *_: None)
    for state in states:
        if is_first and not (state / "results.sqlite").exists():
            run_unitsel("listen", "serve", state).assert_one_line("no experiment")
        else:
            assert run_unitsel("listen", "serve", state, "--port", 0).status == 0
            files = contents(state)
            [meant] = [each for each in whole if each["key.csv"] == files["key.csv"]]
            assert meant.items() <= files.items()
            assert {Path(name).name for name in meant} > Store(state).plan()[1].names()
    for state in states[::4]:
        assert run_unitsel("listen", "prepare", write(), "-o", state).status == 0
        assert without_database(contents(state)) == whole[-1]


@pytest.mark.parametrize("size", [1000, 10_000])
def test_a_preparation_on_a_full_disk_changes_nothing(prepared, write, tmp_path, size):
    folder, path = prepared(), write(loudness=-30)
    before = contents(folder)
    with largest_file(size):
        results = [
            run_unitsel("listen", "prepare", path, "-o", tmp_path / n) for n in ("trial", "new")
        ]
    for result in results:
        result.assert_one_line("cannot write")
    assert contents(folder) == before
    assert contents(tmp_path / "new") == {}


def test_a_listener_who_starts_during_a_preparation_keeps_their_test(prepared, write, monkeypatch):
    folder, create = prepared(), Store.create
    before = without_database(contents(folder))

    def enrol_and_create(*arguments):
        Sessions(Store(folder)).enrol("a" * 32, "", "pl")
        return create(*arguments)

    monkeypatch.setattr(Store, "create", enrol_and_create)
    run_unitsel("listen", "prepare", write(loudness=-30)).assert_one_line("holds results")
    assert without_database(contents(folder)) == before


def test_the_journal_of_a_lost_results_file_is_left_alone(write, tmp_path):
    (tmp_path / "trial").mkdir()
    (tmp_path / "trial" / "results.sqlite-journal").write_bytes(b"pages")
    run_unitsel("listen", "prepare", write()).assert_one_line("holds something else")


@pytest.mark.parametrize("size", [1000, 16_000])  # the journal fails, or the file itself
def test_an_answer_that_cannot_be_stored_is_not_confirmed(prepared, listener_at, size):
    store = Store(prepared())
    with serving(create_app(store)) as url:
        listener = listener_at(url)
        next(listener.take(lambda *_: "2"))
        listener.hear(listener.start()["trial"])
        with largest_file(size):
            status = listener.answer(1, "3").status_code
        assert status == 503
        assert listener.start()["trial"]["position"] == 1
        listener.answer(1, "4").raise_for_status()
    with store.transaction() as database:
        answers = database.execute("SELECT answer FROM trials WHERE answered").fetchall()
    assert [answer for (answer,) in answers] == ["2", "4"]


def test_a_report_on_a_full_disk_keeps_the_earlier_one(tmp_path):
    path, folder = tmp_path / "ratings.csv", tmp_path / "ratings-report"
    path.write_text("listener,system,score\n1,a,3\n")
    assert run_unitsel("listen", "report", path).status == 0
    before = contents(folder)
    path.write_text("listener,system,score\n1,a,4\n")
    with largest_file(len(before["report.html"]) - 1000):
        result = run_unitsel("listen", "report", path)
    result.assert_one_line("cannot write", "report.html")
    assert contents(folder) == before
