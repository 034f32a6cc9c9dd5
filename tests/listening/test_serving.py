import shutil
import sqlite3
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import httpx
import pytest

from browser import serving, wait_until
from support import run_unitsel
from unitsel.listening.analysis.results import read_results
from unitsel.listening.app import create_app
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store, listener_name


def score(listener, position):
    return str(1 + (int(listener[1:]) + position) % 5)


def stored(folder):
    with Store(folder).transaction() as database:
        rows = database.execute("SELECT listener, position, answer FROM trials WHERE answered")
        return {(listener_name(number), *rest) for number, *rest in rows}


@contextmanager
def server_process(folder):
    program = "from unitsel.cli.main import main; main()"
    command = [sys.executable, "-c", program, "listen", "serve", folder, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[2]
        finally:
            process.kill()


def test_bad_answers_are_refused_and_retries_are_harmless(prepared, listener_at):
    folder = prepared(scale="tenths")
    with serving(create_app(Store(folder))) as url:
        listener = listener_at(url)
        assert listener.call("state").status_code == 404
        assert listener.call("start", consent=False, page="pl").status_code == 422
        state = listener.start()
        assert listener.start() == state
        assert listener.answer(0, "3").json()["error"]["code"] == "not_heard"
        listener.hear(state["trial"])
        for answer in ("0.9", "5.1", "3.25", "nan", "", "a", "٣", 3, None, "3" * 600):
            assert listener.answer(0, answer).status_code == 422
        assert listener.answer(1, "3").json()["error"]["code"] == "out_of_order"
        assert listener.call("audio/1/0").status_code == 409
        assert listener.call("audio/0/-1").status_code == 404
        assert listener.answer(0, "3.7").json() == listener.answer(0, "3.7").json()
        assert listener.answer(0, "2").json()["error"]["code"] == "already_answered"
    assert stored(folder) == {("L001", 0, "3.7")}


def test_dictation_plays_once_and_tells_no_text_or_name(prepared, listener_at):
    folder = prepared("intelligibility", title="lowvoice against highvoice")
    with serving(create_app(Store(folder))) as url:
        listener = listener_at(url)
        listener.call("experiment")
        assert len(list(listener.take(lambda *_: "nic\ud7ff\0"))) == 4
        other = listener_at(url)
        other.hear(other.start()["trial"])
        assert other.call("audio/0/0").json()["error"]["code"] == "no_plays_left"
        name = min(Store(folder).plan()[1].speech["lowvoice"].values())
        for path in ("results.sqlite", "key.csv", f"audio/{name}", "docs", "report/report.html"):
            assert listener.client.get(f"/{path}").status_code == 404
    told = b"".join(reply.content + str(reply.headers).encode() for reply in listener.replies)
    for secret in (b"voice", b"Morze", b"skacze", b'"s0"', name.encode(), b"etag"):
        assert secret not in told
    assert {answer for *_, answer in stored(folder)} == {"nic"}


def test_thirty_listeners_at_once_lose_nothing(prepared, listener_at):
    folder = prepared()
    with serving(create_app(Store(folder))) as url, ThreadPoolExecutor(30) as pool:
        runs = [listener_at(url).take(score) for _ in range(30)]
        confirmed = {answer for answers in pool.map(list, runs) for answer in answers}
    assert len(confirmed) == 30 * 4
    assert stored(folder) == confirmed
    with Store(folder).transaction() as database:
        heard = Counter(map(tuple, database.execute("SELECT item, systems FROM trials")))
    assert list(heard.values()) == [15] * 8


def test_a_killed_server_loses_no_confirmed_answer(prepared, listener_at):
    folder, confirmed = prepared(repeats=4), []

    def take(listener):
        with suppress(httpx.TransportError):
            for answer in listener.take(score):
                confirmed.append(answer)

    with ThreadPoolExecutor(3) as pool, server_process(folder) as url:
        listeners = [listener_at(url) for _ in range(3)]
        runs = pool.map(take, listeners)
        wait_until(lambda: len(confirmed) >= 7)
    list(runs)
    assert set(confirmed) <= stored(folder)
    assert len(stored(folder)) < 48
    with serving(create_app(Store(folder))) as url:
        for listener in listeners:
            listener.client = listener_at(url).client
            take(listener)
    names = ("L001", "L002", "L003")
    assert stored(folder) == {(n, i, score(n, i)) for n in names for i in range(16)}


def test_a_killed_server_keeps_each_kind_of_answer(prepared, listener_at):
    sections = [
        ({"test": "mushra", "reference": "lowvoice"}, "100 0 57 9"),
        ({"test": "cmos"}, "-3"),
        ({"test": "dmos", "reference": "lowvoice"}, "4"),
        ({"test": "ab", "no_preference": True}, "n"),
        ({"scales": "p85"}, "1 2 3 4 5 4 3"),
        ({"labels": list("abcdefg")}, "7"),
        ({"test": "identification", "choices": ["żaba", "<b>"]}, "żaba"),
    ]
    folder = prepared(
        sections=[own for own, _ in sections],
        questionnaire=True,
        headphones=True,
        items=[{"id": "s0"}],
        design="latin",
    )
    others = {"questionnaire": "1 2 1 3", "headphones": "2", "break": ""}
    confirmed, listener = set(), listener_at("http://127.0.0.1")
    for last in (8, 19):
        with server_process(folder) as url:
            listener.client = listener_at(url).client
            trial = listener.start()["trial"]
            while trial and trial["position"] <= last:
                listener.hear(trial)
                given = others.get(trial["role"], sections[trial["section"]][1])
                assert listener.answer(trial["position"], f"{given} 200").status_code == 422
                confirmed.add(("L001", trial["position"], given))
                trial = listener.answer(trial["position"], given).raise_for_status().json()["trial"]
        assert stored(folder) == confirmed
    assert len(confirmed) == 1 + 6 + 7 + 6


def test_a_test_of_format_1_goes_on_after_its_migration(tmp_path):
    path = shutil.copy(Path(__file__).with_name("scripted-format-1.sqlite"), tmp_path)
    before, sessions, token = read_results(Path(path)), Sessions(Store(Path(path))), "f" * 32
    trial = sessions.enrol(token, "new", "pl", {"STUDY_ID": "7"})["trial"]
    sessions.heard(token, trial["position"], 0, 1)
    sessions.answer(token, trial["position"], "3", 1.0)
    after = read_results(Path(path))
    assert after.answers[:-1] == before.answers
    assert (after.answers[-1].given, after.about["L005"]["STUDY_ID"]) == ("3", "7")
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (2,)


def test_the_place_of_a_dropout_is_offered_again(prepared, listener_at):
    store = Store(prepared())
    with serving(create_app(store)) as url:
        list(listener_at(url).take(score))
        listener_at(url).start()
        with store.transaction(write=True) as database:
            database.execute("UPDATE listeners SET consented = 0")
        listener_at(url).start()
    with store.transaction() as database:
        assert [row for (row,) in database.execute("SELECT square_row FROM listeners")] == [0, 1, 1]


@pytest.mark.parametrize("command", ["serve", "report"])
def test_a_newer_or_broken_file_is_refused(prepared, command):
    path = prepared() / "results.sqlite"
    with Store(path).transaction(write=True) as database:
        database.execute("UPDATE experiment SET value = '{}' WHERE name = 'design'")
    port = ["--port", 0] if command == "serve" else []
    run_unitsel("listen", command, path, *port).assert_one_line("design record is damaged")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 3")
    run_unitsel("listen", command, path.parent).assert_one_line("format 3", "upgrade")
    path.write_text("rubbish" * 100)
    run_unitsel("listen", command, path.parent).assert_one_line("not a database")
    path.unlink()
    run_unitsel("listen", command, path.parent).assert_one_line("no experiment")


def test_missing_or_cut_audio_stops_the_server_from_starting(prepared):
    folder = prepared()
    stimulus = next((folder / "audio").iterdir())
    stimulus.write_bytes(stimulus.read_bytes()[:-2])
    run_unitsel("listen", "serve", folder, "--port", 0).assert_one_line(stimulus, "cut short")
    shutil.rmtree(folder / "audio")
    run_unitsel("listen", "serve", folder, "--port", 0).assert_one_line("is missing")
