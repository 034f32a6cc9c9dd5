"""The module file under a real Speech Dispatcher, with a configuration and socket of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from browser import wait_until
from unitsel.runtime.arrays import to_pcm16

MODULE = Path(__file__).parents[2] / "docs" / "unitsel-generic.conf"
SETTINGS = f"""
AudioOutputMethod "alsa"
AudioALSADevice "null"
AddModule "unitsel" "sd_generic" "{MODULE}"
DefaultModule unitsel
"""

pytestmark = pytest.mark.skipif(
    not (shutil.which("speech-dispatcher") and shutil.which("spd-say")),
    reason="Speech Dispatcher is not installed",
)


class Dispatcher:
    def __init__(self, home):
        self.home = home
        self.environment = os.environ | {
            "PATH": os.pathsep.join([str(home), str(Path(sys.executable).parent), os.defpath]),
            "ALSA_CONFIG_PATH": str(home / "alsa.conf"),
            "SPEECHD_ADDRESS": f"unix_socket:{home}/socket",
            "XDG_RUNTIME_DIR": str(home),
            "XDG_CONFIG_HOME": str(home),
        }

    def stand_in(self, name, script):
        (self.home / name).write_text(f"#!/bin/sh\ncd '{self.home}'\n{script}\n")
        (self.home / name).chmod(0o755)

    def say(self, text, *options):
        """What reached the player."""
        (self.home / "played").write_bytes(b"")
        command = ["spd-say", "-w", "-o", "unitsel", "-l", "pl", *options, "--", text]
        subprocess.run(command, env=self.environment, check=True, timeout=120)
        return (self.home / "played").read_bytes()


@pytest.fixture(scope="module")
def dispatcher():
    with tempfile.TemporaryDirectory() as folder:  # the path of a socket must be short
        home = Path(folder)
        own = Dispatcher(home)
        own.stand_in("aplay", "cat >> played")
        (home / "alsa.conf").write_text("pcm.null { type null }\n")
        (home / "speechd.conf").write_text(SETTINGS)
        command = ["speech-dispatcher", "-s", "-t", "0", "-C", home, "-L", home, "-P", home / "pid"]
        command += ["-c", "unix_socket", "-S", home / "socket"]
        with subprocess.Popen(command, env=own.environment, cwd=home) as server:
            try:
                wait_until((home / "socket").exists)
                yield own
            finally:
                server.terminate()


@pytest.fixture
def echoing(dispatcher):
    """In place of speech, the player gets the arguments and the input of `synthesize`."""
    dispatcher.stand_in("synthesize", 'echo "$@"; cat')
    yield dispatcher
    (dispatcher.home / "synthesize").unlink()


@pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")
def test_it_plays_the_engines_speech(dispatcher, voice):
    text = "<speak> Żółw śpi przy ul. Długiej."
    played = np.frombuffer(dispatcher.say(text, "-r", "100", "-p", "-100")[44:], "<i2")
    assert np.array_equal(played, to_pcm16(voice.synthesize(text, rate=2.5, pitch=0.5).samples))


@pytest.mark.parametrize(
    ("setting", "rate", "pitch"),
    [(-100, 0.4, 0.5), (0, 1, 1), (50, 1.58114, 1.41421), (100, 2.5, 2)],
)
def test_rate_and_pitch_cover_the_engines_ranges(echoing, setting, rate, pitch):
    played = echoing.say("Ala", "-r", str(setting), "-p", str(setting)).decode()
    assert played.startswith(f"--voice starter -o - --rate {rate} --pitch {pitch}\n")


@pytest.mark.parametrize(
    "text",
    [
        "--help -o kot",
        "Kot d'Artagnana mówi \"miau\" i 'mru'.",
        "Cena: $HOME, $RATE, $(echo 5) i `echo 6`; 5%s \\n",
        "Prof. Żak mieszka przy ul. Źródlanej. " * 20 + "Koniec",
    ],
)
def test_text_arrives_whole_and_as_text(echoing, text):
    assert echoing.say(text).decode().partition("\n")[2] == f". {text}"


def test_the_module_outlives_a_message_with_nothing_to_say(echoing):
    echoing.stand_in("synthesize", "grep Ala")
    assert echoing.say("***") == b""
    assert b"Ala" in echoing.say("Ala")
