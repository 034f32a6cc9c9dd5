"""The whole path in Chromium: from an empty folder to a phrase spoken at /talk."""

import base64
import json
import re
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from browser import AUDIO_SPY, accessibility_faults, chromium, retype, visiting
from support import samples_of, starter
from unitsel.runtime.arrays import from_pcm16

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=240_000)
# A microphone into which the test speaks.
MICROPHONE = """
const room = new AudioContext();
const microphone = room.createMediaStreamDestination();
navigator.mediaDevices.getUserMedia = async () => microphone.stream;
window.speak = (encoded) => new Promise((resolve) => {
  const samples = new Float32Array(Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0)).buffer);
  const buffer = room.createBuffer(1, samples.length, 24000);
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(room, { buffer });
  source.connect(microphone);
  source.onended = resolve;
  room.resume().then(() => source.start());
});
"""
IS_PLAYING = (
    "() => { const a = document.querySelector('audio'); return a.currentTime && !a.paused }"
)


@contextmanager
def running(*arguments):
    code = (
        "import click, unitsel.hearing; from unitsel.cli.main import main;"
        "click.launch = print; unitsel.hearing.find_spec = lambda name: None; main()"
    )
    command = [sys.executable, "-c", code, *map(str, arguments), "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            yield re.search(r"http://[\d.:]+", server.stdout.readline().decode())[0]
        finally:
            server.kill()


def record(page, samples):
    page.keyboard.press("Space")
    expect(page.locator("body")).to_have_class("recording")
    encoded = base64.b64encode(np.pad(samples, 4000).astype("<f4").tobytes()).decode()
    page.evaluate("(sound) => speak(sound)", encoded)
    page.keyboard.press("Space")
    expect(page.locator("#status")).to_contain_text("Zapisano")


def test_from_an_empty_folder_to_a_phrase_spoken(tmp_path, voice):
    stored, recordings = starter("alto")
    said = [r for r in recordings if 60 < len(r.text) < 80 and r.text.endswith(".")][:4]
    (prompts := tmp_path / "prompts.txt").write_text("\n".join(r.text for r in said), "utf-8")
    sounds = [from_pcm16(samples_of(stored, recording)) for recording in said]
    takes, folder = tmp_path / "takes", tmp_path / "takes-voice"
    with chromium("--autoplay-policy=no-user-gesture-required") as browser:
        with running("record", takes, "--prompts", prompts) as url:  # noqa: SIM117
            with visiting(browser, url, MICROPHONE) as page:
                expect(page.locator("#prompt")).to_have_text(said[0].text)
                for samples in sounds[:2]:
                    record(page, samples)
                retype(page, "#message", "Kocham cię.")
                page.keyboard.press("Enter")
                expect(page.locator("#place")).to_have_text("Wiadomość")
                record(page, voice.synthesize("Kocham cię.").samples)
        with running("record", takes) as url, visiting(browser, url, MICROPHONE) as page:
            expect(page.locator("#messageList")).to_contain_text("Kocham cię.")
            for samples in sounds[2:]:
                record(page, samples)
            page.press("#build", "Enter")
            expect(page.locator("#keep_borrowed")).to_have_attribute("aria-pressed", "true")
            page.reload()
            expect(page.locator("#verdict")).to_contain_text("mniej niż minuta")
            for kind in ("own", "borrowed"):
                page.press(f"#say_{kind}", "Enter")
                page.wait_for_function(IS_PLAYING)
                page.press(f"#keep_{kind}", "Enter")
                expect(page.locator(f"#keep_{kind}")).to_have_attribute("aria-pressed", "true")
                assert ("donor" in (folder / "voice.yaml").read_text("utf-8")) == (kind != "own")

        phone = {"viewport": {"width": 360, "height": 640}, "has_touch": True}
        serve = ["serve", "--voice", folder, "--open", "talk", "--links", tmp_path / "links"]
        with running(*serve) as url, visiting(browser, url, AUDIO_SPY, **phone) as page:
            talk(page, tmp_path)


def talk(page, tmp_path):
    expect(page.locator("#status")).to_contain_text("Enter")
    assert page.url.endswith("/talk")
    page.keyboard.type("<b>Poproszę</b> o szklankę wody i o otwarcie okna.")
    page.keyboard.press("Enter")
    page.wait_for_function("() => audio.buffers.length")
    expect(page.locator("body")).to_have_class("speaking")
    page.keyboard.press("Escape")
    expect(page.locator("body")).not_to_have_class("speaking", timeout=500)

    page.evaluate("audio.buffers = []")
    page.tap("#messages button")
    page.wait_for_function("() => audio.buffers.length")
    kept = soundfile.info(tmp_path / "takes" / "_message0001.wav")
    assert page.evaluate("audio.buffers[0].duration") == pytest.approx(kept.duration, abs=1e-3)

    page.keyboard.type("Daj mi")  # the button has the focus
    expect(page.locator("#text")).to_have_value("Daj mi", timeout=2000)
    retype(page, "#text", "")

    page.tap("#history button >> nth=1")
    with page.expect_download() as download:
        page.tap("#save")
    saved = download.value.path()
    assert json.loads(saved.read_bytes())["favourites"][0].startswith("<b>Poproszę")
    page.evaluate("localStorage.clear()")
    page.reload()
    expect(page.locator("#status")).to_contain_text("Enter")
    page.set_input_files("#file", tmp_path / "prompts.txt")
    expect(page.locator("#status")).to_contain_text("To nie jest plik")
    page.set_input_files("#file", saved)
    expect(page.locator("#favourites")).to_contain_text("<b>Poproszę")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert accessibility_faults(page) == []
