from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from unitsel.errors import TextError
from unitsel.formats.timed_text import TimedText, read_timed_text

FILES = {
    "a.srt": "1\n00:00:01,500 --> 00:00:03,000\n<i>Żółw</i>\nśpi.\n\n"
    "2\n01:00:04,000 --> 01:00:05,250\n{\\an8}Kot &amp; pies.\n",
    "a.vtt": "WEBVTT\n\nNOTE nic\n\npierwszy\n00:01.500 --> 00:03.000 line:0\n<v Ala>Żółw śpi.\n\n"
    "01:00:04.000 --> 01:00:05.250\nKot &amp; pies.\n",
    "a.txt": "3604\t3605,25\tKot & pies.\n\\\t100\t200\n1.5\t3.0\tŻółw śpi.\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("cp1250", "\r\n")])
def test_cues(name, encoding, end, tmp_path):
    (tmp_path / name).write_bytes(FILES[name].replace("\n", end).encode(encoding))
    expected = [TimedText(1.5, 3, "Żółw śpi."), TimedText(3604, 3605.25, "Kot & pies.")]
    assert read_timed_text(tmp_path / name) == expected


def test_a_bad_time_names_its_line(tmp_path):
    (tmp_path / "a.srt").write_text("1\n00:00:03,000 --> 00:00:01,000\nKot\n")
    with pytest.raises(TextError, match=r"a\.srt:2: "):
        read_timed_text(tmp_path / "a.srt")


@given(st.sampled_from(list(FILES)), st.integers(0, 120), st.text("0:,.->\n\t <\\x", max_size=8))
def test_damage_is_read_or_refused(tmp_path_factory, name, place, junk):
    path = tmp_path_factory.getbasetemp() / name
    path.write_text(FILES[name][:place] + junk + FILES[name][place + 3 :], "utf-8")
    with suppress(TextError):
        assert all(cue.text and 0 <= cue.start <= cue.end for cue in read_timed_text(path))
