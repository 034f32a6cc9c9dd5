import io
import json
import re
import shutil
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import openai
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from browser import serving
from unitsel.formats.audio import read_audio
from unitsel.runtime.arrays import to_pcm16
from unitsel.server import encoding
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.synthesis.exports import marks_as_data
from unitsel.voice.locate import locate_voice
from unitsel.web.hosting import Access

TEXT = "Idę z 3 osobami. Ala ma kota, a kot ma Alę."


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    starter, broken = locate_voice("starter"), tmp_path_factory.mktemp("broken")
    shutil.copy(starter / "voice.yaml", broken)
    folders = {"starter": starter, "broken": broken, "unreadable": broken / "nothing"}
    app = create_app(Voices(folders, "starter"), Limits(), Access())
    with serving(app) as url, httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture(scope="module")
def say(http):
    direct = openai.DefaultHttpxClient(trust_env=False)
    url = str(http.base_url.join("/v1"))
    with openai.OpenAI(base_url=url, api_key="none", max_retries=0, http_client=direct) as client:
        usual = {"model": "tts-1", "voice": "alloy", "input": "Ala ma kota."}
        yield lambda **order: client.audio.speech.create(**usual | order)


def test_speech_is_the_engines_with_its_marks(http, voice):
    options = {"rate": 0.8, "pitch": 1.2, "emphasis": 4}
    answer = http.post("/v1/speech", json={"text": TEXT, **options}).json()
    expected = voice.synthesize(TEXT, **options)
    samples, rate = soundfile.read(io.BytesIO(b64decode(answer["audio"])), dtype="int16")
    assert rate == answer["sample_rate"] == voice.sample_rate
    assert np.array_equal(samples, to_pcm16(expected.samples))
    assert answer.items() >= (marks_as_data(expected) | {"warnings": []}).items()


def test_stream_adds_up_to_the_whole(http):
    whole = http.post("/v1/speech", json={"text": TEXT, "format": "pcm"}).json()
    *chunks, end = map(json.loads, http.post("/v1/speech/stream", json={"text": TEXT}).iter_lines())
    assert len(chunks) > 1
    assert b"".join(b64decode(chunk["audio"]) for chunk in chunks) == b64decode(whole["audio"])
    assert [word for chunk in chunks for word in chunk["words"]] == whole["words"]
    assert end == {"done": True, "duration": pytest.approx(whole["duration"]), "warnings": []}


@pytest.mark.parametrize(
    ("text", "word", "mode", "pieces"),
    [
        ("Kot śpi. Idę z 3 osobami.", "3", "words", "trze ma"),
        ("😀 Idę z 3 osobami.", "3", "syllables", "trze ma"),
        ("Idę z 3 osobami.", "3", "sounds", "t rz e m a"),
        ("Mieszkam przy ul. Długiej.", "ul", "normal", "u li cy"),
        ("To jest chata wuja.", "chata", "letters", "c h a t a"),
    ],
)
def test_a_span_keeps_the_form_it_has_in_its_sentence(http, text, word, mode, pieces):
    start = text.index(word)
    order = {"text": text, "span": [start, start + 1], "mode": mode}
    [mark] = http.post("/v1/speech", json=order).json()["words"]
    assert mark["text_start"] == start
    assert [syllable["text"] for syllable in mark["syllables"]] == pieces.split()


def test_each_request_gets_its_own_warnings(http, recwarn):
    def warnings_for(sign):
        return http.post("/v1/speech", json={"text": f"Ala {sign} ma kota."}).json()["warnings"]

    signs = ["😀", "", "🐈", "😀"] * 2
    with ThreadPoolExecutor(2) as pool:
        for sign, warnings in zip(signs, pool.map(warnings_for, signs), strict=True):
            assert [re.findall("'(.)'", warning) for warning in warnings] == [[sign]] * len(sign)
    assert not [warning for warning in recwarn if "skipped" in str(warning.message)]


@pytest.mark.parametrize(
    ("order", "code", "cause"),
    [
        ({"text": ""}, "invalid_request", "text"),
        ({"text": "a\ud800"}, "invalid_request", "text"),
        ({"text": "😀"}, "bad_text", "😀"),
        ({"rate": 9}, "invalid_request", "equal to 4"),
        ({"rate": float("nan")}, "invalid_request", "rate"),
        ({"speed": 2}, "invalid_request", "speed"),
        ({"span": [2, 99]}, "invalid_request", "span"),
        ({"emphasis": 7}, "bad_text", "no such word"),
        ({"text": "<speak>Ala", "ssml": True}, "bad_text", "SSML:1"),
        ({"voice": "alloy"}, "unknown_voice", "starter"),
        ({"voice": str(locate_voice("starter"))}, "unknown_voice", "starter"),
    ],
)
@pytest.mark.parametrize("route", ["/v1/speech", "/v1/speech/stream"])
def test_bad_orders_name_their_cause(http, route, order, code, cause):
    body, headers = json.dumps({"text": "Ala"} | order), {"content-type": "application/json"}
    answer = http.post(route, content=body, headers=headers)
    assert (answer.status_code, answer.json()["error"]["code"]) == (400, code)
    assert cause in answer.json()["error"]["message"]


