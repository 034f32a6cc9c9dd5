"""Runs a web application on loopback, and a headless Chromium to look at it."""

import os
import shutil
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from unitsel.web import hosting

_CHROMIUMS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Notes when each buffer is to be played, and lets a test set the audio clock.
AUDIO_SPY = """
window.audio = { starts: [], buffers: [], clock: null };
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (when) {
  audio.context = this.context;
  audio.starts.push(when);
  audio.buffers.push(this.buffer);
  start.call(this, when);
};
const real = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "currentTime").get;
Object.defineProperties(AudioContext.prototype, {
  currentTime: { get() { return audio.clock ?? real.call(this); } },
  baseLatency: { value: 0 },
  outputLatency: { value: 0.2 },
});
window.frame = () => new Promise(requestAnimationFrame);
window.reader = () => document.querySelector("unitsel-reader").shadowRoot;
window.lit = async (clock) => {
  if (clock !== undefined) audio.clock = clock;
  await frame();
  await frame();
  return [".word.current", ".word mark"].map((s) => reader().querySelector(s)?.textContent);
};
"""


def accessibility_faults(page):
    """Breaches of WCAG 2.1 AA, by the axe.min.js that AXE_CORE names."""
    if not os.environ.get("AXE_CORE"):
        pytest.skip("AXE_CORE is not set")
    page.evaluate(Path(os.environ["AXE_CORE"]).read_text("utf-8") + ";0")
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
    found = page.evaluate("(runOnly) => axe.run({ runOnly })", tags)["violations"]
    return [(fault["id"], [node["html"] for node in fault["nodes"]]) for fault in found]


def retype(page, field, text):
    """Replace a field's text with real keys, which a handler can swallow; `fill` sends none.

    A long text is pasted.
    """
    page.press(field, "ControlOrMeta+a")
    page.keyboard.press("Delete")
    (page.keyboard.type if len(text) < 200 else page.keyboard.insert_text)(text)


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


@contextmanager
def serving(app):
    """Yield the address of an ASGI application, which runs on a free loopback port."""
    with hosting.bind("127.0.0.1", 0) as listener:
        server, url = hosting.server_for(app), hosting.url_of(listener)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            wait_until(lambda: server.started)
            yield url
        finally:
            server.should_exit = True
            thread.join(30)


@contextmanager
def chromium(*flags):
    """Yield a Playwright browser, or skip the test. Only one can be open: use module scope."""
    path = next(filter(None, map(shutil.which, _CHROMIUMS)), None)
    if path is None:
        pytest.skip("no Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*_FLAGS, *flags])
        yield browser
        browser.close()


@contextmanager
def visiting(browser, url, script=None, also="data:", **options):
    """Yield a fresh page, with `script` run before its own.

    An uncaught error, a breach of its security policy or a request to another site fails the test.
    """
    faults = []

    def check_request(request):
        if not request.url.removeprefix("blob:").startswith((origin, also, "data:")):
            faults.append(request.url)

    def check_message(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    origin = "/".join(url.split("/")[:3]) + "/"
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", check_request)
        page.on("console", check_message)
        if script:
            page.add_init_script(script)
        page.goto(url)
        yield page
    assert not faults
