import base64
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from itertools import pairwise
from urllib.parse import quote

import av
import numpy as np
import pytest
import soundfile
from lxml import etree

import unitsel
from browser import AUDIO_SPY, accessibility_faults, chromium, visiting
from support import run_synthesize
from unitsel.dsp.pitch import track_f0
from unitsel.formats.encoders import encoder
from unitsel.formats.tags import copy_with_tags
from unitsel.runtime.atomic import replacing

STORY = """<title>Żółw &amp; kot</title><h1>Spacer</h1>
<p>😀 Dzieci chodziły z 3 kotami &lt;/script&gt; po bardzo dużym, zielonym parku, a potem wszyscy
razem wrócili do domu na obiad. „Kot śpi” – mówi Ala.</p>
<h1>Sen &lt;b&gt;</h1><p>Żółw śpi<br>kot je</p>"""


@pytest.fixture
def export(tmp_path):
    (source := tmp_path / "story.htm").write_text(STORY, "utf-8")

    def run(name, *options):
        marks = [] if "--marks" in options else ["--marks", tmp_path / "marks.json"]
        result = run_synthesize("-i", source, "-o", tmp_path / name, *marks, *options)
        assert result.status == 0, result.err
        return tmp_path / name, marks and json.loads(marks[1].read_text("utf-8"))

    return run


@pytest.mark.parametrize("suffix", ["mp3", "opus", "m4b"])
def test_an_audiobook_has_its_title_and_chapters(export, suffix):
    path, marks = export(f"a.{suffix}")
    with av.open(str(path)) as book:
        assert {**book.metadata, **book.streams.audio[0].metadata}["title"] == "Żółw & kot"
        assert book.duration / 1e6 == pytest.approx(marks["duration"], abs=0.15)
        first, second = book.chapters()
    assert [own["metadata"]["title"] for own in (first, second)] == ["Spacer", "Sen <b>"]
    heading = next(word["start"] for word in marks["words"] if word["text"] == "Sen")
    assert heading - 0.7 < second["start"] * second["time_base"] < heading
    assert sorted(own.name for own in path.parent.iterdir())[1:] == ["marks.json", "story.htm"]


@pytest.mark.parametrize("suffix", [".mp3", ".ogg", ".opus", ".m4b"])
def test_chapters_start_on_their_milliseconds(tmp_path, suffix):
    plain, book, starts = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}", [0, 1.25, 2.999, 60.6]
    with encoder(plain, suffix, 8000) as append:
        append(np.zeros(62 * 8000, np.float32))
    chapters = [("Żółw", start, end) for start, end in pairwise([*starts, 62])]
    copy_with_tags([(plain, 0)], book, suffix, {}, chapters)
    with av.open(str(book)) as opened:
        assert [float(own["start"] * own["time_base"]) for own in opened.chapters()] == starts


def test_a_file_for_each_chapter(export):
    path, marks = export("a.flac", "--split-chapters")
    lengths = [soundfile.info(path.with_stem(f"a-0{n}")).duration for n in (1, 2)]
    assert sum(lengths) == pytest.approx(marks["duration"]) and not path.exists()


def test_a_rate_that_the_codec_lacks_is_changed(tmp_path):
    unitsel.Speech(np.zeros(22050, np.float32), 22050).save(tmp_path / "a.opus")
    assert soundfile.info(tmp_path / "a.opus").duration == pytest.approx(1, abs=0.01)


def test_sentence_cues_keep_their_punctuation_in_short_lines(export, tmp_path):
    export("a.wav", "--marks", tmp_path / "a.srt", "--cues", "sentences")
    cues = [cue.split("\n")[2:] for cue in (tmp_path / "a.srt").read_text("utf-8").split("\n\n")]
    assert ["„Kot śpi” – mówi Ala."] in cues
    assert all(len(cue) <= 2 and all(len(line) <= 42 for line in cue) for cue in cues)
    assert "zielonym parku, a potem" in " ".join(line for cue in cues for line in cue)


