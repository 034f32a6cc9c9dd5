"""Every example of docs/api.md runs, and the API does what they show."""

import io
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

import unitsel
from support import run_unitsel

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
*EXAMPLES, TUTOR = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
PRINTED = [
    "'alto'",
    " s\n",
    "strategy",
    "('to', 'starter'), ('To', 'alto')",
    'mam dwie książki\nk "o . t e k # s\' p "i\n',
]


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    assert len(TUTOR.splitlines()) <= 20
    monkeypatch.chdir(tmp_path)
    exec(TUTOR, {})
    printed = capsys.readouterr().out
    assert "3: trze-ma\n" in printed
    assert "ciasto: cia-sto\n" in printed
    assert printed.count("samples at") >= 2
    for name in ("story", "syllables", "sounds", "letters"):
        assert soundfile.info(f"{name}.wav").duration > 0.5


@pytest.mark.parametrize(
    ("example", "printed"), list(zip(EXAMPLES, PRINTED, strict=True)), ids=range(len(PRINTED))
)
def test_the_other_examples_run(tmp_path, example, printed):
    (tmp_path / "example.py").write_text(example, "utf-8")
    command = [sys.executable, "-X", "utf8", "example.py"]
    assert printed in subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")


@pytest.mark.parametrize(
    "bad",
    [
        {"strategy": "bogus"},
        {"threads": -3},
        {"prosody": 3},
        {"span": (2, 1)},
        {"rate": float("nan")},
    ],
)
def test_a_bad_option_is_refused_when_it_is_made(bad):
    with pytest.raises(unitsel.UnitselError, match=next(iter(bad))):
        unitsel.Options(**bad)


@pytest.mark.parametrize(
    "kind", ["wav", "flac", "ogg", "mp3", "opus", "json", "vtt", "srt", "TextGrid"]
)
def test_a_file_object_gets_the_bytes_of_a_file(voice, tmp_path, kind):
    speech = voice.synthesize("Kot śpi.")
    speech.save(path := tmp_path / f"a.{kind}")
    speech.save(stream := io.BytesIO(), format=kind)
    assert stream.getvalue() == path.read_bytes() != b""


def test_another_sample_rate_keeps_the_duration(voice, tmp_path):
    (speech := voice.synthesize("Kot śpi.")).save(tmp_path / "a.wav", sample_rate=8000)
    info = soundfile.info(tmp_path / "a.wav")
    assert info.samplerate == 8000 and info.duration == pytest.approx(speech.duration, abs=0.001)


def test_joined_speech_has_its_marks_moved_and_leaves_the_parts_alone(voice, tmp_path):
    first, second = voice.synthesize("Kot."), voice.synthesize("Pies je.")
    start = second.words[1].syllables[0].phones[0].start
    (first + second).save(tmp_path / "a.json")
    words = json.loads((tmp_path / "a.json").read_text("utf-8"))["words"]
    assert [word["text"] for word in words] == ["Kot", "Pies", "je"]
    assert words[2]["syllables"][0]["phones"][0]["start"] == pytest.approx(
        first.duration + start, abs=0.001
    )
    assert second.words[1].start == start


def test_a_mapping_is_a_lexicon_and_is_pickled_with_its_voice(voice):
    own = voice.with_lexicon({"kot": "pies"})
    stored = pickle.dumps(own)
    assert len(stored) < 10_000
    assert np.array_equal(
        pickle.loads(stored).synthesize("kot").samples, own.synthesize("kot").samples
    )
    assert own.synthesize("kot").words[0].syllables[0].phones[0].symbol == "p"
    with pytest.raises(unitsel.TextError, match="'Nowy Jork' must be one word"):
        voice.with_lexicon({"Nowy Jork": "a"})


@pytest.mark.parametrize("name", ["normalize", "phonemize"])
def test_a_function_returns_what_its_command_prints(name):
    text = "Mam 2 książki.\n\nDr Nowak ma 21 lat."
    assert getattr(unitsel, name)(text) + "\n" == run_unitsel(name, text).out


def test_a_notebook_gets_a_player(voice):
    shown = voice.synthesize('Kot "x" & pies.')._repr_html_()
    assert shown.startswith("<audio") and "data:audio/" in shown and '"x"' not in shown


def test_a_rate_above_the_codecs_is_lowered(voice, tmp_path):
    voice.synthesize("Kot.").save(tmp_path / "a.mp3", sample_rate=96000)
    assert soundfile.info(tmp_path / "a.mp3").samplerate == 48000
