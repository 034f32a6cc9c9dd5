import gzip
import io
import struct
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest

from unitsel.builder.corpus import archive, read_corpus
from unitsel.errors import CorpusError

ONE, TWO = "Tak, to on; chyba.", "Śpi już, mój żółw?"


def texts(corpus):
    return {take.name: take.text for take in corpus.takes}


def pack(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, content in files.items():
                packed.writestr(name, content)
        return path
    with tarfile.open(path, "w:" + path.suffix[1:].replace("tar", "")) as packed:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            if isinstance(content, bytes):
                info.type, info.linkname, content = content, "001.wav", ""
            info.size = len(content.encode())
            packed.addfile(info, io.BytesIO(content.encode()))
    return path


@pytest.mark.parametrize("name", ["c.zip", "c.tar", "c.tar.gz", "c.tar.bz2", "c.tar.xz"])
def test_archives_unpack_once(tmp_path, name):
    files = {
        "top/ż.wav": "sound",
        "top/ż.txt": ONE,
        "__MACOSX/top/._ż.wav": "",
        "top/b.wav": "",
        "top/b.txt": TWO,
    }
    source = pack(tmp_path / name, files).rename(tmp_path / "nameless")
    corpus = read_corpus(source, tmp_path / "work")
    assert (texts(corpus), corpus.skipped) == ({"b": TWO, "ż": ONE}, {})
    lost, kept = (take.audio for take in corpus.takes)
    before = kept.stat()
    # As if it had been interrupted.
    lost.unlink()
    (kept.parents[1] / ".complete").unlink()
    assert read_corpus(source, tmp_path / "work") == corpus
    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_zip_names_from_polish_windows(tmp_path):
    source = pack(tmp_path / "c.zip", {"QQQQ.wav": "", "metadata.csv": "żółć|Raz."})
    source.write_bytes(source.read_bytes().replace(b"QQQQ", "żółć".encode("cp852")))
    assert texts(read_corpus(source, tmp_path / "work")) == {"żółć": "Raz."}


@pytest.mark.parametrize("kind", ["c.zip", "c.tar"])
@pytest.mark.parametrize(
    "name", ["../../out.wav", "a\\..\\..\\out.wav", "{root}/out.wav", "C:out.wav"]
)
def test_paths_cannot_escape(tmp_path, kind, name):
    source = pack(tmp_path / kind, {"1.wav": "", name.format(root=tmp_path): ""})
    with pytest.raises(CorpusError, match="points outside"):
        read_corpus(source, tmp_path / "work")
    assert not list(tmp_path.rglob("*.wav"))


def test_links_and_devices_are_left_out(tmp_path):
    odd = {"s.wav": tarfile.SYMTYPE, "h.wav": tarfile.LNKTYPE, "f.wav": tarfile.FIFOTYPE}
    source = pack(tmp_path / "c.tar", {"001.wav": "", "001.txt": ONE} | odd)
    assert read_corpus(source, tmp_path / "work").skipped.keys() == odd.keys()
    assert [path.name for path in tmp_path.rglob("*.wav")] == ["001.wav"]


@pytest.mark.parametrize("kind", ["c.zip", "c.tar.gz"])
@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES", "_EXEMPT_BYTES"])
def test_limits(tmp_path, monkeypatch, kind, limit):
    monkeypatch.setattr(archive, limit, 1)
    monkeypatch.setattr(archive, "_extract", lambda *_: pytest.fail("it was not refused first"))
    source = pack(tmp_path / kind, {"1.wav": "0" * 10**6, "1.txt": ONE})
    with pytest.raises(CorpusError, match="unpacks to more than"):
        read_corpus(source, tmp_path / "work")
    assert not list((tmp_path / "work").iterdir())


@pytest.mark.parametrize("kind", ["c.zip", "c.tar.gz", "c.tar.bz2", "c.tar.xz"])
@pytest.mark.parametrize("is_cut", [True, False])
def test_damaged_archives(tmp_path, kind, is_cut):
    source = pack(
        tmp_path / kind, {"1.txt": ONE, "1.wav": np.random.default_rng(0).bytes(9000).hex()}
    )
    data = source.read_bytes()
    source.write_bytes(data[:5000] + (b"" if is_cut else b"oops" + data[5004:]))
    with pytest.raises(CorpusError, match="damaged"):
        read_corpus(source, tmp_path / "work")


def assert_refused_in_little_memory(source, cause):
    tracemalloc.start()
    try:
        with pytest.raises(CorpusError, match=cause):
            read_corpus(source, source.with_name("work"))
        assert tracemalloc.get_traced_memory()[1] < 6 * 10**6
    finally:
        tracemalloc.stop()


def test_a_zip_list_is_counted_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "MOST_FILES", 10)
    source = pack(tmp_path / "c.zip", {"1.wav": ""})
    data = source.read_bytes()
    start = data.index(b"PK\x01\x02")
    entries = data[start:-22] * 40_000
    end = struct.pack("<4s4H2LH", b"PK\x05\x06", 0, 0, 1, 1, len(entries), start, 0)
    source.write_bytes(data[:start] + entries + end)
    assert_refused_in_little_memory(source, "more than 10 files")


def test_a_huge_tar_header_is_not_read(tmp_path):
    info = tarfile.TarInfo("a")
    info.type, info.size = tarfile.GNUTYPE_LONGNAME, 10**7
    (tmp_path / "c.tgz").write_bytes(gzip.compress(info.tobuf() + bytes(10**7 + 2048), 1))
    assert_refused_in_little_memory(tmp_path / "c.tgz", "damaged")


def test_a_zip_that_understates_a_size(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.zip", "w", zipfile.ZIP_BZIP2, compresslevel=1) as packed:
        packed.writestr("1.wav", bytes(10**7))
        packed.getinfo("1.wav").file_size = 9
    assert_refused_in_little_memory(tmp_path / "c.zip", "damaged")


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_other_zip_methods(tmp_path, method):
    with zipfile.ZipFile(tmp_path / "c.zip", "w", method) as packed:
        packed.writestr("1.wav", "")
        packed.writestr("1.txt", ONE * 1000)
    assert texts(read_corpus(tmp_path / "c.zip", tmp_path / "work")) == {"1": ONE * 1000}


def test_folders_cannot_nest_without_end(tmp_path):
    source = pack(tmp_path / "c.tar", {"a/" * 1500 + "1.wav": ""})
    with pytest.raises(CorpusError, match="nested more than"):
        read_corpus(source, tmp_path / "work")
