import hashlib
import io
import sys
import tarfile
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from support import copy_recordings, run_unitsel
from unitsel.builder.corpus import read_corpus
from unitsel.builder.install.catalogue import read_catalogue
from unitsel.builder.install.download import Download
from unitsel.builder.prompts.candidates import best_subset
from unitsel.cli.commands import install
from unitsel.errors import UnitselError
from unitsel.formats.audio import probe_audio
from unitsel.language import load_front_end
from unitsel.voice.manifest import read_manifest

DATA = bytes(range(256)) * 1200


class Mirror(BaseHTTPRequestHandler):
    """Serves `server.data`. It hangs up at the offset `server.cut`, or after `server.ration`."""

    def do_GET(self):
        server, data = self.server, self.server.data
        if self.path != "/file":
            self.send_response(302 if self.path == "/moved" else 404)
            self.send_header("Location", "/file")
            self.end_headers()
            return
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) * server.has_ranges
        server.starts.append(start)
        self.send_response(416 if start >= len(data) else 206 if start else 200)
        if 0 < start < len(data):
            self.send_header("Content-Range", f"bytes {start}-{len(data) - 1}/{len(data)}")
        if server.tells_size:
            self.send_header("Content-Length", len(data[start:]))
        self.send_header("ETag", f'"{hash(data)}"')
        self.end_headers()
        self.wfile.write(data[start : server.cut][: server.ration])

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Mirror) as server:
        vars(server).update(
            data=DATA, cut=None, ration=None, has_ranges=True, tells_size=True, starts=[]
        )
        server.handle_error = lambda *_: None  # a client that only wants the size hangs up
        server.url = f"http://127.0.0.1:{server.server_port}/moved"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = copy_recordings(tmp_path_factory.mktemp("recordings"), slice(0, 20))
    return read_corpus(folder, folder)


def as_mc(corpus):
    packed = io.BytesIO()
    table = "id\ttranscript\n" + "".join(f"{t.name}\t{t.text}\n" for t in corpus.takes)
    with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=1) as archive:
        for take in corpus.takes:
            archive.add(take.audio, f"mcspeech/wavs/{take.name}.wav")
        info = tarfile.TarInfo("mcspeech/transcripts.tsv")
        info.size = len(table.encode())
        archive.addfile(info, io.BytesIO(table.encode()))
    return packed.getvalue()


