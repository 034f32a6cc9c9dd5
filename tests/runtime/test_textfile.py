import pytest

from unitsel.errors import TextError
from unitsel.runtime import textfile
from unitsel.runtime.textfile import decode_text

ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1250",
    "iso-8859-2",
]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["Zażółć gęślą jaźń.\r\n", "ŹDŹBŁO", "Są.", "Śnieg", "kość"])
def test_usual_encodings(text, encoding):
    assert decode_text(text.encode(encoding), "a.txt") == text


def test_damaged_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(TextError, match=r"a\.txt:2: broken UTF-8"):
        decode_text("Zażółć\ngęślą ".encode() + b"\xc5 x", "a.txt")


def test_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(textfile, "LARGEST_FILE", 3_000_000)
    (tmp_path / "a.txt").write_bytes(b"a" * 3_000_000)
    assert len(textfile.read_text(tmp_path / "a.txt")) == 3_000_000
    (tmp_path / "a.txt").write_bytes(b"a" * 3_000_001)
    with pytest.raises(TextError, match="3 MB at most"):
        textfile.read_text(tmp_path / "a.txt")


def test_binary_data_is_refused():
    with pytest.raises(TextError, match="not a text file"):
        decode_text(b"RIFF\x00\x00\x00\x00WAVEfmt ", "a.wav")


@pytest.mark.parametrize("page", ["cp852", "cp1250", "iso-8859-2"])
@pytest.mark.parametrize("text", ["Żółta łódź stoi na wodzie.", "mąka", "Świnia", "Ćma śpi", "źle"])
def test_a_code_page_is_told_from_a_few_letters(page, text):
    assert decode_text(text.encode(page), "a") == text
