"""Runs a web application on loopback, and a headless Chromium to look at it."""

import shutil
import threading
import time
from contextlib import contextmanager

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
def visiting(browser, url, script=None, **options):
    """Yield a fresh page, with `script` run before its own.

    An uncaught error, a breach of its security policy or a request to another site fails the test.
    """
    faults = []

    def check_request(request):
        if not request.url.removeprefix("blob:").startswith((origin, "data:")):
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
