"""The module that stays running, under a real Speech Dispatcher whose sound goes to a file."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import scipy.signal

from browser import wait_until
from support import median_f0, run_unitsel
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
        wait_until(lambda: not self._socket.connect_ex(str(home / "socket")))
        self._lines = self._socket.makefile("rb")
        for setting in ("CLIENT_NAME a:b:c", "NOTIFICATION all on", "LANGUAGE pl", "SSML_MODE on"):
            self.send(f"SET self {setting}", until="2")

    def send(self, command, until):
        self._socket.sendall(f"{command}\r\n".encode())
        lines = [""]
        while not (lines[-1].startswith(until) and lines[-1][3] == " "):
            lines.append(self._lines.readline().decode().strip() or pytest.fail("it has gone"))
        return lines

    def say(self, message, **settings):
        """The samples of a message, which has a mark before each word, as Orca's have."""
        for name, value in settings.items():
            self.send(f"SET self {name.upper()} {value}", until="2")
        start = self.settled()
        marked = re.sub(r"\S+", lambda word: f'<mark name="{word.start()}"/>{word[0]}', message)
        self.send("SPEAK", until="230")
        self.send(f"<speak>{marked}</speak>\r\n.", until="702")
        self.settled()
        return np.trim_zeros(self.heard()[start:])

    def settled(self):
        """The tape's length, once the last sound has reached it."""
        sizes = [len(self.heard())]
        wait_until(
            lambda: time.sleep(0.2) or sizes.append(len(self.heard())) or sizes[-1] == sizes[-2]
        )
        return sizes[-1]

    def heard(self):
        return np.fromfile(self.tape, "<i2") if self.tape.exists() else np.zeros(0)


@contextmanager
def stock_server(is_installed):
    if not shutil.which("speech-dispatcher"):
        pytest.skip("Speech Dispatcher is not installed")
    with tempfile.TemporaryDirectory() as folder, home_in(home := Path(folder)):
        (settings := home / "config/speech-dispatcher/speechd.conf").parent.mkdir(parents=True)
        settings.write_bytes(setup.SYSTEM_SETTINGS.read_bytes() + OWN_SETTINGS)
        tape = f'pcm.tape {{ type file slave.pcm {{ type null }} file "|cat >> {home}/tape" }}'
        (home / "alsa.conf").write_text(tape)
        if is_installed:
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


@pytest.fixture(scope="module")
def client():
    with stock_server(True) as client:
        assert "250-unitsel" in client.send("LIST OUTPUT_MODULES", until="2")
        client.send("SET self OUTPUT_MODULE unitsel", until="2")
        yield client


SYMBOLS = [
    "Jest 12.03.2024 i -5°C, a cena spadła o 50% do 4,50 zł",
    "Pisz na jan.nowak@poczta.pl lub www.example.com",
    "Jedzie 5-7 km/h przez 20 m² i 1/2 pola",
]


@pytest.mark.parametrize("level", ["none", "some"])
@pytest.mark.parametrize("text", SYMBOLS)
def test_amounts_and_addresses_are_read_as_synthesize_reads_them(client, speaker, text, level):
    heard = client.say(text, punctuation=level)
    pieces = speaker.speak("SPEAK", f"<speak>{text}</speak>", {})
    wanted = np.concatenate([samples for samples, _ in pieces])
    alike = scipy.signal.correlate(heard / np.linalg.norm(heard), wanted / np.linalg.norm(wanted))
    assert alike.max() > 0.999  # the server changes only the volume


def test_the_space_bar_is_named_in_polish(client):
    before = len(client.heard())
    client.send("CHAR space", until="702")
    wanted = client.say("spacja", punctuation="none")
    assert np.count_nonzero(client.heard()[before:]) == 2 * np.count_nonzero(wanted)


def test_another_synthesizer_stays_chosen_and_says_what_it_said():
    heard = []
    for is_installed in (False, True):
        with stock_server(is_installed) as client:
            if "250-espeak-ng" not in client.send("LIST OUTPUT_MODULES", until="2"):
                pytest.skip("Speech Dispatcher has no espeak-ng")
            client.send("SET self OUTPUT_MODULE espeak-ng", until="2")
            levels = ("none", "some", "all")
            heard.append(
                [client.say(", ".join(SYMBOLS), language="pl", punctuation=p) for p in levels]
            )
            assert "251-espeak-ng" in client.send("GET OUTPUT_MODULE", until="2")
    assert all(len(a) > 50_000 and np.array_equal(a, b) for a, b in zip(*heard, strict=True))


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
        ("SPEAK", '<speak><mark name="0"/>Ż</speak>', {"cap_let_recogn": "spell"}, "wielkie żet"),
        ("SPEAK", "<speak>To Ala</speak>", {"cap_let_recogn": "spell"}, "wielkie to wielkie ala"),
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


def length(pieces):
    return sum(len(samples) for samples, _ in pieces)


@pytest.mark.parametrize(("kind", "form"), [("CHAR", "{}"), ("SPEAK", "<speak>{}</speak>")])
def test_a_capital_is_higher_and_can_have_a_beep(speaker, kind, form):
    small, capital = (next(speaker.speak(kind, form.format(letter), {})) for letter in "aA")
    assert median_f0(*capital) > 1.2 * median_f0(*small)
    with_icon = speaker.speak(kind, form.format("A"), {"cap_let_recogn": "icon"})
    assert length(with_icon) - len(capital[0]) == pytest.approx(0.05 * capital[1], abs=100)


def test_a_sound_icon_is_a_beep_and_not_its_name(speaker):
    [(samples, rate)] = speaker.speak("SOUND_ICON", "message-new-instant", {})
    assert samples.any() and len(samples) < 0.1 * rate


def test_a_quiet_voice_keeps_its_first_sound(speaker):
    loud, quiet = (
        length(
            speaker.speak("SPEAK", f'<speak><prosody volume="{gain}">sowa</prosody></speak>', {})
        )
        for gain in ("+0dB", "-30dB")
    )
    assert abs(quiet - loud) < 720  # 30 ms, of a first sound that lasts over 100


def test_the_fastest_rate_is_four_times_the_usual(speaker):
    text = "<speak>Mała wiewiórka schowała orzechy pod starym dębem</speak>"
    usual, fastest = (length(speaker.speak("SPEAK", text, {"rate": r})) for r in ("0", "100"))
    assert usual / fastest == pytest.approx(4, rel=0.1)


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
        name = [setup.install([]) for _ in range(2)][-1]
        assert settings.read_bytes().count(b"unitsel.dic") == 1
        assert b"LanguageDefaultModule" not in settings.read_bytes()
        assert (name == "unitsel-live") == (b"sd_unitsel" in settings.read_bytes())
        assert setup.uninstall() and not setup.uninstall()
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
