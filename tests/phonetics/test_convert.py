import math

import pytest

from support import run_unitsel
from unitsel.formats.labels.files import read_labels
from unitsel.formats.labels.segments import spans_of

# Table 7 of Bachan's paper on close copy synthesis: sample, label, and milliseconds.
TABLE = """0 #$p 70; 1120 #v 95; 2647 y 65; 3680 .g 50; 4480 l 37; 5066 `o 83; 6400 n 47;
7149 .d 32; 7659 a 51; 8480 Z 123; 10447 #d^z' 67; 11520 i 30; 12000 .s' 120; 13920 a 60;
14880 j 30; 15360 #j 30; 15840 a 80; 17120 g 63; 18127 #Z 94; 19624 &a 124; 21600 ./b 63;
22607 a 167; 25280 #$p 0"""
ROWS = [row.split() for row in TABLE.split(";")]


@pytest.fixture
def blf(tmp_path):
    (tmp_path / "a.blf").write_text("".join(f"{sample} {label}\n" for sample, label, _ in ROWS))
    return tmp_path / "a.blf"


def convert(source, name, *options):
    result = run_unitsel("convert", source, source.with_name(name), *options)
    assert result.status == 0, result.err
    return source.with_name(name)


def test_the_durations_of_the_paper(blf):
    lines = [line.split() for line in convert(blf, "a.pho", "--sampa", 37).read_text().splitlines()]
    assert [math.floor(float(ms) + 0.5) for _, ms in lines] == [int(row[2]) for row in ROWS[:-1]]
    assert " ".join(phone for phone, _ in lines) == "_ v I g l o n d a Z dz' i s' a j j a g Z a b a"


def test_times_survive_every_format(blf):
    path = blf
    for name in ("b.TextGrid", "b.lab", "b.pho", "b.blf"):
        path = convert(path, name)
    assert [line.split()[0] for line in path.read_text().splitlines()] == [row[0] for row in ROWS]


def test_a_textgrid_keeps_words_and_accents(blf):
    segments = read_labels(convert(blf, "b.TextGrid"), 16000)
    assert [span.start for span in spans_of(segments, "word")] == [1, 10, 15, 18]
    assert [(s.stress, s.symbol) for s in segments if s.stress] == [("`", "o"), ("&", "a")]


def test_the_extended_phones_are_mapped(tmp_path):
    labels = ["c", "J", "?", "y", "o", "w~", "e", "j~", "#$p"]
    (tmp_path / "a.blf").write_text("".join(f"{160 * i} {x}\n" for i, x in enumerate(labels)))
    text = convert(tmp_path / "a.blf", "a.pho", "--sampa", 37).read_text()
    assert text.splitlines() == ["k 10", "g 10", "I 20", "o~ 20", "e 10", "n' 10"]


def test_audio_gives_pitch_and_the_sample_rate(take, tmp_path):
    path, _, segments = take
    result = run_unitsel("convert", path.with_suffix(".blf"), tmp_path / "a.pho", "--audio", path)
    assert result.status == 0, result.err
    read = read_labels(tmp_path / "a.pho", 0)
    assert read[-1].end == pytest.approx(segments[-1].end, abs=1e-3)
    assert sum(bool(segment.pitch) for segment in read) > len(read) / 2


@pytest.mark.parametrize(
    ("old", "new"), [("xmax = 0.28", "xmax = soon"), ("xmax = 0.28", "xmax = 0"), ('"g"', "g")]
)
def test_a_malformed_textgrid_line_is_named(blf, old, new):
    path = convert(blf, "b.TextGrid")
    text = path.read_text()
    path.write_text(text.replace(old, new, 1))
    line = text[: text.index(old)].count("\n") + 1
    run_unitsel("convert", path, blf).assert_one_line(f"b.TextGrid:{line}: ")


def test_a_short_textgrid_with_points_and_quotes(tmp_path):
    (tmp_path / "a.TextGrid").write_text(
        'File type = "ooTextFile"\nObject class = "TextGrid"\n\n-0\n1\n<exists>\n2\n'
        '"TextTier"\n"tones"\n0\n1\n1\n0.5\n"H*\n2"\n'
        '"IntervalTier"\n"phones"\n-0\n1\n2\n-0\n5e-1\n"""a"\n0.5\n1\n""\n'
    )
    read = read_labels(tmp_path / "a.TextGrid", 0)
    assert [(s.stress, s.symbol, s.end) for s in read] == [('"', "a", 0.5), ("", "_", 1)]