def test_other_errors_have_the_same_shape(http):
    as_json = {"content-type": "application/json"}
    answers = [
        (http.post("/v1/speech", data={"text": "Ala"}), 415),
        (http.post("/v1/speech", content="{", headers=as_json), 400),
        (http.post("/v1/speech", content=b'"\xff"', headers=as_json), 400),
        (http.get("/v1/speech"), 405),
        (http.get("/static/app.py"), 404),
        (http.get("/docs"), 404),
    ]
    for answer, status in answers:
        assert answer.status_code == status
        assert answer.json()["error"].keys() == {"message", "type", "param", "code"}


@settings(max_examples=20)
@given(st.text(min_size=1, max_size=12), st.sampled_from(["normal", "letters"]))
def test_any_text_is_spoken_or_refused(http, text, mode):
    answer = http.post("/v1/speech", json={"text": text, "mode": mode})
    assert answer.status_code in (200, 400)
    for word in answer.json().get("words", []):
        assert text[word["text_start"] : word["text_end"]] == word["text"]


def test_a_broken_voice_spoils_nothing_and_shows_no_path(http, tmp_path_factory):
    listed = http.get("/v1/voices").json()
    assert [entry["name"] for entry in listed["voices"]] == ["starter", "broken"]
    assert (
        listed["limits"].items() >= {"characters": 10_000, "seconds": 1200, "requests": 4}.items()
    )
    answer = http.post("/v1/speech", json={"text": "Ala", "voice": "broken"})
    assert (answer.status_code, answer.json()["error"]["code"]) == (500, "broken_voice")
    assert tmp_path_factory.getbasetemp().name not in answer.text


def test_openapi_is_complete_in_itself(http):
    answer = http.get("/openapi.json")
    spec = answer.json()
    assert set(spec["paths"]) == {
        "/v1/voices",
        "/v1/speech",
        "/v1/speech/stream",
        "/v1/check",
        "/v1/plan",
        "/v1/syllables",
        "/v1/audio/speech",
        "/v1/audio/models",
        "/v1/audio/voices",
        "/v1/models",
        "/health",
    }
    schemas = spec["components"]["schemas"]
    references = set(re.findall(r'"\$ref":"(.*?)"', answer.text))
    assert references == {f"#/components/schemas/{name}" for name in schemas}
    spoken = http.post("/v1/speech", json={"text": "Ala"}).json()
    chunk, end = map(json.loads, http.post("/v1/speech/stream", json={"text": "Ala"}).iter_lines())
    for name, content in {"SpokenFile": spoken, "Chunk": chunk, "StreamEnd": end}.items():
        assert content.keys() == schemas[name]["properties"].keys()


@pytest.mark.parametrize(
    ("kind", "signature"),
    [(None, b"\xff"), ("opus", b"OggS"), ("aac", b"\xff\xf1"), ("flac", b"fLaC"), ("wav", b"RIFF")],
)
def test_openai_client_gets_each_format(say, voice, tmp_path, kind, signature):
    answer = say(**{"response_format": kind} if kind else {})
    assert answer.content.startswith(signature)
    assert answer.response.headers["content-type"] == encoding.MEDIA_TYPES[kind or "mp3"]
    answer.write_to_file(tmp_path / "speech")
    samples, rate = read_audio(tmp_path / "speech")
    expected = voice.synthesize("Ala ma kota.")
    assert rate == 24_000
    assert len(samples) / rate == pytest.approx(expected.duration, abs=0.1)
    assert samples.std() == pytest.approx(expected.samples.std(), rel=0.15)


@pytest.mark.parametrize(("speed", "rate"), [(0.25, 0.4), (1.5, 1.5), (4, 4)])
def test_openai_speed_is_clamped(say, voice, speed, rate):
    pcm = say(speed=speed, response_format="pcm", voice={"id": "starter"}).content
    expected = voice.synthesize("Ala ma kota.", rate=rate).duration
    assert len(pcm) / 48_000 == pytest.approx(expected, abs=0.001)


def test_a_voice_at_another_rate_is_resampled():
    tone = to_pcm16(0.5 * np.sin(2 * np.pi * 440 * np.arange(22_050) / 22_050))
    with pytest.raises(StopIteration) as done:
        next(encoding.encode(tone, 22_050, "pcm", 24_000))
    pcm = np.frombuffer(done.value.value, "<i2")
    assert (len(pcm), np.abs(np.fft.rfft(pcm)).argmax()) == (24_000, 440)


def test_openai_client_understands_errors_and_sees_warnings(say, monkeypatch):
    monkeypatch.setattr(encoding, "has_pyav", lambda: False)
    for param, value in {"voice": "nikt", "speed": 5, "response_format": "aac"}.items():
        with pytest.raises(openai.BadRequestError) as caught:
            say(**{param: value})
        assert (caught.value.param, caught.value.type) == (param, "invalid_request_error")
    [warning] = json.loads(say(input="Ala 😀").response.headers["unitsel-warnings"])
    assert "😀" in warning
