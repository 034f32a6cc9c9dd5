"""<unitsel-reader> in someone else's page."""

import selectors
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress

import numpy as np
import pytest
import soundfile
from starlette.applications import Starlette
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route

from browser import AUDIO_SPY, chromium, serving, visiting, wait_until
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.web.hosting import Access

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)
ERRORS = "errors = []; addEventListener('unitsel-error', (event) => errors.push(event.detail));"
LONG = "Ala ma kota. " * 60


@pytest.fixture(scope="module")
def browser(voice, tmp_path_factory):
    path = tmp_path_factory.mktemp("microphone") / "a.wav"
    soundfile.write(path, np.pad(voice.synthesize("Mama kupiła rower.").samples, 60_000), 24000)
    flags = [f"--use-fake-{part}-for-media-stream" for part in ("ui", "device")]
    with chromium(*flags, f"--use-file-for-fake-audio-capture={path}%noloop") as browser:
        yield browser


@contextmanager
def site(body, reports=None):
    """A school's site, with the server under /speech, as a proxy would put it."""

    async def report(request):
        reports.append((await request.body()).decode())
        return Response()

    page = f'<meta charset="utf-8"><script src="speech/unitsel-reader.js"></script>{body}'
    speech = create_app(Voices.installed_and(), Limits(), Access.of(["*"], ["*"]))
    routes = [Route("/", lambda request: HTMLResponse(page)), Mount("/speech", speech)]
    with serving(Starlette(routes=[*routes, Route("/report", report, methods=["POST"])])) as url:
        yield url


def test_two_readers_take_turns_keep_apart_and_leave_the_page_still(browser):
    body = f'<unitsel-reader remember>{LONG * 4}</unitsel-reader><p style="height: 2000px"></p>' * 2
    with site(body) as url, visiting(browser, url, AUDIO_SPY) as page:
        first, second = page.locator("unitsel-reader").all()
        first.locator("#aids").click()
        first.locator("[name=theme]").select_option("dark")
        page.keyboard.press("Escape")
        first.locator("#play").click()
        second.evaluate("(reader) => reader.play(2600)")
        expect(first.locator("#play")).to_have_text("Czytaj dalej")
        expect(second.locator(".word.current")).to_be_attached()
        page.wait_for_timeout(500)
        assert (
            page.evaluate("scrollY")
            == 0
            < second.locator("#reading").evaluate("(e) => e.scrollTop")
        )
        page.reload()
        expect(second.locator(".word.current")).to_be_attached()
        assert (
            page.evaluate("scrollY")
            == first.locator("#reading").evaluate("(e) => e.scrollTop")
            == 0
        )
        themes = [own.locator("#frame").get_attribute("data-theme") for own in (first, second)]
        assert themes == ["dark", "cream"]


def test_content_and_attributes_are_read_and_may_change(browser):
    attributes = 'rate="0.50" voice="ewa" dialogue-voice="formant" literal pauses="2"'
    body = f"<unitsel-reader {attributes}><h2>Kotek</h2><p>Wlazł <b>na</b><br>płot</unitsel-reader>"
    old_safari = (
        "window.CSSStyleSheet = function () { throw new TypeError('Illegal constructor'); };"
    )
    with site(body) as url, visiting(browser, url, ERRORS + old_safari) as page:
        reader = page.locator("unitsel-reader")
        expect(page.locator("#blocks p")).to_have_text(["Kotek", "Wlazł na\npłot"])
        expect(page.locator("#frame")).to_have_css("display", "flex")
        expect(page.locator("#error")).to_contain_text("głos")
        assert 'voice="ewa"' in page.evaluate("errors[0].message")
        with page.expect_request("**/stream") as sent:
            page.click("#play")
        wanted = {"rate": 0.5, "dialogue_voice": "formant", "literal": True, "pauses": 2}
        assert (wanted | {"headings": [0]}).items() <= sent.value.post_data_json.items()
        reader.evaluate("(own) => { own.textContent = 'Nowy'; own.setAttribute('rate', 1.1); }")
        expect(page.locator("#blocks")).to_have_text("Nowy")
        expect(page.locator("#rate")).to_have_value("1.1")
        reader.evaluate("(own) => own.setAttribute('pitch', 9)")
        page.click("#play")
        page.wait_for_function("() => errors.at(-1).message.startsWith('pitch:')")


