import json
import threading
from types import SimpleNamespace

import httpx
import pytest

from browser import serving, wait_until
from support import run_unitsel
from unitsel.cli import server_options
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.server.work import jobs
from unitsel.voice.locate import locate_voice
from unitsel.web import hosting

FRIEND = "https://tutor.example"


@pytest.fixture(scope="module")
def app():
    access = hosting.Access.of(["Szkola.example:8000"], [f"{FRIEND}:443/"])
    return create_app(
        Voices.installed_and(), Limits(600, 200, 1, queue=0, cache_megabytes=0), access
    )


@pytest.fixture(scope="module")
def http(app):
    with serving(app) as url, httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture
def gate(app, monkeypatch):
    """Holds synthesis at its first phrase until it is opened, and counts the phrases."""
    renderer = app.state.service.voices.get("starter")._engine.renderer
    gate, render = SimpleNamespace(opened=threading.Event(), phrases=0), renderer.render

    def held(request):
        gate.phrases += 1
        assert gate.opened.wait(30)
        return render(request)

    monkeypatch.setattr(renderer, "render", held)
    yield gate
    gate.opened.set()


def outcome(answer):
    return answer.status_code, answer.json().get("error", {}).get("code")


def test_text_and_body_are_limited(http):
    assert outcome(http.post("/v1/speech", json={"text": "a" * 601})) == (413, "text_too_long")
    assert outcome(http.post("/v1/speech", content=b" " * 30_000)) == (413, "body_too_large")
    undeclared = iter([b" " * 10_000] * 3)
    assert outcome(http.post("/v1/speech", content=undeclared)) == (413, "body_too_large")


def test_audio_is_limited_also_within_a_stream(http):
    order = {"text": "<speak>" + 'a<break time="60s"/>' * 9 + "</speak>", "ssml": True}
    assert outcome(http.post("/v1/speech", json=order)) == (413, "audio_too_long")
    *chunks, last = map(json.loads, http.post("/v1/speech/stream", json=order).iter_lines())
    assert 0 < sum(chunk["duration"] for chunk in chunks) <= 200
    assert last["error"]["code"] == "audio_too_long"


def test_one_long_spelt_word_is_stopped_part_way(gate, app):
    gate.opened.set()
    brief = create_app(app.state.service.voices, Limits(seconds=2), hosting.Access())
    with serving(brief) as url:
        order = {"text": "ba" * 15, "mode": "letters", "rate": 0.4}
        answer = httpx.post(f"{url}/v1/speech/stream", json=order, trust_env=False, timeout=60)
    assert outcome(answer) == (413, "audio_too_long")
    assert gate.phrases < 15


@pytest.mark.parametrize("route", ["/v1/speech", "/v1/speech/stream"])
def test_a_busy_server_answers_and_a_lost_client_frees_its_slot(http, app, gate, route):
    with pytest.raises(httpx.ReadTimeout):
        http.post(route, json={"text": "Ala ma kota. " * 40}, timeout=0.2)
    wait_until(lambda: gate.phrases)

    refused = http.post(route, json={"text": "Ala"})
    assert (outcome(refused), refused.headers["retry-after"]) == ((429, "busy"), "1")
    assert http.get("/health").json() == {"status": "ok", "requests": 1}

    gate.opened.set()
    wait_until(lambda: app.state.service.scheduler.admitted == 0)
    assert gate.phrases < 20
    assert http.post(route, json={"text": "Ala"}).status_code == 200


def test_a_client_that_stops_reading_frees_its_slot(http, app, monkeypatch):
    monkeypatch.setattr(jobs, "STALL_SECONDS", 0.2)
    order = {"text": "<speak>" + 'a<break time="60s"/>' * 3 + "</speak>", "ssml": True}
    with http.stream("POST", "/v1/speech", json=order) as answer:
        wait_until(lambda: app.state.service.scheduler.admitted == 0)
        with pytest.raises(httpx.RemoteProtocolError):
            answer.read()


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"host": "localhost:1234"}, None),
        ({"host": "[::1]:1234"}, None),
        ({"host": "szkola.example"}, None),
        ({"host": "localhost:1234", "origin": "http://localhost:1234"}, None),
        ({"origin": FRIEND}, None),
        ({"host": "other.example"}, "host_not_allowed"),
        ({"host": "localhost.other.example"}, "host_not_allowed"),
        ({"host": "localhost:1234", "origin": "http://localhost:4321"}, "origin_not_allowed"),
        ({"origin": f"{FRIEND}.other.example"}, "origin_not_allowed"),
        ({"origin": "null"}, "origin_not_allowed"),
    ],
)
def test_only_allowed_hosts_and_origins_are_served(http, headers, code):
    answer = http.get("/v1/voices", headers=headers)
    assert outcome(answer) == (403 if code else 200, code)
    assert ("access-control-allow-origin" in answer.headers) == (headers.get("origin") == FRIEND)
    assert "default-src 'self'" in answer.headers["content-security-policy"]


def test_an_allowed_origin_passes_preflight_and_can_read_refusals(http):
    asking = {"access-control-request-method": "POST", "access-control-request-headers": "x-own"}
    assert http.options("/v1/speech", headers={"origin": FRIEND, **asking}).status_code == 200
    refused = http.post("/v1/speech", content=b" " * 30_000, headers={"origin": FRIEND})
    assert refused.headers["access-control-allow-origin"] == FRIEND


def test_serve_is_on_loopback_and_offers_a_folder_by_its_name(tmp_path, monkeypatch):
    def visit(app, listener):
        assert hosting.is_private(listener)
        with serving(app) as url:
            seen.update(httpx.get(f"{url}/v1/voices", trust_env=False).json())

    seen, manifest = {}, (locate_voice("starter") / "voice.yaml").read_text("utf-8")
    (tmp_path / "voice.yaml").write_text(manifest.replace("name: starter", "name: zosia"), "utf-8")
    monkeypatch.setattr(hosting, "run", visit)
    result = run_unitsel("serve", "--port", 0, "--voice", "starter", "--voice", tmp_path)
    assert result.status == 0, result.err
    assert "http://127.0.0.1:" in result.out
    assert seen["default"] == "starter"
    assert {"starter", "zosia"} <= {entry["name"] for entry in seen["voices"]}


def test_serve_fails_in_one_line(http, monkeypatch):
    port = http.base_url.port
    run_unitsel("serve", "--port", port).assert_one_line(port, "--port")
    run_unitsel("serve", "--port", 0, "--voice", "nikt").assert_one_line("nikt")
    run_unitsel("serve", "--port", 0, "--allow-origin", "a.example").assert_one_line("http://")
    monkeypatch.setattr(server_options, "find_spec", lambda name: None)
    run_unitsel("serve").assert_one_line(".[server]")
