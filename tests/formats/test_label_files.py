import pytest
from hypothesis import given
from hypothesis import strategies as st

from unitsel.errors import TextError
from unitsel.formats.labels.blf import format_blf, read_blf
from unitsel.formats.labels.files import read_labels
from unitsel.formats.labels.lab import format_lab, read_lab
from unitsel.formats.labels.segments import Segment
from unitsel.formats.labels.textgrid import format_textgrid, phone_tier

SEGMENTS = [
    Segment("_", 0.0, 0.1),
    Segment("k", 0.1, 0.2, True, True),
    Segment("o", 0.2, 0.35, stress='"'),
    Segment("t^s'", 0.35, 0.5, opens_syllable=True),
    Segment("_", 0.5, 0.6),
]
FILES = {
    "a.blf": format_blf(SEGMENTS, 16000),
    "a.lab": format_lab(SEGMENTS),
    "a.TextGrid": format_textgrid({"phones": phone_tier(SEGMENTS)}, 0.6),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_what_is_written_reads_back(tmp_path, name, encoding):
    (tmp_path / name).write_text(FILES[name], encoding, newline="\r\n")
    read = read_labels(tmp_path / name, 16000, 0.6)
    assert [(s.symbol, s.start, s.end) for s in read] == [
        (s.symbol, s.start, s.end) for s in SEGMENTS
    ]


def test_polish_blf_marks(tmp_path):
    labels = "#$p #$jm |y #Z &a ./b a #n-m t- +e #$j #o"
    path = tmp_path / "a.blf"
    path.write_text(
        "# a comment\n" + "".join(f"{i}00 {label} -5,.\n" for i, label in enumerate(labels.split()))
    )
    read = read_blf(path, 1000)
    assert [s.symbol for s in read] == ["_", "m", "y", "Z", "a", "b", "a", "m", "e", "_", "o"]
    assert [s.symbol for s in read if s.is_excluded] == ["m", "y", "b", "a", "_"]
    assert (read[4].stress, read[1].prosody, read[7].end) == ("&", "-5,.", 0.9)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.blf", "0 #$p\nx a\n", r"a\.blf:2: expected a sample number"),
        ("a.blf", "10 a\n\n5 b\n", r"a\.blf:3: this label starts before"),
        ("a.blf", "10\n", r"a\.blf:1: a label must follow"),
        ("a.lab", "#\n0.1 125 a\nnan 125 b\n", r"a\.lab:3: expected an end time"),
        ("a.lab", "0 1600 a\n1600 3200 b\n", "times must be seconds"),
        ("a.lab", "0 0.2 a\n0.1 0.3 b\n", r"a\.lab:2: this label starts before"),
        ("a.lab", "#\r\r\n0.1 125 a\x0c\r\r\n0.2\r\r\n", r"a\.lab:3: expected two numbers"),
        ("a.lab", "#\n", "has no labels"),
        ("a.TextGrid", "hello", "not a TextGrid"),
    ],
)
def test_a_malformed_line_is_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text, "utf-8", newline="")
    with pytest.raises(TextError, match=message):
        read_labels(tmp_path / name, 16000)


def test_a_lab_file_may_have_a_header(tmp_path):
    (tmp_path / "a.lab").write_text("separator ;\nnfields 1\n#\n0,25 26 pau\n")
    assert read_lab(tmp_path / "a.lab") == [Segment("_", 0.0, 0.25)]


@pytest.mark.parametrize(
    "text",
    [
        "0.1 125 k\n0.2 125 pau\n0.5 125 o\n",
        "0.0 0.1 k\n0.1 0.2 sil\n0.2 0.5 o\n",
        "0\t0,1\tk\n0,2\t0,5\to\n",
        "0 1000000 k -51.2\n1000000 2000000 sp -7.1\n2000000 5000000 o -80.5\n",
    ],
)
def test_a_lab_file_may_give_starts_too(tmp_path, text):
    (tmp_path / "a.lab").write_text(text)
    expected = [Segment("k", 0, 0.1), Segment("_", 0.1, 0.2), Segment("o", 0.2, 0.5)]
    assert read_lab(tmp_path / "a.lab") == expected


def test_of_two_tiers_with_one_name_the_finer_is_read(tmp_path):
    grid = format_textgrid({"x": [(0, 0.6, "kot")], "y": phone_tier(SEGMENTS)}, 0.6)
    (tmp_path / "a.TextGrid").write_text(grid.replace('"y"', '"x"'))
    assert len(read_labels(tmp_path / "a.TextGrid", 16000)) == len(SEGMENTS)


@pytest.mark.parametrize("name", FILES)
@given(data=st.data())
def test_a_damaged_file_is_read_in_order_or_refused(tmp_path, name, data):
    text = FILES[name]
    start = data.draw(st.integers(0, len(text)))
    junk = data.draw(st.text('0123456789.-e#$" \nnaif/', max_size=6))
    (tmp_path / name).write_text(
        text[:start] + junk + text[start + data.draw(st.integers(0, 20)) :]
    )
    try:
        segments = read_labels(tmp_path / name, 16000)
    except TextError as error:
        assert name in str(error) and "\n" not in str(error)
    else:
        assert all(0 <= segment.start <= segment.end for segment in segments)
