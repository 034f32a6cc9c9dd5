import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from support import median_f0, run_synthesize
from unitsel.errors import TextError
from unitsel.formats.labels.pho import MOST_LINES, format_pho, looks_like_pho, parse_pho
from unitsel.phonetics import text_to_pho

PHO = "_ 100\nm 80 0 120\na 200\nm 70\no~ 240 100 120\n_ 300\nts 110\nI 150 50 150\n_ 50\n"


def test_every_form_of_the_format_is_read():
    text = (
        "; note\r\n\r\na\t50.5 (50,170) 10 90\r\n#\r\n;; T=2\n;; F=0.5\n;; FLUSH x\nx\n_ 10 0 200"
    )
    first, second = parse_pho(text, "a.pho")
    assert (first.symbol, first.end, first.pitch) == ("a", 0.0505, ((10, 90), (50, 170)))
    assert (second.end, second.pitch, second.line) == (0.0705, ((0, 100),), 9)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a", "a duration must follow"),
        ("a -5", "expected a duration"),
        ("a 50 50", "a pitch point needs both"),
        ("a 50 150 100", "past the phone"),
        ("a 50 50 9000", "9000 Hz"),
        ("a 4000000", "3600 s at most"),
        ("a 300001", "over 300 s without a silence"),
        pytest.param("a 50" + " 0 0" * 250_000, "a line may have", id="long line"),
        (";; T=0", "above 0"),
        ("Q 50", "unknown phone 'Q'"),
    ],
)
def test_a_malformed_line_is_named(tmp_path, line, message):
    (tmp_path / "a.pho").write_text(f"_ 10\n\n{line}\n")
    result = run_synthesize("-i", tmp_path / "a.pho", "-o", tmp_path / "a.wav")
    result.assert_one_line("a.pho:3: ", message)
    assert not (tmp_path / "a.wav").exists()


def test_size_is_limited(voice):
    with pytest.raises(TextError, match="lines at most"):
        parse_pho("\n" * MOST_LINES + "a 1", "a.pho")
    with pytest.raises(TextError, match="10,000,000 characters at most"):
        parse_pho(("a 1 ;" + "x" * 1000 + "\n") * 10_000, "a.pho")
    with pytest.raises(TextError, match="2001: over 2000 phones without a silence"):
        voice.synthesize_pho("a 10\n" * 2001)


@given(st.integers(0, len(PHO)), st.text("0159.,-e;#()=TF_a \n\r", max_size=8), st.integers(0, 9))
def test_a_damaged_file_is_refused_or_reads_back(start, junk, cut):
    try:
        segments = parse_pho(PHO[:start] + junk + PHO[start + cut :], "a.pho")
    except TextError as error:
        assert str(error).startswith("a.pho:") and "\n" not in str(error)
    else:
        again = parse_pho(format_pho(segments), "a.pho")
        assert [s.symbol for s in again] == [s.symbol for s in segments]
        assert [s.end for s in again] == pytest.approx([s.end for s in segments], abs=1e-4)


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["_", "a", "p", "S", "e~", "J", "@", "?"]),
            st.sampled_from([0, 0.6, 3, 80, 1500]),
            st.sampled_from(["", "0 20", "100 2000", "50 120 50 200"]),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_any_valid_file_has_its_exact_length(voice, rows):
    speech = voice.synthesize_pho("\n".join(" ".join(map(str, row)) for row in rows))
    assert speech.duration == pytest.approx(sum(row[1] for row in rows) / 1000, abs=1e-4)
    assert np.abs(speech.samples).max() <= 1


@pytest.mark.parametrize(("rate", "pitch"), [(1, 1), (0.5, 1.25)])
def test_durations_and_pitch_are_imposed(voice, rate, pitch):
    speech = voice.synthesize_pho(PHO, rate=rate, pitch=pitch, explain=True)
    wanted = [segment for segment in parse_pho(PHO, "") if segment.symbol != "_"]
    heard = [phone for word in speech.words for phone in word.syllables[0].phones]
    assert [phone.symbol for phone in heard] == [segment.symbol for segment in wanted]
    for phone, segment in zip(heard, wanted, strict=True):
        assert phone.start == pytest.approx(segment.start / rate, abs=0.01)
        assert phone.end == pytest.approx(segment.end / rate, abs=0.01)
    word = speech.words[0]
    f0 = median_f0(speech.samples[: round(word.end * speech.sample_rate)], speech.sample_rate)
    assert f0 == pytest.approx(120 * pitch, rel=0.02)
    assert PHO[word.text_start : word.text_end] == "m 80 0 120\na 200\nm 70\no~ 240 100 120\n"
    assert speech.units


@pytest.mark.parametrize(("sampa", "phones"), [(37, "v o~ s I"), (40, "v o w~ s y")])
def test_text_goes_out_as_pho_and_back(voice, tmp_path, sampa, phones):
    assert run_synthesize("wąsy", "-o", tmp_path / "a.pho", "--sampa", sampa).status == 0
    text, spoken = (tmp_path / "a.pho").read_text(), voice.synthesize("wąsy")
    assert text == text_to_pho("wąsy", voice, sampa=sampa)
    assert " ".join(s.symbol for s in parse_pho(text, "")).strip("_ ") == phones
    assert run_synthesize("-o", tmp_path / "a.wav", stdin=text.encode()).status == 0
    samples, rate = soundfile.read(tmp_path / "a.wav", dtype="float32")
    assert len(samples) / rate == pytest.approx(spoken.duration, abs=0.001)
    assert median_f0(samples, rate) == pytest.approx(median_f0(spoken.samples, rate), rel=0.06)


def test_ordinary_text_is_not_taken_for_pho():
    assert not any(map(looks_like_pho, ["", "a 100", "Ala 5\nOla 7", "Tel 22 555 44"]))


def test_options_for_text_are_refused():
    run_synthesize(PHO, "--mode", "words").assert_one_line("--mode is for text")