def test_a_child_is_offered_the_words_to_practise(browser, recogniser):
    body = "<unitsel-reader>Mama sprzedała rower.</unitsel-reader>"
    with site(body) as url, visiting(browser, url) as page:
        page.click("#aids")
        page.check("[name=listen]")
        page.keyboard.press("Escape")
        page.click("#play")
        expect(page.locator("#practice button")).to_have_text(["sprzedała"])
        page.click("#practice button")
        expect(page.locator("#pieces span")).to_have_text(["sprze", "da", "ła"])


@contextmanager
def behind_tls(url, folder):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    key, certificate = folder / "key", folder / "certificate"
    making = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run(
        ["openssl", *making, "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    def relay(client):
        address = "127.0.0.1", int(url.rpartition(":")[2].rstrip("/"))
        with (
            suppress(OSError),
            context.wrap_socket(client, True) as outer,
            socket.create_connection(address) as inner,
            selectors.DefaultSelector() as ready,
        ):
            ready.register(outer, selectors.EVENT_READ, inner)
            ready.register(inner, selectors.EVENT_READ, outer)
            while True:
                for key, _ in ready.select():
                    if not (data := key.fileobj.recv(1 << 16)):
                        return
                    key.data.sendall(data)

    def accept():
        with suppress(OSError):
            while True:
                threading.Thread(target=relay, args=listener.accept()[:1], daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        yield f"https://127.0.0.1:{listener.getsockname()[1]}"


def test_an_https_site_reads_through_its_own_proxy(browser, tmp_path):
    with (
        site("<unitsel-reader>Ala ma kota.</unitsel-reader>") as url,
        behind_tls(url, tmp_path) as secure,
        visiting(browser, secure, ignore_https_errors=True) as page,
    ):
        page.click("#play")
        expect(page.locator(".word.current")).to_have_text("kota")


# Firefox here has no sound device, so its audio clock is driven by the wall's.
IN_FIREFOX = """<unitsel-reader mouth letters><h2>Kot</h2><p>Ala ma 2 psy.</unitsel-reader><script>
Object.defineProperty(AudioContext.prototype, "currentTime", {
  get: () => performance.now() / 1000,
});
const [reader, heard] = [document.querySelector("unitsel-reader"), []];
const report = (what) => fetch("report", { method: "POST", body: what });
const all = (selector) => Array.from(reader.shadowRoot.querySelectorAll(selector));
addEventListener("error", ({ message }) => report(message));
reader.addEventListener("unitsel-error", ({ detail }) => report(detail.message));
reader.addEventListener("unitsel-word", ({ detail }) => {
  if (detail.isReading) heard.push(all(".word.current")[0].textContent);
  else report([...heard, ...all("#pieces span").map((piece) => piece.textContent)].join(" "));
});
reader.addEventListener("unitsel-end", () => all(".word")[1].click());
addEventListener("load", () => reader.play());
</script>"""


def test_firefox_reads_lights_and_helps_with_a_word(tmp_path):
    if not (firefox := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed")
    # Through a proxy that is not there, it reaches nothing but this machine.
    settings = {"network.proxy.type": 1, "network.proxy.socks": '"127.0.0.1"'}
    settings |= {"network.proxy.socks_port": 9, "network.proxy.socks_remote_dns": "true"}
    settings |= {"network.proxy.failover_direct": "false", "network.proxy.allow_bypass": "false"}
    (tmp_path / "user.js").write_text(
        "".join(f'user_pref("{k}", {v});\n' for k, v in settings.items())
    )
    with site(IN_FIREFOX, reports := []) as url:
        command = [firefox, "--headless", "--no-remote", "--profile", tmp_path, url]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            try:
                wait_until(lambda: reports, 120)
            finally:
                process.terminate()
    assert reports[0] == "Kot Ala ma 2 psy A la"
