"""Many clients at once, and what other programs ask of the server."""

import asyncio
import io
import json
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest
import soundfile

from browser import serving
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.server.work.cache import AnswerCache
from unitsel.server.work.scheduler import Scheduler
from unitsel.web.hosting import Access


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder = tmp_path_factory.mktemp("school")
    (texts := folder / "texts").mkdir()
    for path in (texts / "kot.txt", texts / ".hidden.txt", folder / "private.txt"):
        path.write_bytes("Mój kot".encode("cp1250"))
    (folder / "lexicon.csv").write_text("wymowa,słowo\nmiau,kot\n", "utf-8")
    return create_app(Voices.installed_and((), folder / "lexicon.csv"), Limits(), Access(), texts)


@pytest.fixture(scope="module")
def http(app):
    with serving(app) as url, httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        yield client


def test_thirty_clients_are_all_served(http):
    def ask(number):
        return http.post("/v1/speech/stream", json={"text": f"Mam {number} lat. Idę do szkoły."})

    with ThreadPoolExecutor(30) as pool:
        assert all('"done":true' in answer.text for answer in pool.map(ask, range(30)))


def test_the_neediest_request_has_the_next_turn():
    async def work(turns, rank, arrival, order):
        async with turns.turn(rank, arrival):
            order.append(arrival)
            await asyncio.sleep(0)

    async def run():
        turns, order = Scheduler(1, 9), []
        tasks = [
            asyncio.create_task(work(turns, r, n, order))
            for n, r in enumerate([9, 20, 20, 5, 0, 1])
        ]
        await asyncio.sleep(0)
        tasks[5].cancel()
        await asyncio.wait(tasks)
        return order, turns.working

    assert asyncio.run(run()) == ([0, 4, 3, 1, 2], 0)


@pytest.mark.parametrize("route", ["/v1/speech", "/v1/speech/stream"])
def test_a_repeated_request_is_not_spoken_again(http, app, route, monkeypatch):
    first = http.post(route, json={"text": "Ala ma 😀 psa."})
    monkeypatch.setattr(app.state.service.voices.get("starter")._engine.renderer, "render", None)
    assert http.post(route, json={"text": "Ala ma 😀 psa."}).content == first.content


def test_the_cache_keeps_to_its_size():
    cache = AnswerCache(20_000)
    for key in range(50):
        cache.add(key, answer := cache.begin(key, {}), bytes(3000 + 3000 * (key == 48)))
        answer.is_whole = key != 47
        cache.finish(key, answer)
        assert cache.size <= 20_000
    assert [key for key in range(50) if cache.get(key)] == [43, 44, 45, 46, 49]


def test_a_request_adds_to_the_servers_lexicon(http):
    def phones(**order):
        words = http.post("/v1/speech", json={"text": "kot Leigh", **order}).json()["words"]
        return ["".join(p["symbol"] for s in w["syllables"] for p in s["phones"]) for w in words]

    assert phones(lexicon={"Leigh": "lu"}) == ["mjaw", "lu"]
    assert phones()[1] != "lu"
    error = http.post("/v1/speech", json={"text": "a", "lexicon": {"a": "/Q/"}}).json()["error"]
    assert error["param"] == "lexicon" and error["message"].startswith("lexicon: 'Q'")


def test_only_the_folders_own_texts_are_offered(http):
    assert http.get("/page/texts").json() == {"names": ["kot.txt"]}
    assert http.get("/page/text", params={"name": "kot.txt"}).json()["text"] == "Mój kot"
    for name in ("../private.txt", ".hidden.txt"):
        assert http.get("/page/text", params={"name": name}).status_code == 404


def test_openai_clients_find_their_lists_and_never_stall(http):
    assert http.get("/v1/models").json()["data"][0]["id"] == "unitsel"
    assert http.get("/v1/audio/models").json() == {"models": [{"id": "unitsel"}]}
    assert {"id": "starter", "name": "starter"} in http.get("/v1/audio/voices").json()["voices"]
    answer = http.post("/v1/audio/speech", json={"input": "* * *", "response_format": None})
    samples, _ = soundfile.read(io.BytesIO(answer.content))
    assert answer.headers["content-type"] == "audio/mpeg" and len(samples) and not samples.any()


def test_the_async_stream_is_the_same_speech(voice):
    async def listen():
        return [chunk.samples async for chunk in voice.astream("Ala śpi. Kot je.", rate=0.8)]

    whole = voice.synthesize("Ala śpi. Kot je.", rate=0.8).samples
    assert np.array_equal(np.concatenate(asyncio.run(listen())), whole)


@pytest.mark.parametrize(("field", "status"), [("input", 200), ("voice", 400), ("model", 200)])
def test_half_an_emoji_is_no_fault_of_the_servers(http, field, status):
    body = json.dumps({"input": "Kot.", field: "Kot \ud83d"})
    headers = {"content-type": "application/json"}
    assert http.post("/v1/audio/speech", content=body, headers=headers).status_code == status
