"""Checks of synthetic readings by a real Whisper, and of the matching alone."""

import base64
import io
import json
import subprocess
import sys
from types import SimpleNamespace

import av
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from starlette.testclient import TestClient

import unitsel
from support import copy_recordings, run_unitsel, vowel
from unitsel.hearing.checking import Checker
from unitsel.hearing.comparison import match, tokens_of
from unitsel.hearing.recogniser import Piece, Window
from unitsel.language import load_front_end
from unitsel.server.app import create_app
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice
from unitsel.web.hosting import Access

SAID = "Mama kupiła dzisiaj dwa nowe rowery."
front_end = load_front_end()


@pytest.fixture(scope="module")
def speech(voice):
    return voice.synthesize(SAID)


def verdicts(reading):
    return " ".join(word.verdict for word in reading.words)


def judged(text, heard, chance=0.0, is_garbled=False):
    """With a recogniser that is sure of `heard`, and gives any other text this chance."""
    pieces = [Piece(n, n + 1, n / 20, (n + 1) / 20, 0.9) for n in range(len(heard))]
    window = Window(0, vowel(120, 3), heard, pieces, is_garbled)
    other = SimpleNamespace(fit=lambda *_: [Piece(0, len(text), 0, 1, chance)])
    return Checker(front_end, "pl", text).judge([window], other)


@pytest.mark.parametrize(
    ("text", "heard", "wanted"),
    [
        ("Mam 2 koty", "mam dwa koty", "right right right"),
        ("Mam dwa koty", "Mam 2 koty.", "right right right"),
        ("może lód", "morze lud", "right right"),
        ("na pewno nie ma", "napewno niema", "right right right right"),
        ("Ala ma małego kota", "Ala ma kota", "right right skipped right"),
        ("Ala ma kota", "Ala ma rower", "right right misread"),
        ("Ala ma kota", "Ala ma koty", "right right misread"),
        ("Mam nowe koty", "Mam 47 koty", "right misread right"),
        ("Ala ma kota", "Ala", "right skipped skipped"),
    ],
)
def test_words_are_compared_by_their_sounds(text, heard, wanted):
    assert verdicts(judged(text, heard)) == wanted


def test_nobody_is_accused_of_what_the_recogniser_cannot_tell_apart():
    assert verdicts(judged("Ala ma kota", "Ala ma rower", chance=0.05)) == "right right unsure"


def test_a_repeated_word_is_told_from_an_added_one():
    reading = judged("Ala ma kota", "Ala ma Ala ma rudego kota")
    assert [(own.heard, own.is_repeat) for own in reading.added][-1] == ("rudego", False)
    assert [own.is_repeat for own in reading.added] == [True, True, False]
    assert verdicts(reading) == "right right right" and not reading.is_right


@pytest.mark.parametrize(("chance", "added"), [(0.01, []), (0.5, ["dnia"])])
def test_an_added_word_must_still_be_heard_after_the_words_as_they_are_written(chance, added):
    reading = judged("Siódmego dnia wrócił", "7 dnia dnia wrócił", chance)
    assert [word.heard for word in reading.added] == added


def test_a_loop_is_no_right_reading():
    reading = judged("Tak", "tak " * 40, is_garbled=True)
    assert verdicts(reading) == "unsure" and not reading.is_right


@given(*[st.lists(st.sampled_from(["ma", "kot", "mama", "i", "oko"]), max_size=6)] * 2)
def test_matching_counts_no_edit_only_where_the_sounds_are_the_same(first, second):
    wanted, heard = (tokens_of(" ".join(own), front_end) for own in (first, second))
    matches, added = match(wanted, heard, front_end)
    is_same = "".join(first) == "".join(second)
    assert is_same == (not added and not any(own.edits for own in matches))


def test_a_right_reading_has_its_spans_times_and_pace(recogniser, speech):
    text = "😀 Mama kupiła dzisiaj 2 nowe rowery!"
    reading = unitsel.check_reading(speech, text)
    assert reading.is_right and verdicts(reading) == " ".join(["right"] * 6)
    for word, true in zip(reading.words, speech.words, strict=True):
        assert text[word.text_start : word.text_end] == word.text
        assert true.start - 0.25 < word.start < word.end < true.end + 0.25
    assert reading.words_per_minute == pytest.approx(6 * 60 / speech.duration, rel=0.25)


@pytest.mark.parametrize("kind", ["silence", "noise", "hum", "nothing"])
def test_what_is_not_speech_is_never_a_reading(recogniser, kind):
    noise = np.random.default_rng(0).normal(0, 0.1, 48000)
    samples = {"silence": 0 * noise, "noise": noise, "hum": vowel(100, 3), "nothing": noise[:0]}
    reading = unitsel.check_reading((samples[kind], 16000), "Dziękuję za uwagę.")
    assert verdicts(reading) == "skipped skipped skipped" and reading.words_per_minute == 0


def test_a_long_reading_is_heard_in_parts(recogniser, speech):
    samples = np.tile(np.pad(speech.samples, (0, 15 * speech.sample_rate)), 3)
    reading = unitsel.check_reading((samples, speech.sample_rate), " ".join([SAID] * 3))
    assert reading.is_right and reading.words[-1].start > 30


