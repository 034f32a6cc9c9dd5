"""The module that stays running, under a real Speech Dispatcher whose sound goes to a file."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from browser import wait_until
from support import run_unitsel
from unitsel.speechd import setup
from unitsel.speechd.messages import MessageSpeaker

OWN_SETTINGS = b'# moje \xb3\nAudioOutputMethod "alsa"\nAudioALSADevice "tape"\nDefaultVolume 100'


def home_in(folder):
    places = {"XDG_CONFIG_HOME": "config", "XDG_DATA_HOME": "share", "XDG_RUNTIME_DIR": ""}
    return mock.patch.dict(os.environ, {name: str(folder / own) for name, own in places.items()})


class Client:
    def __init__(self, home):
        self.tape, self._socket = home / "tape", socket.socket(socket.AF_UNIX)
        self._socket.settimeout(120)
        self._socket.connect(str(home / "socket"))
        self._lines = self._socket.makefile("rb")
        for setting in ("CLIENT_NAME a:b:c", "NOTIFICATION all on", "LANGUAGE pl", "SSML_MODE on"):
            self.send(f"SET self {setting}", until="2")
        assert "250-unitsel" in self.send("LIST OUTPUT_MODULES", until="2")
        self.send("SET self OUTPUT_MODULE unitsel", until="2")

    def send(self, command, until):
        self._socket.sendall(f"{command}\r\n".encode())
        lines = [""]
        while not (lines[-1].startswith(until) and lines[-1][3] == " "):
            lines.append(self._lines.readline().decode().strip() or pytest.fail("it has gone"))
        return lines

    def heard(self):
        return np.fromfile(self.tape, "<i2") if self.tape.exists() else np.zeros(0)


@pytest.fixture(scope="module")
def client():
    if not shutil.which("speech-dispatcher"):
        pytest.skip("Speech Dispatcher is not installed")
    with tempfile.TemporaryDirectory() as folder, home_in(home := Path(folder)):
        (settings := home / "config/speech-dispatcher/speechd.conf").parent.mkdir(parents=True)
        settings.write_bytes(OWN_SETTINGS)
        tape = f'pcm.tape {{ type file slave.pcm {{ type null }} file "|cat >> {home}/tape" }}'
        (home / "alsa.conf").write_text(tape)
        assert "-o unitsel " in run_unitsel("speechd", "install").out
        command = ["speech-dispatcher", "-s", "-t", "0", "-L", home, "-P", home / "pid"]
        command += ["-c", "unix_socket", "-S", home / "socket"]
        environment = os.environ | {"ALSA_CONFIG_PATH": str(home / "alsa.conf")}
        with subprocess.Popen(command, env=environment, cwd=home) as server:
            try:
                wait_until((home / "socket").exists, 120)
                yield Client(home)
            finally:
                server.terminate()


@pytest.mark.parametrize("command", ["CHAR ?", "KEY control_a", "CHAR space"])
def test_a_key_is_heard(client, command):
    before = np.count_nonzero(client.heard())
    client.send(command, until="702")
    wait_until(lambda: np.count_nonzero(client.heard()) > before + 3000)


def test_marks_are_reported_and_a_message_can_be_stopped(client):
    assert any("starter\tpl" in line for line in client.send("LIST SYNTHESIS_VOICES", "2"))
    client.send("SPEAK", until="230")
    assert "700-kot" in client.send('<speak>Ala ma <mark name="kot"/>kota.</speak>\r\n.', "702")
    client.send("SPEAK", until="230")
    client.send(f"<speak>{'Ala ma kota. ' * 2000}</speak>\r\n.", until="701")
    assert "702 END" not in client.send("CANCEL self", until="703")


@pytest.fixture(scope="module")
def speaker():
    return MessageSpeaker("starter")


@pytest.mark.parametrize("key", "apk3")
def test_no_silence_stands_around_a_key(speaker, key):
    [(samples, rate)] = speaker.speak("CHAR", key, {})
    sounding = np.flatnonzero(np.abs(samples) > 0.003) / rate
    assert sounding[0] < 0.005
    assert sounding[-1] > max(0.1, len(samples) / rate - 0.005)


@pytest.mark.parametrize(
    ("kind", "text", "settings", "words"),
    [
        ("CHAR", "?", {}, "znak zapytania"),
        ("CHAR", "w", {}, "wu"),
        ("CHAR", "Ż", {"cap_let_recogn": "spell"}, "wielkie żet"),
        ("KEY", "shift_kp-enter", {}, "szift enter"),
        ("SPEAK", "<speak>&lt;</speak>", {}, "mniejsze niż"),
        ("SPEAK", "<speak>a/b (c).</speak>", {"punctuation_mode": "some"}, "a ukośnik be ce"),
        (
            "SPEAK",
            "<speak>Tak, kot.</speak>",
            {"punctuation_mode": "all"},
            "tak przecinek kot kropka",
        ),
        ("SPEAK", "<speak>kot</speak>", {"spelling_mode": "on"}, "ka o te"),
        ("SPEAK", "<speak><a>kot</speak>", {}, "kot"),
    ],
)
def test_what_is_said(speaker, kind, text, settings, words):
    with mock.patch("unitsel.speechd.messages._cut_at_marks") as cut:
        list(speaker.speak(kind, text, settings))
    assert " ".join(w.spoken for call in cut.call_args_list for w in call.args[0].words) == words


def test_volume(speaker):
    full, half = (next(speaker.speak("CHAR", "a", {"volume": v}))[0] for v in ("100", "0"))
    assert full.any() and np.array_equal(full / 2, half)


@pytest.mark.parametrize(
    "own", [None, OWN_SETTINGS, b'AddModule "unitsel" "sd_generic" "a.conf"\n']
)
def test_setting_up_is_undone_exactly(own, tmp_path, monkeypatch):
    monkeypatch.setattr(setup, "SYSTEM_SETTINGS", system := tmp_path / "system.conf")
    system.write_text("LogLevel 3\n")
    (settings := tmp_path / "config/speech-dispatcher/speechd.conf").parent.mkdir(parents=True)
    if own:
        settings.write_bytes(own)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    with home_in(tmp_path):
        name = [setup.install([], "pl") for _ in range(2)][-1]
        assert settings.read_bytes().count(f'LanguageDefaultModule "pl" "{name}"'.encode()) == 1
        assert (name == "unitsel-live") == (b"sd_unitsel" in settings.read_bytes())
        assert setup.uninstall() and not setup.uninstall()
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