def test_a_files_name_as_the_text_gets_a_hint(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bajka.txt").touch()
    assert "-i" in run_synthesize("bajka.txt", "-o", "a.wav").err


def test_an_epub_has_an_overlay_for_every_word(export):
    path, marks = export("a.epub")
    assert unitsel.read_document(path).text == unitsel.read_document(path.parent / "story.htm").text
    with zipfile.ZipFile(path) as book:
        overlay, page = (etree.fromstring(book.read(f"c0.{kind}")) for kind in ("smil", "xhtml"))
    spans = {span.get("id"): span.text for span in page.iter("{*}span")}
    for (text, audio), word in list(zip(overlay[0], marks["words"], strict=False))[1:]:
        assert spans[text.get("src").partition("#")[2]] == word["text"]
        assert float(audio.get("clipBegin")[:-1]) == pytest.approx(word["start"], abs=0.001)
    if shutil.which("epubcheck"):
        checked = subprocess.run(
            ["java", "-jar", shutil.which("epubcheck"), path], capture_output=True
        )
        assert re.search(rb"0 errors / 0 warnings", checked.stdout), checked.stderr


def test_the_page_plays_from_a_file_in_step_with_its_marks(export):
    expect = pytest.importorskip("playwright.sync_api").expect
    brief = ("--pauses", "0.2")  # so that the page schedules it all while its clock stands still
    samples, rate = soundfile.read(export("a.wav", *brief)[0])
    path, marks = export("a.html", *brief)
    with chromium() as browser, visiting(browser, path.as_uri(), AUDIO_SPY, offline=True) as page:
        assert page.title() == "Żółw & kot"
        expect(page.locator("#blocks [role=heading]")).to_have_text(["Spacer", "Sen <b>"])
        page.evaluate("audio.clock = 0")
        page.click("#play")
        page.wait_for_function(f"() => audio.starts.length >= {len(marks['sentences'])}")
        starts = page.evaluate("audio.starts")
        for word in marks["words"]:
            assert page.evaluate("lit", starts[0] + 0.21 + word["start"])[0] == word["text"]
        played = np.array(page.evaluate("Array.from(audio.buffers.at(-1).getChannelData(0))"))
        true = samples[round((starts[-1] - starts[0]) * rate) :]
        assert abs(np.correlate(played, true[200:-200][: len(played) - 400]).argmax() - 200) < 5

        page.click(".word >> text=3")
        expect(page.locator("#pieces span")).to_have_text(["trze", "ma"])
        page.click("text=powoli")
        page.wait_for_function("() => audio.buffers.at(-1).duration > 0.5")
        assert accessibility_faults(page) == []


PICTURE = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)


@pytest.mark.parametrize("suffix", ["mp3", "opus", "m4b"])
def test_chosen_chapters_are_tracks_of_an_album(export, suffix, tmp_path):
    (cover := tmp_path / "cover.png").write_bytes(PICTURE)
    about = ("--title", "Bajki", "--author", "Anna Żak", "--cover", cover)
    path, marks = export(f"a.{suffix}", "--split-chapters", "--chapters", "2-", *about)
    assert marks["words"][0]["text"] == "Sen" and not path.with_stem("a-01").exists()
    with av.open(str(path.with_stem("a-02"))) as track:
        tags = {
            k.lower(): v for k, v in {**track.metadata, **track.streams.audio[0].metadata}.items()
        }
        assert bytes(next(track.demux(video=0))) == PICTURE
    wanted = {"album": "Bajki", "artist": "Anna Żak", "title": "Sen <b>", "track": "2"}
    assert wanted.items() <= tags.items()


def test_chapters_are_listed_and_a_wrong_range_or_cover_is_refused(export, tmp_path):
    order = ("-i", tmp_path / "story.htm", "-o", tmp_path / "a.mp3")
    listed = run_synthesize(*order, "--list-chapters").out.splitlines()
    assert [line.split("words  ")[1] for line in listed] == ["Spacer", "Sen <b>"]
    run_synthesize(*order, "--chapters", "2-3").assert_one_line("chapters are 1 to 2")
    run_synthesize(*order, "--cover", order[1]).assert_one_line("not a JPEG or PNG")
    assert not order[-1].exists()


def test_what_a_killed_run_left_is_cleared_away_and_a_running_ones_is_not(export, tmp_path):
    (abandoned := tmp_path / ".0123456789ab.part").touch()
    os.utime(abandoned, (0, 0))
    (tmp_path / f"{abandoned.name}-x").mkdir()
    with replacing(tmp_path / "other") as draft:
        os.utime(draft, (0, 0))
        export("a.m4b")
        lock = [draft.with_suffix(".lock")] if sys.platform == "win32" else []
        assert sorted(tmp_path.glob(".*")) == [*lock, draft]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
@pytest.mark.parametrize("suffix", ["mp3", "opus", "m4b", "epub", "html"])
def test_a_full_disk_gets_one_line(suffix, tmp_path):
    (full := tmp_path / f"a.{suffix}").symlink_to("/dev/full")
    run_synthesize("Ala ma kota. " * 9, "-o", full).assert_one_line("No space left")


def test_an_epubs_sound_has_a_constant_bit_rate(export):
    with zipfile.ZipFile(export("a.epub")[0]) as book, av.open(book.open("c0.mp3")) as sound:
        sizes = {packet.size for packet in sound.demux() if packet.size}
    assert max(sizes) - min(sizes) <= 1


