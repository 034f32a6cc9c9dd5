"""Links outlast the server, and reading a document holds nothing up."""

import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest

from browser import serving, wait_until
from unitsel.errors import UnitselError
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.texts.library import TextLibrary
from unitsel.server.texts.links import Links
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access, Refusal


def app_with(links):
    return create_app(Voices.installed_and(), Limits(), Access(), links=links)


def test_a_link_outlasts_a_restart_and_only_the_teacher_removes_it(tmp_path):
    with serving(app_with(first := Links(tmp_path / "a"))) as url:
        link = httpx.post(f"{url}/page/link", json={"page": url, "text": "Żółw 😀"}).json()["url"]
    name = {"name": link.partition("=")[2]}
    with (
        serving(app_with(Links(tmp_path / "a"))) as url,
        httpx.Client(base_url=f"{url}/page") as http,
    ):
        assert http.get("links").status_code == http.post("unlink", params=name).status_code == 403
        assert http.get("text", params=name).json()["text"] == "Żółw 😀"
        http.headers["unitsel-teacher"] = first.teacher_key
        assert [own["title"] for own in http.get("links").json()["links"]] == ["Żółw 😀"]
        assert http.post("unlink", params=name).json() == {"links": []}
        assert http.get("text", params=name).status_code == 404


def test_a_full_shelf_refuses_and_drops_nothing(monkeypatch):
    monkeypatch.setattr("unitsel.server.texts.links.MOST_CHARACTERS", 25_000)
    links = Links()
    names = [links.add(text, []) for text in ("a", "b", "a")]
    with pytest.raises(Refusal, match="remove some"):
        links.add("c", [])
    assert [own["name"] for own in links.listing()] == names[1:]


def test_a_strangers_file_or_a_later_format_is_refused(tmp_path):
    Links(path := tmp_path / "a")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(UnitselError, match="later unitsel"):
        Links(path)
    (other := tmp_path / "b").write_text("Ala ma kota. " * 20)
    with pytest.raises(UnitselError, match="cannot keep shared texts"):
        Links(other)


def test_lessons_are_in_the_order_of_their_numbers(tmp_path):
    for name in (names := ["lekcja 2.txt", "Lekcja 10.txt", "lekcja 11.txt"]):
        (tmp_path / name).touch()
    assert TextLibrary(tmp_path, Links()).names() == names


def test_a_slow_document_delays_no_speech_and_ends_with_its_client(tmp_path, monkeypatch):
    program = (
        "import sys, time; name = sys.stdin.readline(); open(sys.argv[1], 'a').write(name);"
        "time.sleep(600 * ('slow' in name)); print('{\"text\": \"a\"}')"
    )
    log = tmp_path / "log"
    monkeypatch.setattr(
        "unitsel.server.texts.library._WORKER", [sys.executable, "-c", program, str(log)]
    )
    with serving(app_with(Links())) as url, httpx.Client(base_url=url, timeout=60) as http:
        with ThreadPoolExecutor(4) as pool, httpx.Client(base_url=url, timeout=8) as uploads:
            for _ in range(4):
                pool.submit(uploads.post, "/page/document?name=slow", content=b"a")
            wait_until(log.exists)
            assert http.post("/v1/speech", json={"text": "Kot."}).is_success
        assert http.post("/page/document?name=quick", content=b"a").json() == {"text": "a"}
