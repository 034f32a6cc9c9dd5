"""The recording page in Chromium, whose microphone plays a synthetic reading."""

import numpy as np
import pytest
import soundfile

from browser import accessibility_faults, chromium, retype, serving, visiting
from unitsel.studio.app import create_app
from unitsel.studio.session import Session

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=120_000)
SAID = "Mama kupiła nowy rower."
# Each stream is a microphone that plays the file from its start.
STREAMS = """
window.streams = [];
const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (wish) => streams[streams.length] = await open(wish);
window.unplug = () => streams.at(-1)?.getTracks()[0].stop();
"""


@pytest.fixture(scope="module")
def browser(voice, tmp_path_factory):
    path = tmp_path_factory.mktemp("microphone") / "a.wav"
    soundfile.write(path, np.pad(voice.synthesize(SAID).samples, 18000), 24000)
    flags = [f"--use-fake-{part}-for-media-stream" for part in ("ui", "device")]
    with chromium(*flags, f"--use-file-for-fake-audio-capture={path}%noloop") as browser:
        yield browser


@pytest.fixture
def session_in(tmp_path, recogniser):
    long = "Bardzo długie zdanie, które ciągnie się bez końca. " * 7
    (tmp_path / "a.txt").write_text(f"{SAID}\nMama sprzedała nowy rower.\n{long}\n", "utf-8")
    return lambda name: Session(tmp_path / name, tmp_path / "voice", tmp_path / "a.txt", None)


def record(page, last_key="Space"):
    page.evaluate("unplug()")
    page.focus("#record")
    page.keyboard.press("Space")
    expect(page.locator("body")).to_have_class("recording")
    page.wait_for_timeout(3200 if last_key == "Space" else 100)
    page.keyboard.press(last_key)
    page.wait_for_function(
        "() => !/(Zapisuję|Saving)…/.test(document.body.innerText)", timeout=120_000
    )


def test_a_retake_can_be_cancelled_or_undone(browser, session_in, tmp_path):
    path = tmp_path / "takes" / "prompt0001.wav"
    with serving(create_app(session_in("takes"))) as url, visiting(browser, url, STREAMS) as page:
        record(page)
        expect(page.locator("#status")).to_have_text("Zapisano.")
        good = path.read_bytes()
        page.keyboard.press("ArrowLeft")
        page.click("#play")
        page.wait_for_function("() => document.querySelector('audio').currentTime > 0")
        page.keyboard.press("Space")
        expect(page.locator("body")).to_have_class("recording")
        page.keyboard.press("Escape")
        expect(page.locator("#status")).to_contain_text("Porzucono")
        assert path.read_bytes() == good
        record(page)
        assert path.read_bytes() != good and page.evaluate("streams.length") == 2
        page.click("#restore")
        expect(page.locator("#status")).to_contain_text("Przywrócono")
        assert path.read_bytes() == good


def test_a_page_of_another_folder_saves_nothing_and_keeps_its_take(browser, session_in, tmp_path):
    apps = [create_app(session_in(name)) for name in ("first", "second")]

    async def app(scope, receive, send):
        await apps[0](scope, receive, send)

    with serving(app) as url, visiting(browser, url, STREAMS) as page:
        page.click("#language")
        apps.reverse()
        record(page)
        expect(page.locator("#status")).to_contain_text("another folder")
        with page.expect_download() as download:
            page.click("#download")
        assert soundfile.info(download.value.path()).duration > 3
        apps.reverse()
        page.click("#record")
        expect(page.locator("#status")).to_have_text("Saved.")
    assert [path.parent.name for path in tmp_path.glob("*/*.wav")] == ["first"]


def test_flags_outlast_a_restart_and_a_build_speaks_the_pages_language(browser, session_in):
    laptop = {"viewport": {"width": 1280, "height": 600}}
    with serving(create_app(session_in("takes"))) as url, visiting(browser, url, STREAMS) as page:
        record(page)
        record(page)
        expect(page.locator("#status")).to_contain_text("Sprawdź: sprzedała.")
    with serving(create_app(session_in("takes"))) as url, visiting(browser, url, **laptop) as page:
        expect(page.locator("#prompt")).to_contain_text("Bardzo długie")
        button = page.locator("#record").bounding_box()
        assert button["y"] + button["height"] < 600
        expect(page.locator("#enough")).to_contain_text("od 8")
        page.click("#flagged button")
        expect(page.locator("#status")).to_contain_text("sprzedała")
        page.focus("#jump")
        page.keyboard.press("ArrowUp")
        expect(page.locator("#jump")).to_be_focused()
        expect(page.locator("#prompt")).to_have_text(SAID)
        retype(page, "#sentence", "")
        page.click("#build")
        expect(page.locator("#status")).to_contain_text("Głos jest w folderze")
        expect(page.locator("#verdict")).to_contain_text("Nagrań jest za mało")
        page.reload()
        expect(page.locator("#verdict")).to_contain_text("jak w słowie „")
        assert "Verdict" in page.request.get(f"{url}/report").text()
        with page.expect_event("dialog") as asked:
            page.once("dialog", lambda dialog: dialog.dismiss())
            page.click("#build")
        assert "Zastąpić" in asked.value.message
        page.click("#flagged button")
        page.click("#dismiss")
        expect(page.locator("#flagged")).to_be_hidden()
        assert accessibility_faults(page) == []


def test_an_english_take_is_checked_too(browser, recogniser, tmp_path):
    (prompts := tmp_path / "a.txt").write_text("The weather is lovely today.\n", "utf-8")
    session = Session(tmp_path / "takes", tmp_path / "voice", prompts, "en")
    with serving(create_app(session)) as url, visiting(browser, url, STREAMS) as page:
        record(page)
        expect(page.locator("#status")).to_contain_text("read it again")
