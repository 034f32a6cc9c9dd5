"""The pages in WebKitGTK, which has Safari's engine but not its sound or its rules for touch."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import suppress

import httpx
import pytest

from browser import serving, wait_until
from support import run_unitsel
from unitsel.listening import app as listening
from unitsel.listening.analysis.results import read_results
from unitsel.listening.store import Store
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access

ALL = "(document.querySelector('unitsel-reader')?.shadowRoot ?? document).querySelectorAll"
NOTE = """window.heard = [];
addEventListener("unitsel-word", ({ detail }) => detail.isReading && heard.push(detail.text));
addEventListener("unitsel-end", () => heard.push("."));
addEventListener("unitsel-error", ({ detail }) => heard.push(detail.message, "."));"""


class Window:
    """A session of the WebDriver protocol."""

    def __init__(self, http):
        self._http = http
        self._session = http.post("/session", json={"capabilities": {}}).json()["value"][
            "sessionId"
        ]

    def call(self, command, **body):
        answer = self._http.post(f"/session/{self._session}/{command}", json=body)
        assert answer.is_success, answer.text
        return answer.json()["value"]

    def run(self, script):
        return self.call("execute/sync", script=script, args=[])

    def wait(self, condition):
        wait_until(lambda: self.run(f"return Boolean({condition})"), 60)

    def click(self, selector, number=0):
        element = f"{ALL}({selector!r})[{number}]"
        self.wait(f"{element}?.getClientRects().length && !{element}.disabled")
        box = self.run(
            f"const e = {element}; e.scrollIntoView(); return e.getBoundingClientRect().toJSON()"
        )
        place = {"x": round(box["x"] + box["width"] / 2), "y": round(box["y"] + box["height"] / 2)}
        steps = [
            {"type": "pointerMove", **place},
            *({"type": f"pointer{own}", "button": 0} for own in ("Down", "Up")),
        ]
        self.call("actions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])

    def assert_it_reads_and_helps(self):
        self.run(NOTE)
        self.click("#play")
        self.wait("heard.at(-1) === '.'")
        assert self.run("return heard") == ["Żaba", "ma", "2", "nogi", "."]
        self.click(".word")
        self.wait(f"{ALL}('#pieces .current')[0]?.textContent === 'ba'")


@pytest.fixture(scope="module")
def window():
    if not all(map(shutil.which, ("WebKitWebDriver", "xvfb-run"))):
        pytest.skip("Debian's webkit2gtk-driver and xvfb are not installed")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1280x1024x24",
        "WebKitWebDriver",
        f"--port={port}",
    ]
    with (
        subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL) as driver,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=120) as http,
    ):

        def is_ready():
            with suppress(httpx.TransportError):
                return http.get("/status").is_success

        try:
            wait_until(is_ready)
            yield Window(http)
        finally:
            os.killpg(driver.pid, signal.SIGTERM)


def test_the_tutor(window):
    with serving(create_app(Voices.installed_and(), Limits(), Access())) as url:
        window.call("url", url=url)
        window.wait(f"{ALL}('.word').length")
        window.run("document.querySelector('unitsel-reader').text = 'Żaba ma 2 nogi.'")
        window.assert_it_reads_and_helps()


def test_a_lesson(window, tmp_path):
    (tmp_path / "a.txt").write_text("Żaba ma 2 nogi.", "utf-8")
    run_unitsel("lesson", tmp_path / "a.txt", "-o", tmp_path / "site")
    window.call("url", url=(tmp_path / "site" / "index.html").as_uri())
    window.wait(f"{ALL}('.word').length")
    window.assert_it_reads_and_helps()


def test_a_listening_trial(window, tmp_path):
    experiment = "test: mos\nitems: [Kot.]\npractice: 0\nchecks: 0\nsystems: {a: {voice: starter}}"
    (tmp_path / "a.yaml").write_text(experiment)
    run_unitsel("listen", "prepare", tmp_path / "a.yaml")
    with serving(listening.create_app(Store(tmp_path / "a"))) as url:
        window.call("url", url=url)
        for selector in (
            "#agree",
            "#consent button",
            "#sample",
            "#begin",
            "#trial .play",
            "[value='4']",
            "#send",
        ):
            window.click(selector)
        window.wait("!document.querySelector('#done').hidden")
    assert [answer.given for answer in read_results(tmp_path / "a").answers] == ["4"]
