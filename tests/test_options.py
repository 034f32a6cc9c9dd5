"""Every interface offers the same options, and gives the same samples for them."""

import base64
import io
import re

import numpy as np
import pytest
import soundfile
from starlette.testclient import TestClient

import unitsel
from support import run_synthesize, run_unitsel
from unitsel.formats.yaml_values import Value
from unitsel.language import Item
from unitsel.listening.preparation.systems import read_system
from unitsel.options import SHARED_OPTIONS
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.web.component import FOLDER
from unitsel.web.hosting import Access

TEXT = "— Idę, dr Kot — rzekł. Kot\nśpi."
VALUES = {
    **{"rate": 1.2, "pitch": 0.9, "pauses": 2.0, "mode": "words", "literal": True},
    **{"layout": "verse", "emphasis": 1, "dialogue_voice": "formant"},
    **{"strategy": "diphone", "prosody": "pure"},
}
FLAGS = [
    "--" + name.replace("_", "-") + f"={value}" * (value is not True)
    for name, value in VALUES.items()
]


@pytest.fixture(scope="module")
def wanted(voice):
    assert VALUES.keys() == SHARED_OPTIONS.keys()
    return voice.synthesize(TEXT, **VALUES).samples


@pytest.fixture(scope="module")
def http():
    app = create_app(Voices.installed_and(), Limits(), Access())
    return TestClient(app, "http://localhost")


def assert_same(file, wanted):
    assert soundfile.read(file)[0] == pytest.approx(wanted, abs=1e-4)


def test_the_object_is_its_keywords(voice, wanted):
    options = unitsel.Options(**VALUES | {"rate": 2})
    assert np.array_equal(voice.synthesize(TEXT, options, rate=VALUES["rate"]).samples, wanted)
    with pytest.raises(TypeError):
        voice.synthesize(TEXT, tempo=2)


def test_both_commands(wanted, tmp_path):
    assert run_synthesize(TEXT, *FLAGS, "-o", tmp_path / "a.wav").status == 0
    assert_same(tmp_path / "a.wav", wanted)
    (table := tmp_path / "rows.csv").write_text(f'id,text\nb,"{TEXT}"\n', "utf-8")
    assert run_unitsel("batch", table, "-o", tmp_path, "--jobs", 1, *FLAGS).status == 0
    assert_same(tmp_path / "b.wav", wanted)


def test_the_server(http, wanted):
    answer = http.post("/v1/speech", json={"text": TEXT, **VALUES}).json()
    assert_same(io.BytesIO(base64.b64decode(answer["audio"])), wanted)


def test_on_the_server_a_voice_is_never_a_path(http, built):
    error = http.post("/v1/speech", json={"text": "a", "dialogue_voice": str(built)}).json()[
        "error"
    ]
    assert (error["code"], error["param"]) == ("unknown_voice", "dialogue_voice")
    markup = f'<speak><voice name="{built}">a</voice><voice name="formant">o</voice></speak>'
    answer = http.post("/v1/speech", json={"text": markup, "ssml": True}).json()
    assert [word["voice"] for word in answer["words"]] == ["starter", "formant"]


def test_a_listening_system(wanted):
    system = read_system(Value.of({"voice": "starter", **VALUES}, "system"))
    assert np.array_equal(system.say(Item("a", TEXT))[0], wanted)


def test_the_reader_has_an_attribute_for_each_that_suits_a_whole_text():
    source = (FOLDER / "element.js").read_text("utf-8")
    attributes = re.findall(
        r'([\w-]+)"?:', "".join(re.findall("(?:CONTROLLED|PASSED) = .*", source))
    )
    assert {name.replace("-", "_") for name in attributes} >= SHARED_OPTIONS.keys() - {"emphasis"}


@pytest.mark.parametrize("wrong", [{"rate": "0.8"}, {"pitch": None}, {"literal": "no"}])
def test_a_wrong_type_names_its_option(wrong):
    with pytest.raises(TypeError, match=f"{next(iter(wrong))} must be of type"):
        unitsel.Options(**wrong)
