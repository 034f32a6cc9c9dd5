"""Books that other programs accept."""

import hashlib
import os
import zipfile

import av
import numpy as np
import pytest
from lxml import etree

from support import run_synthesize
from unitsel.errors import UnitselWarning
from unitsel.formats.encoders import encoder
from unitsel.formats.tags import copy_with_tags

FONT = bytes(range(256)) * 5
PAGE = """<html xmlns="http://www.w3.org/1999/xhtml"><head><title/>
<meta http-equiv="Content-Type" content="application/xhtml+xml; charset=utf-8"/>
<meta http-equiv="Content-Style-Type" content="text/css"/></head><body><p><big>Kot</big> śpi.</p>
<table cellpadding="2"><tr><td valign="top">Pies</td></tr></table></body></html>"""
PACKAGE = """<package unique-identifier="i"><metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>Zoo</dc:title><dc:identifier id="i">isbn 1</dc:identifier></metadata><manifest>
<item id="a" href="a.xhtml" media-type="application/xhtml+xml"/>
<item id="b" href="b.xhtml" media-type="application/xhtml+xml"/>
<item id="f" href="f.otf" media-type="font/otf"/></manifest>
<spine><itemref idref="a"/><itemref idref="b" linear="no"/></spine></package>"""
ENCRYPTION = """<encryption><EncryptedData>
<EncryptionMethod Algorithm="http://www.idpf.org/2008/embedding"/>
<CipherData><CipherReference URI="f.otf"/></CipherData></EncryptedData></encryption>"""


def obfuscated(font, identifier):
    key = hashlib.sha1(identifier.replace(" ", "").encode()).digest() * 52
    return bytes(a ^ b for a, b in zip(font, key, strict=False)) + font[1040:]


@pytest.mark.parametrize("times", [1, 2])
def test_an_epub_2_is_exported_as_a_valid_epub_3(tmp_path, times):
    files = {
        "a.xhtml": PAGE,
        "b.xhtml": PAGE,
        "o.opf": PACKAGE,
        "f.otf": obfuscated(FONT, "isbn 1"),
    }
    files["META-INF/container.xml"] = '<container><rootfile full-path="o.opf"/></container>'
    with zipfile.ZipFile(tmp_path / "0.epub", "w") as archive:
        for name, content in (files | {"META-INF/encryption.xml": ENCRYPTION}).items():
            archive.writestr(name, content)
    for n in range(times):
        assert (
            run_synthesize("-i", tmp_path / f"{n}.epub", "-o", tmp_path / f"{n + 1}.epub").status
            == 0
        )
    with zipfile.ZipFile(tmp_path / f"{times}.epub") as book:
        folder = "source/" * times
        package, page = (etree.fromstring(book.read(n)) for n in ("book.opf", f"{folder}a.xhtml"))
        assert obfuscated(book.read(f"{folder}f.otf"), package.findtext(".//{*}identifier")) == FONT
        assert f'URI="{folder}f.otf"'.encode() in book.read("META-INF/encryption.xml")
        assert [name for name in book.namelist() if name.endswith(".mp3")] == ["c0.mp3"]
    assert [own.get("linear") for own in package.iter("{*}itemref")] == [None, "no"]
    assert len(ids := page.xpath("//@id")) == len(set(ids)) == 3 * times
    assert not page.xpath("//@http-equiv | //@cellpadding | //@valign | //*[local-name() = 'big']")
    assert page.findtext(".//{*}title") == "Zoo"
    assert page.xpath("//@style") == ["font-size: larger", "vertical-align: top"]


def test_an_m4b_is_tagged_as_an_audiobook_whatever_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "Lalka: tom 1.m4b" if os.name != "nt" else "Lalka.m4b"
    assert run_synthesize("Kot.", "-o", name).status == 0
    with (tmp_path / name).open("rb") as file, av.open(file) as book:
        assert book.metadata["media_type"] == "2"


def test_an_mp3_lists_no_more_chapters_than_its_table_can_count(tmp_path):
    with encoder(plain := tmp_path / "a.mp3", ".mp3", 8000) as append:
        append(np.zeros(8000 * 30, np.float32))
    chapters = [(str(n), n / 10, (n + 1) / 10) for n in range(300)]
    with pytest.warns(UnitselWarning, match="255 chapters"):
        copy_with_tags([(plain, 0.0)], path := tmp_path / "b.mp3", ".mp3", {}, chapters, b"")
    with av.open(str(path)) as book:
        titles = [own["metadata"]["title"] for own in book.chapters()]
    assert titles == list(map(str, range(0, 300, 2)))
    assert path.read_bytes().partition(b"toc\0")[2][1] == 150
