"""The reader listens to a child, through a microphone that says what a test gives it."""

import base64
from contextlib import contextmanager

import numpy as np
import pytest

from browser import AUDIO_SPY, accessibility_faults, chromium, serving, visiting
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)
SENTENCE = "Mama kupiła nowy rower."
MICROPHONE = """
navigator.audioSession = { type: "auto" };
const room = new AudioContext();
let line;
navigator.mediaDevices.getUserMedia = async () => {
  if (navigator.audioSession.type === "playback") throw new Error("as Safari does");
  line = room.createMediaStreamDestination();
  const hum = room.createConstantSource();
  hum.offset.value = 1e-4;
  hum.connect(line);
  hum.start();
  await room.resume();
  return line.stream;
};
window.say = (base64) => new Promise((resolve) => {
  const samples = new Float32Array(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)).buffer);
  const source = room.createBufferSource();
  source.buffer = room.createBuffer(1, samples.length, 24000);
  source.buffer.copyToChannel(samples, 0);
  source.onended = () => resolve();
  source.connect(line);
  AudioScheduledSourceNode.prototype.start.call(source);
});
"""


@pytest.fixture(scope="module")
def url(recogniser):
    with serving(create_app(Voices.installed_and(), Limits(), Access())) as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def listening(browser, url, text=SENTENCE, screen=(768, 1024), **settings):
    """A tablet's page, and what the tutor has said since the sentence."""
    tablet = {"has_touch": True, "viewport": {"width": screen[0], "height": screen[1]}}
    with visiting(browser, url, AUDIO_SPY + MICROPHONE, **tablet) as page:
        said = []

        def note(request):
            if request.url.endswith("/stream"):
                order = request.post_data_json
                said.append((order["text"][slice(*order["span"])], order.get("mode")))

        page.evaluate("(text) => (document.querySelector('unitsel-reader').text = text)", text)
        page.tap("#aids")
        page.tap("[name=listen]")
        for name, value in settings.items():
            page.select_option(f"[name={name}]", value)
        page.keyboard.press("Escape")
        page.tap("#play")
        expect(page.locator("#finished")).to_be_enabled()
        expect(page.locator("#turn")).to_be_visible()
        page.on("request", note)
        yield page, said


def read(page, *parts):
    """Speech, and seconds of silence."""
    sounds = [np.zeros(round(24000 * own)) if np.isscalar(own) else own.samples for own in parts]
    page.wait_for_selector("#turn[data-state=listening]", timeout=60_000)
    page.evaluate("say", base64.b64encode(np.concatenate(sounds).astype("<f4")).decode())


def summary(page):
    expect(page.locator("#summary")).to_be_visible()
    return page.text_content("#report")


def test_a_slow_reading_gets_patience_and_praise(browser, url, voice):
    words = [voice.synthesize(word) for word in SENTENCE.split()]
    with listening(browser, url) as (page, said):
        assert page.locator(".word.turn").count() == 4 and not accessibility_faults(page)
        read(page, 1, words[0], 0.8, words[1], 3, words[2], 0.8, words[3])
        expect(page.locator("#turn")).to_have_attribute("data-state", "listening", timeout=1)
        report = summary(page)
        assert said == [("Brawo!", None)]
        assert "4 z 4" in report and "Do ćwiczenia: nic" in report and SENTENCE[:-1] in report
        assert 25 < int(report.split("Słów na minutę: ")[1].split()[0]) < 45
        with page.expect_download() as saved:
            page.tap("#save")
        assert saved.value.path().read_text("utf-8-sig") == report
        assert page.evaluate("navigator.audioSession.type") == "playback"


def test_a_reading_in_syllables_is_not_blamed(browser, url, voice):
    with listening(browser, url) as (page, said):
        read(page, 0.3, voice.synthesize(SENTENCE, mode="syllables"))
        page.tap("#finished")
        assert "Do ćwiczenia: nic" in summary(page) and said == [("Brawo!", None)]


def test_a_wrong_word_is_practised_until_it_is_mastered(browser, url, voice):
    with listening(browser, url) as (page, said):
        read(page, 0.3, voice.synthesize("Mama kupiła nowy telefon."))
        page.keyboard.press("Enter")
        expect(page.locator("#practice button")).to_have_text(["rower"])
        read(page, 0.3, voice.synthesize(SENTENCE))
        page.tap("#finished")
        report = summary(page)
        assert said[1:3] == [("rower", "words"), ("rower", "syllables")] and said[-1][0] == "Brawo!"
        assert "3 z 4" in report and "Do ćwiczenia: nic" in report


def test_silence_gets_a_second_try_and_a_pause_keeps_the_turn(browser, url, voice):
    with listening(browser, url) as (page, said):
        with page.expect_request("**/stream", timeout=60_000):
            pass
        page.wait_for_selector("#turn[data-state=listening]")
        page.tap("#play")
        expect(page.locator("#turn")).to_be_hidden()
        page.tap("#play")
        read(page, 0.3, voice.synthesize(SENTENCE))
        page.tap("#finished")
        assert "4 z 4" in summary(page)
        assert [text for text, _ in said] == ["Nie słyszę cię. Spróbuj jeszcze raz.", "Brawo!"]


def test_words_that_were_not_waited_for_are_not_blamed(browser, url, voice):
    with listening(browser, url) as (page, said):
        read(page, 0.3, voice.synthesize("Mama kupiła"))
        page.tap("#finished")
        expect(page.locator(".word.turn")).to_have_text(["nowy", "rower"])
        read(page, 0.3, voice.synthesize("nowy rower."))
        page.tap("#finished")
        assert "4 z 4" in summary(page) and said[0][0] == "Dobrze. Przeczytaj do końca."


@pytest.mark.parametrize("screen", [(375, 667), (667, 375)])
def test_on_a_phone_the_whole_sentence_is_in_view(browser, url, screen):
    text = (
        "Tata czyta nową gazetę w ogrodzie, a babcia piecze ciasto ze śliwkami dla całej rodziny."
    )
    with listening(browser, url, text, screen, rate="1.3", size="1.7") as (page, _):
        for word in (page.locator(".word.turn").first, page.locator(".word.turn").last):
            expect(word).to_be_in_viewport(ratio=0.95, timeout=2000)
