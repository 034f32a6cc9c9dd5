"""A lesson's folder, on a disk, on a plain web server, and offline."""

import json
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from browser import AUDIO_SPY, accessibility_faults, chromium, visiting
from support import run_unitsel

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)
TEXT = "# Spacer <b>\n\n😀 Chodzę z 3 kotami.\n\n# Sen\n\nŻaba śpi. Kot chodzi.\n"
HELPS = {
    "words": ["Ża", "ba"],
    "syllables": ["Ża", "ba"],
    "sounds": ["Ż", "a", "b", "a"],
    "blend": ["Ż", "a", "b", "a"],
    "letters": ["Ż", "a", "b", "a"],
}


def make(folder, *options, text=TEXT):
    (folder / "text.md").write_text(text, "utf-8")
    return run_unitsel("lesson", folder / "text.md", "-o", folder / "site", "-q", *options)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    result = make(folder := tmp_path_factory.mktemp("lekcja #1 ż"))
    assert result.status == 0, result.err
    return folder / "site"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def static_server(folder):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", server
        finally:
            server.shutdown()


def assert_each_help(page):
    seconds = {}
    for mode, pieces in HELPS.items():
        page.click(f"label:has([value={mode}])")
        page.evaluate("audio.buffers = []")
        page.click(".word >> text=Żaba")
        page.wait_for_function("audio.buffers.length")
        expect(page.locator("#pieces span")).to_have_text(pieces)
        assert page.evaluate("audio.buffers.at(-1).getChannelData(0).some((x) => x > 0.05)")
        seconds[mode] = page.evaluate("audio.buffers.at(-1).duration")
    assert seconds["words"] < seconds["syllables"] < seconds["sounds"] < seconds["blend"]
    assert seconds["letters"] != seconds["sounds"]
    page.click("label:has([value=syllables])")
    page.click(".word >> text=3")
    expect(page.locator("#pieces span")).to_have_text(["trze", "ma"])
    expect(page.locator("#error")).to_be_hidden()


def test_it_gives_each_help_from_a_disk(browser, site):
    with visiting(browser, (site / "index.html").as_uri(), AUDIO_SPY) as page:
        assert_each_help(page)
        page.click("#aids")
        page.check("[name=mouth]")
        page.keyboard.press("Escape")
        page.click(".word >> text=Żaba")
        page.wait_for_function("reader().querySelector('#mouth').dataset.viseme > 0")
        assert page.title() == "Spacer <b>" and not accessibility_faults(page)


def test_it_works_offline_once_it_was_visited(browser, site):
    with (
        static_server(site.parent) as (url, server),
        visiting(browser, f"{url}site/", AUDIO_SPY) as page,
    ):
        page.wait_for_function("navigator.serviceWorker.controller")
        server.shutdown()
        server.server_close()
        page.context.set_offline(True)
        page.reload()
        assert_each_help(page)


def test_a_page_of_ones_own_reads_it_in_step(browser, site, voice):
    own = '<script src="site/unitsel-reader.js"></script><unitsel-reader lesson="site">'
    (site.parent / "own.html").write_text(f'<meta charset="utf-8">{own}')
    heard = "heard = []; addEventListener('unitsel-word', ({ detail }) => heard.push(detail.text));"
    with (
        static_server(site.parent) as (url, _),
        visiting(browser, f"{url}own.html", AUDIO_SPY + heard) as page,
    ):
        page.select_option("#chapters", label="Sen")
        page.evaluate("audio.clock = 0")
        page.click("#play")
        page.wait_for_function("audio.starts.length > 1")
        for step in range(120):
            page.evaluate("lit", step / 20)
        assert page.evaluate("heard") == ["Sen", "Żaba", "śpi", "Kot", "chodzi"]


def test_a_second_run_speaks_only_what_changed_and_mends_what_was_lost(tmp_path):
    def files():
        return {path.name: path.read_bytes() for path in (tmp_path / "site" / "sounds").iterdir()}

    make(tmp_path)
    before = files()
    assert ": 0 passages spoken" in make(tmp_path).out and files() == before
    assert ": 1 passages spoken" in make(tmp_path, text=TEXT.replace("Kot", "Ryś")).out
    lesson = json.loads((tmp_path / "site" / "lesson.json").read_text("utf-8"))
    assert lesson["format"] == 1 and "Ryś" in lesson["text"]
    assert {f"sounds/{name}" for name in files()} == {own["file"] for own in lesson["records"]}
    for path in (tmp_path / "site" / "sounds").iterdir():
        path.write_bytes(b"cut short")
    make(tmp_path)
    assert files() == before


def test_a_novel_and_a_strangers_folder_are_refused(tmp_path):
    make(tmp_path, text="Ala ma kota. " * 30_000).assert_one_line("MB", "--force")
    assert not (tmp_path / "site").exists()
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "index.html").write_text("mine")
    make(tmp_path).assert_one_line("neither empty nor a lesson")


def test_a_word_keeps_its_own_capitals_and_an_edited_page_stays(tmp_path):
    make(tmp_path, text="MAMA to mama.")
    lesson = json.loads((tmp_path / "site" / "lesson.json").read_text("utf-8"))
    helps, spoken = (
        json.loads((tmp_path / "site" / own["file"]).read_text().partition("=")[2])
        for own in lesson["records"][1:]
    )
    first = [helps["helps"][word[-1]]["syllables"][0][2][0][2] for word in spoken["words"]]
    assert first == ["MA", "to", "ma"] and lesson["title"] == "text"
    (tmp_path / "site" / "index.html").write_text("mine")
    assert make(tmp_path).status == 0 and (tmp_path / "site" / "index.html").read_text() == "mine"