def test_a_source_epub_keeps_its_pictures_and_styles(tmp_path):
    page = """<html xmlns="http://www.w3.org/1999/xhtml"><head><title>a</title>
        <link rel="stylesheet" href="../look.css"/></head><body><h1 class="big">Las</h1>
        <ol><li><img src="../p.png" alt="D"/>awno <i>temu</i>&nbsp;rósł<sup>1</sup> las.</li></ol>
        </body></html>"""
    types = {"t/a b.xhtml": "application/xhtml+xml", "look.css": "text/css", "p.png": "image/png"}
    items = "".join(
        f'<item id="{name[0]}" href="{quote(name)}" media-type="{kind}"/>'
        for name, kind in types.items()
    )
    files = dict(zip(types, (page, ".big { color: red }", PICTURE), strict=True))
    files["o.opf"] = (
        f'<package><manifest>{items}</manifest><spine><itemref idref="t"/></spine></package>'
    )
    files["META-INF/container.xml"] = '<container><rootfile full-path="o.opf"/></container>'
    with zipfile.ZipFile(source := tmp_path / "in.epub", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    path = tmp_path / "out.epub"
    assert run_synthesize("-i", source, "-o", path).status == 0
    assert unitsel.read_document(path).text == unitsel.read_document(source).text
    with zipfile.ZipFile(path) as book:
        assert book.read("source/p.png") == PICTURE and b"red" in book.read("source/look.css")
        overlay, kept = (etree.fromstring(book.read(n)) for n in ("c0.smil", "source/t/a b.xhtml"))
    lit = {span.get("id"): span.text for span in kept.iter("{*}span")}
    links = [text.get("src").split("#") for text in overlay.iter("{*}text")]
    assert [lit[name] for _, name in links] == ["Las", "awno", "temu", "rósł", "las"]
    assert kept.find(".//{*}h1").get("class") == "big" and kept.find(".//{*}i/{*}span") is not None


@pytest.mark.parametrize("is_long", [False, True])
def test_the_page_has_chapters_a_speed_and_a_place_of_its_own(export, is_long, monkeypatch):
    expect = pytest.importorskip("playwright.sync_api").expect
    monkeypatch.setattr("unitsel.readalong.page._LONGEST_SINGLE_FILE", 10 if is_long else 10_000)
    path, _ = export("a ż.html")
    assert path.with_name("a ż_files").exists() == is_long
    other = export("b.html", "--chapters", "2")[0]
    latest = "Array.from(audio.buffers.at(-1).getChannelData(0))"
    with chromium() as browser, visiting(browser, path.as_uri(), AUDIO_SPY, "file:") as page:
        page.evaluate("audio.clock = 0")
        sounds = []
        for rate in ("1", "0.5"):
            page.select_option("#chapters", label="Sen <b>")
            page.click("#aids")
            page.select_option("#rate", rate)
            page.keyboard.press("Escape")
            page.click("#play")
            page.wait_for_function(f"() => audio.starts.length === {2 * len(sounds) + 2}")
            sounds.append(np.array(page.evaluate(latest), np.float32))
            page.wait_for_timeout(600)  # or it would be a double tap
            page.click("#play")
        assert len(sounds[1]) == pytest.approx(2 * len(sounds[0]), abs=2)
        usual, slow = (track_f0(sound, 24000) for sound in sounds)
        pairs = np.array([pair for pair in zip(usual, slow[::2], strict=False) if all(pair)])
        assert np.median(pairs[:, 1] / pairs[:, 0]) == pytest.approx(1, abs=0.02)
        page.goto(other.as_uri())
        page.click("#play")
        page.click("#stop")
        page.goto(path.as_uri())
        expect(page.locator(".word.current")).to_have_text("Sen")


# A slow tablet's clock, which moves only as samples are faded in, and the page's chances to draw.
_WORK_SPY = """
const sine = Math.sin;
window.work = { done: 0, lastBreak: 0, longest: 0 };
Math.sin = (angle) => {
  work.done += 0.005;
  work.longest = Math.max(work.longest, work.done - work.lastBreak);
  return sine(angle);
};
performance.now = () => work.done;
setInterval(() => { work.lastBreak = work.done; });
"""


def test_the_page_can_move_its_highlight_while_it_changes_a_sentences_speed(export):
    address = export("a.html")[0].as_uri()
    with chromium() as browser, visiting(browser, address, AUDIO_SPY + _WORK_SPY, "file:") as page:
        page.click("#aids")
        page.select_option("#rate", "0.5")
        page.keyboard.press("Escape")
        page.click("#play")
        page.wait_for_function("() => audio.starts.length >= 2")
        work = page.evaluate("work")
    assert work["done"] > 1000
    assert work["longest"] < 100