def test_the_command(recogniser, speech, tmp_path):
    speech.save(path := tmp_path / "a.mp3")
    text = "Mama sprzedała dzisiaj dwa nowe zielone rowery."
    rows = json.loads(run_unitsel("check", path, text, "--json").out)["words"]
    faults = [(row["verdict"], row["heard"]) for row in rows if row["verdict"] != "right"]
    assert faults == [("misread", "kupiła"), ("skipped", "")]
    assert "5 of 7 words right" in run_unitsel("check", path, text).out
    run_unitsel("check", __file__, text).assert_one_line("cannot read")
    run_unitsel("check", path, "…").assert_one_line("no words")
    run_unitsel("check", path, text, "--model", tmp_path).assert_one_line("no Whisper model")


def test_without_the_extra_it_says_what_to_install(speech, monkeypatch):
    monkeypatch.setattr("unitsel.hearing.find_spec", lambda name: None)
    with pytest.raises(unitsel.UnitselError, match=r"\.\[hearing\]"):
        unitsel.check_reading(speech, SAID)


def test_speaking_imports_no_recogniser():
    program = "import sys, unitsel; unitsel.Voice.load().synthesize('a'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "ctranslate2" not in modules and "unitsel.hearing" not in modules


def test_the_route_takes_what_a_browser_records_within_limits(recogniser, speech):
    def ask(data, text=SAID):
        order = {"text": text, "audio": base64.b64encode(data).decode()}
        return http.post("/v1/check", json=order).json()

    with av.open(webm := io.BytesIO(), "w", format="webm") as container:
        stream = container.add_stream("libopus", 24000, layout="mono")
        frame = av.AudioFrame.from_ndarray(speech.samples[None], "flt", "mono")
        frame.sample_rate = 24000
        container.mux([*stream.encode(frame), *stream.encode(None)])
    soundfile.write(long := io.BytesIO(), np.zeros(8000 * 70), 8000, format="FLAC")
    http = TestClient(create_app(Voices.installed_and(), Limits(), Access()), "http://localhost")
    assert ask(webm.getvalue())["is_right"]
    refused = [ask(b"kot"), ask(long.getvalue()), ask(b"", "a " * 2000), ask(bytes(13 * 10**6))]
    codes = ["bad_audio", "audio_too_long", "text_too_long", "body_too_large"]
    assert [answer["error"]["code"] for answer in refused] == codes


def test_plain_audio_gets_drafts_and_a_correction_is_kept(recogniser, speech, tmp_path):
    for name in ("a.wav", "b.flac"):
        speech.save(tmp_path / name)
    soundfile.write(tmp_path / "silent.wav", np.zeros(16000), 16000)
    (tmp_path / "b.txt").write_text("Poprawiony.", "utf-8")
    result = run_unitsel("voice", "transcribe", tmp_path, "--quiet")
    assert "Drafted 1." in result.out and "silent.wav: no words" in result.err
    assert "kupiła dzisiaj" in (tmp_path / "a.txt").read_text("utf-8")
    assert (tmp_path / "b.txt").read_text("utf-8") == "Poprawiony."
    assert "Drafted 0." in run_unitsel("voice", "transcribe", tmp_path, "--quiet").out


def test_the_builder_names_a_word_that_was_not_said(recogniser, tmp_path):
    table = copy_recordings(tmp_path / "corpus", slice(150, 162)) / "metadata.csv"
    table.write_text(table.read_text("utf-8").replace(" ", " hipopotam ", 1), "utf-8")
    result = run_unitsel("voice", "build", table.parent, "-o", tmp_path / "voice", "--hear")
    assert result.status == 0, result.err
    first = read_recordings(StoredVoice.open(tmp_path / "voice"))[0]
    segment = 1 + first.utterances[0].words[0].segment_count
    assert f"misheard {segment}" in first.measures
    assert "hipopotam" in (tmp_path / "voice" / "report.html").read_text("utf-8")


def test_a_bfloat16_model_is_not_called_damaged(recogniser, speech, tmp_path):
    sizes = {f"{s}_{n}": 1 for s in ("encoder", "decoder") for n in ("layers", "attention_heads")}
    for name in ("config", "generation_config", "tokenizer"):
        (tmp_path / f"{name}.json").write_text(json.dumps(sizes))
    weight = {"dtype": "BF16", "shape": [1], "data_offsets": [0, 2]}
    header = json.dumps({"model.encoder.conv1.weight": weight}).encode()
    (tmp_path / "model.safetensors").write_bytes(len(header).to_bytes(8, "little") + header + b"00")
    with pytest.raises(unitsel.UnitselError, match="bfloat16: save them as"):
        unitsel.check_reading(speech, SAID, model=tmp_path)


def test_hours_of_audio_are_refused_before_they_are_decoded(tmp_path, monkeypatch):
    soundfile.write(path := tmp_path / "a.flac", np.zeros(1000 * 7200, np.int16), 1000)
    monkeypatch.delattr("unitsel.hearing.checking.read_audio")
    run_unitsel("check", path, SAID).assert_one_line("30 minutes")