def as_zip(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_install_resumes_and_builds_a_named_voice(mirror, recordings, tmp_path, monkeypatch):
    monkeypatch.setenv("UNITSEL_VOICES", str(tmp_path))
    mirror.data, mirror.cut = as_mc(recordings), 1 << 17
    command = ("voice", "install", "mc", "--url", mirror.url, "--hours", 0.01, "-q")
    run_unitsel(*command).assert_one_line("again to resume")
    mirror.cut = None
    result = run_unitsel(*command)
    assert result.status == 0, result.err
    assert mirror.starts[-1] == 1 << 17
    assert f"{len(mirror.data) / 1e6:.1f} MB" in result.out
    manifest = read_manifest(tmp_path / "mc")
    assert "CC0" in manifest.description and mirror.url in manifest.description
    assert 25 < manifest.sample_count / manifest.sample_rate < 38  # 36 s, and padding
    assert not (tmp_path / "mc" / ".unfinished").exists()
    assert "Czyżnikiewicz" in run_unitsel("voice", "list").out
    run_unitsel(*command).assert_one_line("--force")


def test_a_download_must_have_its_published_checksum(mirror, tmp_path):
    mirror.data = as_zip({"wav/a.wav": "", "etc/txt.done.data": '( a "One." )'})
    result = run_unitsel("voice", "install", "slt", "--url", mirror.url, "-o", tmp_path / "v", "-q")
    result.assert_one_line(mirror.url, "published checksum")
    (tmp_path / "copy").write_bytes(mirror.data)
    listing = replace(read_catalogue()["slt"], sha256=hashlib.sha256(mirror.data).hexdigest())
    assert listing.fits(tmp_path / "copy")


def test_the_layout_of_gosia_reaches_the_takes(mirror, tmp_path):
    pytest.importorskip("av")
    names = {"pl/chat/01.webm": "Raz.", "pl/general/01.webm": "Dwa.", "pl/general/02.flac": "Trzy."}
    mirror.data = as_zip(dict.fromkeys(names, "") | {n[:-4] + "txt": t for n, t in names.items()})
    corpus = read_corpus(Download(mirror.url, tmp_path).fetch(), tmp_path)
    assert [(t.name, t.text) for t in corpus.takes] == [
        ("chat_01", "Raz."),
        ("general_01", "Dwa."),
        ("02", "Trzy."),
    ]


def test_a_flaky_connection_is_resumed_at_once(mirror, tmp_path):
    mirror.ration = 1 << 16
    assert Download(mirror.url, tmp_path).fetch().read_bytes() == DATA
    assert mirror.starts == list(range(0, len(DATA), 1 << 16))


@pytest.mark.parametrize(
    "change", [{"data": DATA[::-1]}, {"data": DATA[:9]}, {"has_ranges": False}]
)
def test_a_download_that_cannot_resume_starts_again(mirror, tmp_path, change):
    mirror.cut = 1 << 16
    with pytest.raises(UnitselError, match="broke off"):
        Download(mirror.url, tmp_path).fetch()
    vars(mirror).update(change, cut=None)
    assert Download(mirror.url, tmp_path).fetch().read_bytes() == mirror.data


def test_a_server_need_not_tell_the_size(mirror, tmp_path):
    mirror.tells_size = False
    download = Download(mirror.url, tmp_path)
    assert (download.size(), download.fetch().read_bytes()) == (None, DATA)


@pytest.fixture
def attempt(mirror, tmp_path):
    def run(*more, name="mc", url=mirror.url, **options):
        return run_unitsel(
            "voice", "install", name, "--url", url, "-o", tmp_path / "v", "-q", *more, **options
        )

    return run


def test_a_terminal_is_asked_first(attempt, tmp_path, monkeypatch):
    monkeypatch.setattr(install, "is_interactive", lambda: True)
    result = attempt(stdin=b"n\n")
    assert result.status != 0
    assert result.out.index("CC0") < result.out.index("307.2 kB") < result.out.index("Download it?")
    assert not list(tmp_path.rglob("download-*"))
    assert "Download it?" not in attempt("--yes").out


def test_failures_are_one_line(attempt, mirror, tmp_path):
    attempt(name="nobody").assert_one_line("mc, gosia, darkman")
    attempt(url=mirror.url + "-not").assert_one_line("404")
    attempt(url="corpus.zip").assert_one_line("not an http")
    attempt().assert_one_line(mirror.url, "no zip or tar")
    assert not list(tmp_path.rglob("download-*"))
    run_unitsel("voice", "install", "mc", "--from", tmp_path / "no.zip").assert_one_line("no.zip")


def test_a_download_outlives_a_failed_build(attempt, mirror):
    mirror.data = as_zip({"1.wav": ""})
    attempt().assert_one_line("no transcripts", "is kept")
    mirror.starts.clear()
    attempt().assert_one_line("no transcripts")
    assert mirror.starts == []


def test_missing_pyav_is_noticed_before_the_download(attempt, mirror, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    attempt(name="gosia").assert_one_line(".[webm]")
    assert mirror.starts == []


def test_hours_are_a_limit(recordings):
    front_end = load_front_end()
    subset = best_subset(recordings, 20 / 3600, front_end)
    assert 16 < sum(probe_audio(take.audio)[1] for take in subset.takes) <= 20
    assert best_subset(recordings, 1, front_end) == recordings


def test_the_catalogue_is_listed():
    listed = run_unitsel("voice", "install").out
    assert list(read_catalogue()) == ["mc", "gosia", "darkman", "slt", "bdl"]
    assert all(listing.url in listed for listing in read_catalogue().values())
