import json
import secrets

import httpx
import pytest
import soundfile
import yaml

from support import run_unitsel, vowel

TEXTS = ["Morze śpi.", "Lód pęka.", "Kot je ser.", "Żaba skacze."]


@pytest.fixture
def write(tmp_path):
    """Writes an experiment on two folders of short vowels, unlike in rate and level."""
    for name, f0, rate, gain in (("lowvoice", 110, 16000, 1), ("highvoice", 220, 22050, 0.1)):
        (tmp_path / name).mkdir()
        for i in range(len(TEXTS)):
            samples = gain * vowel(f0 + 10 * i, 0.08, rate)
            soundfile.write(tmp_path / name / f"s{i}.wav", samples, rate)

    def write(test="mos", **keys):
        content = {
            "test": test,
            "systems": {name: {"folder": name} for name in ("lowvoice", "highvoice")},
            "items": [{"id": f"s{i}", "text": t, "level": 1 + i // 2} for i, t in enumerate(TEXTS)],
            "practice": 0,
            "checks": 0,
        }
        content = {key: value for key, value in (content | keys).items() if value is not None}
        path = tmp_path / "trial.yaml"
        path.write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
        return path

    return write


@pytest.fixture
def prepared(write):
    def prepared(test="mos", **keys):
        path = write(test, **keys)
        result = run_unitsel("listen", "prepare", path)
        assert result.status == 0, result.err
        return path.with_suffix("")

    return prepared


class ScriptedListener:
    """Uses the routes as the page does, and keeps every reply."""

    def __init__(self, client):
        self.client, self.replies = client, []
        self.headers = {"x-listener": secrets.token_hex(16)}

    def call(self, route, **body):
        method, content = ("POST", json.dumps(body)) if body else ("GET", None)
        headers = self.headers | {"content-type": "application/json"}
        reply = self.client.request(method, f"/api/{route}", content=content, headers=headers)
        self.replies.append(reply)
        return reply

    def start(self):
        return self.call("start", consent=True, page="en").raise_for_status().json()

    def hear(self, trial):
        for slot in range(len(trial["plays"])):
            self.call(f"audio/{trial['position']}/{slot}").raise_for_status()
            self.call("heard", position=trial["position"], slot=slot, count=1).raise_for_status()

    def answer(self, position, answer):
        return self.call("answer", position=position, answer=answer, seconds=1.5)

    def take(self, choose):
        """Yield the listener, position and answer of each confirmed trial."""
        state = self.start()
        while trial := state["trial"]:
            self.hear(trial)
            answer = choose(state["listener"], trial["position"])
            state = self.answer(trial["position"], answer).raise_for_status().json()
            yield state["listener"], trial["position"], answer


@pytest.fixture
def listener_at():
    clients = {}

    def listener_at(url):
        if url not in clients:
            clients[url] = httpx.Client(base_url=url, trust_env=False, timeout=60)
        return ScriptedListener(clients[url])

    yield listener_at
    for client in clients.values():
        client.close()
