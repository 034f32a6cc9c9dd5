"""The line protocol of Speech Dispatcher 0.11's output modules. The server plays the sound."""

import threading
import traceback
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO

from unitsel.errors import UnitselError
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.speechd.messages import MessageSpeaker

_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
# A command that settings follow: the answers before and after them.
_WITH_SETTINGS = {
    "SET": ("203 OK RECEIVING SETTINGS", "203 OK SETTINGS RECEIVED"),
    "AUDIO": ("207 OK RECEIVING AUDIO SETTINGS", "203 OK AUDIO INITIALIZED"),
    "LOGLEVEL": ("207 OK RECEIVING LOGLEVEL SETTINGS", "203 OK LOGLEVEL SET"),
}
# Samples. The server plays only whole blocks, and a stop is noticed between them.
_BLOCK = 2048


class OutputModule:
    def __init__(self, speaker: MessageSpeaker, commands: IO[bytes], replies: IO[bytes]) -> None:
        self._speaker, self._replies = speaker, replies
        self._lines = (line.decode("utf-8", "replace").rstrip("\r\n") for line in commands)
        self._settings: dict[str, str] = {}
        self._writing = threading.Lock()
        self._interruptions: set[str] = set()  # of the latest message

    def run(self) -> None:
        with ThreadPoolExecutor(1) as speaking:
            for command in self._lines:
                if command in _MESSAGES:
                    self._send("202 OK RECEIVING MESSAGE")
                    text, self._interruptions = "\n".join(self._body()), set()
                    self._send("200 OK SPEAKING")
                    speaking.submit(
                        self._speak, command, text, {**self._settings}, self._interruptions
                    )
                elif command in ("STOP", "PAUSE"):
                    self._interruptions.add(command)
                elif command == "QUIT":
                    break
                else:
                    self._send(self._answer(command))
            self._interruptions.add("STOP")
        with suppress(OSError):
            self._send("210 OK QUIT")

    def _answer(self, command: str) -> str:
        if command == "INIT":
            try:
                self._speaker.warm_up()
            except UnitselError as error:
                return f"399-{' '.join(str(error).split())}\n399 ERR CANT INIT MODULE"
            return "299-unitsel is ready\n299 OK LOADED SUCCESSFULLY"
        if command in _WITH_SETTINGS:
            self._send(_WITH_SETTINGS[command][0])
            given = {name: value for name, _, value in (s.partition("=") for s in self._body())}
            self._settings |= given
            is_played = given.get("audio_output_method", "server") == "server"
            return _WITH_SETTINGS[command][1] if is_played else "300 ERR NEEDS VERSION 0.11"
        if command.startswith("LIST VOICES"):
            rows = (f"200-{name}\t{own}\tnone\n" for name, own in self._speaker.languages.items())
            return "".join(rows) + "200 OK VOICE LIST SENT"
        return "200 OK DEBUGGING" if command.startswith("DEBUG") else "300 ERR UNKNOWN COMMAND"

    def _body(self) -> Iterator[str]:
        for line in self._lines:
            if line == ".":
                return
            yield line[1:] if line.startswith("..") else line

    def _speak(self, kind: str, text: str, settings: dict[str, str], asked: set[str]) -> None:
        self._send("701 BEGIN")
        try:
            for piece, rate in self._speaker.speak(kind, text, settings):
                if isinstance(piece, str):
                    self._send(f"700-{' '.join(piece.split())}\n700 INDEX MARK")
                    if "PAUSE" in asked and piece.startswith("__spd_"):  # it can resume from these
                        return self._send("704 PAUSE")
                else:
                    for start in range(0, len(piece), _BLOCK):
                        if "STOP" not in asked:
                            self._play(piece[start : start + _BLOCK], rate)
                if "STOP" in asked:
                    return self._send("703 STOP")
        except Exception:  # the server would wait for the end of this message for ever
            traceback.print_exc()
        self._send("702 END")

    def _play(self, samples: Floats, rate: int) -> None:
        about = {"bits": 16, "num_channels": 1, "sample_rate": rate, "num_samples": len(samples)}
        head = "".join(
            f"705-{name}={value}\n" for name, value in (about | {"big_endian": 0}).items()
        )
        escaped = to_pcm16(samples).tobytes().replace(b"}", b"}]").replace(b"\n", b"}*")
        self._send(head.encode() + b"705-AUDIO\0" + escaped + b"\n705 AUDIO")

    def _send(self, reply: str | bytes) -> None:
        with self._writing:
            self._replies.write((reply.encode() if isinstance(reply, str) else reply) + b"\n")
            self._replies.flush()
