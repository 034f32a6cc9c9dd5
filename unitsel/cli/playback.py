"""Sends sound to standard output, or to one of the system's players."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import click

from unitsel.cli.running import is_dash
from unitsel.errors import UnitselError
from unitsel.formats.audio_output import audio_writer, wav_stream
from unitsel.formats.encoders import Append

_STREAMING_PLAYERS = (
    ("paplay",),
    ("aplay", "-q"),
    ("ffplay", "-nodisp", "-autoexit", "-v", "error", "-"),
    ("play", "-q", "-V1", "-"),
)


def sound_stream(output: Path | None, sample_rate: int) -> AbstractContextManager[Append]:
    if output is None and sys.stdout.isatty():
        return _player(sample_rate)
    if output is None or is_dash(output):
        if sys.stdout.isatty():
            raise UnitselError("standard output is a terminal: pipe it to a player, or name a file")
        return wav_stream(sys.stdout.buffer, sample_rate)
    return wav_stream(output.open("wb"), sample_rate)


@contextmanager
def _player(sample_rate: int) -> Iterator[Append]:
    command = next((player for player in _STREAMING_PLAYERS if shutil.which(player[0])), None)
    if command:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0
        ) as player:
            assert player.stdin is not None
            try:
                with wav_stream(player.stdin, sample_rate) as append:
                    yield append
            except BrokenPipeError:
                player.returncode = 1
        if player.returncode:
            raise UnitselError(f"{command[0]} could not play the sound: name a file with -o")
    elif sys.platform == "win32" or shutil.which("afplay"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "speech.wav")
            with audio_writer(path, sample_rate) as append:
                yield append
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(path), winsound.SND_FILENAME)
            else:
                subprocess.run(["afplay", path], check=False)
    else:
        raise click.UsageError("no sound player was found: name a file, as in -o speech.wav")
