import io
import re
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import run_synthesize
from unitsel.formats.documents import extract_book

# A model-written story with footnotes, running heads, lists and a table, as LibreOffice saves it.
SAVED = Path(__file__).with_name("libreoffice")
KINDS = ("odt", "docx", "rtf", "pdf", "html", "epub")


def words(text):
    return re.findall(r"[^\W\d]+|3", text)


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.xml", content)
    return file.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_each_format_gives_the_words_of_the_plain_text_whatever_its_name(kind):
    book = extract_book((SAVED / f"story.{kind}").read_bytes(), "download")
    assert words(book.text) == words(unitsel.read_document(SAVED / "story.txt").text)
    assert [chapter.title for chapter in book.chapters] == ["Spacer jeżyka", "Sen żółwia"]
    assert "Początek rozdziału" in book.text and "las\u2028niesie" in book.text


@pytest.mark.parametrize(
    ("name", "source", "text"),
    [
        (
            "a",
            "<html><script>x=1</script><p>A&nbsp;<b>kot</b>ek<sup><a href=#n>1</a>",
            "A\xa0kotek",
        ),
        ("a.html", "<nav>Menu</nav><ol start=2><li><p>kot</ol>5 m<sup>2</sup>", "2. kot\n\n5 m²"),
        ("a", '<?xml version="1.0"?><html><head><title/></head><body>kot</body></html>', "kot"),
        ("a.md", "---\ntitle: T\n---\n_Kot_[^1] ![x](a.png)\n\n[^1]: Przypis.", "Kot"),
        ("a", "O [kocie](https://example.org/kot).", "O kocie."),
        ("a.txt", "# A\n**B** 2*3*4 [c](d.html)", "# A\n**B** 2*3*4 [c](d.html)"),
        (
            "a",
            "1\n00:01,000 --> 00:02,000\nAla ma\n\n2\n0:02,1 --> 0:03\n<i>kota",
            "Ala ma kota",
        ),
        ("a", "WEBVTT\n\nNOTE nic\n\n00:01.000 --> 00:02.000\n<v Ala>Kot.", "Kot."),
        ("a", r"{\rtf1\ansi\ansicpg1250{\fonttbl{\f0 Arial;}}\'bf\'f3\'b3w\par}", "żółw"),
        ("a.txt", "# 5 * 3 <b>\r\n", "# 5 * 3 <b>\r\n"),
    ],
)
def test_markup_is_not_text(name, source, text):
    assert extract_book(source.encode(), name).text == text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped(content='<!DOCTYPE a [<!ENTITY b SYSTEM "b.txt">]><a>&b;</a>'), "entity decl"),
        (zipped(content="<a>" * 300 + "</a>" * 300), "nested too deeply"),
        (zipped(other="<a/>"), "no EPUB, DOCX or ODT"),
        (b"<html>" + b"<div>" * 3000 + b"kot", "nested too deeply"),
        (b"\xd0\xcf\x11\xe0", "save it as DOCX"),
        (b"%PDF-1.4 kot", "damaged"),
    ],
    ids=range(6),
)
def test_a_bad_document_gets_one_line(data, message, tmp_path):
    run_synthesize("-o", tmp_path / "a.wav", stdin=data).assert_one_line(message)


@pytest.mark.parametrize("opener", [">", "- "])
def test_markdown_too_deep_to_read_is_refused(opener, tmp_path):
    (path := tmp_path / "a.md").write_text(f"Kot.\n\n{opener * 120} Pies.")
    with pytest.raises(unitsel.UnitselError, match=r"a\.md:3: nested too deeply"):
        unitsel.read_document(path)


def test_an_archive_may_not_be_too_large(monkeypatch):
    monkeypatch.setattr("unitsel.formats.documents.archive.LARGEST_MARKUP", 1000)
    with pytest.raises(unitsel.TextError, match="may hold"):
        extract_book(zipped(content=" " * 2000), "a")


def test_without_the_extra_markup_is_spoken_only_on_request(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "unitsel.formats.documents.html", None)
    order = ("-o", tmp_path / "a.wav")
    run_synthesize(*order, stdin=b"<p>kot</p>").assert_one_line(".[documents]")
    assert run_synthesize(*order, "--plain", stdin=b"<p>kot</p>").status == 0


@given(st.sampled_from(KINDS), st.floats(0, 1), st.binary(max_size=9))
def test_damage_is_read_or_refused(kind, share, junk):
    data = (SAVED / f"story.{kind}").read_bytes()
    place = int(share * len(data))
    with suppress(unitsel.TextError):
        assert extract_book(data[:place] + junk + data[place + 5 :], "a").text
