import csv
import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from support import run_synthesize, run_unitsel

TEXT = "Żółta łódź płynie."


@pytest.fixture(autouse=True)
def warm(voice):
    """First-run notices are no part of what these tests count."""
    voice.synthesize(TEXT)


@pytest.mark.parametrize(("name", "kind"), [("a.wav", "WAV"), ("a.FLAC", "FLAC"), ("a.ogg", "OGG")])
def test_the_extension_chooses_the_format(tmp_path, voice, name, kind):
    assert run_synthesize(TEXT, "-o", tmp_path / name).status == 0
    info = soundfile.info(tmp_path / name)
    assert (info.format, info.frames) == (kind, len(voice.synthesize(TEXT).samples))
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250", "iso-8859-2"]
)
def test_standard_input_in_any_encoding_streams_to_standard_output(voice, encoding):
    text = "Śpiąca źrebica ziewa.\r\n"
    result = run_synthesize("-i", "-", "-o", "-", stdin=text.encode(encoding))
    samples, _ = soundfile.read(io.BytesIO(result.data), dtype="float32")
    assert np.allclose(samples, voice.synthesize(text).samples, atol=1e-4)


def test_explain_lists_each_unit(tmp_path):
    for name in ("units.json", "units.tsv"):
        run_synthesize(TEXT, "-o", tmp_path / "a.wav", "--explain", tmp_path / name)
    units = json.loads((tmp_path / "units.json").read_text("utf-8"))["units"]
    assert units[0].keys() >= {
        "level",
        "recording",
        "source_start",
        "source_end",
        "target_cost",
        "join_cost",
    }
    assert [unit["start"] for unit in units[1:]] == [unit["end"] for unit in units[:-1]]
    assert all((unit["join_cost"] > 0) == unit["is_joined"] for unit in units)
    with (tmp_path / "units.tsv").open(encoding="utf-8") as table:
        assert [row["level"] for row in csv.DictReader(table, delimiter="\t")] == [
            u["level"] for u in units
        ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((TEXT, "--voice", "nobody"), "unknown voice 'nobody'"),
        ((TEXT, "--voice", "."), "not a voice"),
        (("-i", "missing.txt"), "missing.txt"),
        ((TEXT, "-o", "no/such/folder.wav"), "cannot write"),
        ((TEXT, "-o", "a.docx"), ".wav, .flac, .ogg, .mp3"),
        ((TEXT, "--marks", "no/such/folder.json"), "cannot write"),
        ((TEXT, "--marks", "a.doc"), ".json"),
        ((TEXT, "--lexicon", "missing.txt"), "missing.txt"),
        ((TEXT, "--rate", "9"), "rate must be from 0.4 to 4"),
        ((TEXT, "--pitch", "nan"), "pitch must be"),
        ((TEXT, "--strategy", "best"), "--strategy"),
        ((" ",), "empty"),
        (("...",), "nothing to say"),
        (("<speak>\nAla</p>",), "input:2: mismatched tag"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_files_alone(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.wav").write_bytes(b"old")
    run_synthesize("-o", "old.wav", *arguments).assert_one_line(cause)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_what_cannot_be_spoken_gets_one_warning(tmp_path):
    result = run_synthesize("Kot 🐈 i pies 🐕.", "-o", tmp_path / "a.wav")
    assert result.status == 0
    assert result.err.count("\n") == 1 and "🐈" in result.err


def test_normalize_and_phonemize_answer_line_for_line():
    assert (
        run_unitsel("normalize", stdin=b"Mam 21 lat.\r\n\r\nKot").out
        == "mam dwadzieścia jeden lat\n\nkot\n"
    )
    assert run_unitsel("phonemize", stdin="Kotek śpi.\nTak, nie.\n".encode()).out.splitlines() == [
        'k "o . t e k # s\' p "i',
        't "a k _ n\' "e',
    ]


def test_a_trace_names_the_rules():
    assert ".txt:" in run_unitsel("phonemize", "--trace", "marznąć").err


def test_speaking_imports_no_analysis_library():
    code = "import sys, unitsel; unitsel.Voice.load().synthesize('Kot.'); print(*sys.modules)"
    output = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, env=os.environ
    )
    # numba itself imports the root of scipy when it finds it installed.
    assert not {"librosa", "sklearn", "scipy.signal", "scipy.fft", "joblib"} & set(
        output.stdout.split()
    )


@pytest.mark.skipif(os.name == "nt", reason="arguments are not bytes there")
@pytest.mark.parametrize("encoding", ["utf-8", "iso-8859-2"])
def test_an_argument_in_another_encoding_than_the_locale_is_read(encoding):
    escaped = "Żółw śpi".encode(encoding).decode("ascii", "surrogateescape")
    assert run_unitsel("normalize", escaped).out == "żółw śpi\n"
