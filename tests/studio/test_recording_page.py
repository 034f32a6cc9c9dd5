"""`unitsel record`, with a file for a microphone."""

import re
import subprocess
import sys
from contextlib import contextmanager

import httpx
import numpy as np
import pytest
import soundfile

from browser import chromium, serving, visiting
from support import run_unitsel, samples_of, starter
from unitsel.runtime.arrays import from_pcm16
from unitsel.studio.app import create_app
from unitsel.studio.session import Session

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def reading(tmp_path):
    """Three prompts, of which the first two are what the samples say."""
    stored, recordings = starter()
    said, other = sorted(recordings[:60], key=lambda r: abs(len(r.text) - 45))[:2]
    (tmp_path / "prompts.txt").write_text(f"{said.text}\n{said.text}\n{other.text}\n", "utf-8")
    rate = stored.manifest.sample_rate
    return np.pad(from_pcm16(samples_of(stored, said)), rate // 2), rate


@contextmanager
def studio(folder, *options):
    command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "record"]
    arguments = [*command, folder, "--port=0", *options]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as server:
        try:
            yield re.search(r"http://[\d.:]+", server.stdout.readline().decode())[0]
        finally:
            server.kill()


def test_a_speaker_records_is_cut_off_resumes_builds_and_listens(reading, tmp_path):
    samples, rate = reading
    soundfile.write(microphone := tmp_path / "microphone.wav", samples, rate)
    flags = [f"--use-fake-{part}-for-media-stream" for part in ("ui", "device")]
    flags.append(f"--use-file-for-fake-audio-capture={microphone}%noloop")

    def record(page, then):
        expect(page.locator("#place")).to_contain_text(f"{then - 1} z 3")
        page.keyboard.press("Space")
        expect(page.locator("body")).to_have_class("recording")
        page.wait_for_timeout(1000 * len(samples) / rate)
        page.keyboard.press("Space")
        expect(page.locator("#status")).not_to_have_text("")
        expect(page.locator("#build")).to_be_enabled(timeout=60_000)

    folder = tmp_path / "takes"
    with chromium(*flags) as browser:
        with studio(folder, "--prompts", tmp_path / "prompts.txt") as url:  # noqa: SIM117
            with visiting(browser, url) as page:
                record(page, then=2)
        assert soundfile.info(folder / "prompt0001.wav").duration >= len(samples) / rate
        with studio(folder) as url, visiting(browser, url) as page:
            record(page, then=3)
            page.click("#build")
            expect(page.locator("#verdict")).to_contain_text("za mało", timeout=120_000)
            page.wait_for_function("() => document.querySelector('audio').currentTime > 0")
    assert (tmp_path / "takes-voice" / "voice.yaml").exists()


@pytest.mark.parametrize("hears", [False, True])
def test_a_takes_faults_are_named_at_once(reading, tmp_path, hears, request, monkeypatch):
    if hears:
        request.getfixturevalue("recogniser")
    else:
        monkeypatch.setattr("unitsel.hearing.find_spec", lambda name: None)
    samples, rate = reading
    session = Session(tmp_path / "takes", tmp_path / "voice", tmp_path / "prompts.txt", "pl")
    noise = np.random.default_rng(0).normal(0, 0.02, len(samples))
    rumble = 0.05 * np.sin(2 * np.pi * 20 * np.arange(len(samples)) / rate)
    with serving(create_app(session)) as url:

        def send(number, sound, **headers):
            headers["content-type"] = "application/octet-stream"
            address = f"{url}/api/takes/{number}?rate={rate}&ticket={session.ticket(number)}"
            body = sound.astype("<f4").tobytes()
            return httpx.post(address, content=body, headers=headers, timeout=120).json()

        assert send(0, samples)["faults"] == send(0, samples + rumble)["faults"] == []
        assert send(1, samples * 0)["recorded"] == [True, False, False]
        assert "clipped" in send(1, samples * 8)["faults"]
        assert "noisy" in send(1, samples + noise)["faults"]
        assert send(1, 10 * noise)["faults"] == ["drowned"]
        assert send(2, samples)["faults"] == ["misread"]
        assert send(0, samples, origin="http://other.test")["error"]["code"] == "origin_not_allowed"
        if hears:
            early_stop = samples * (np.arange(len(samples)) < 0.6 * len(samples))
            assert session.text(0).split()[-1].strip(".") in send(0, early_stop)["words"]


def test_a_strangers_folder_is_refused(tmp_path):
    (tmp_path / "notes.txt").touch()
    run_unitsel("record", tmp_path, "--port=0").assert_one_line("not empty")
