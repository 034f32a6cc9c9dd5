"""A voice's messages: recordings that are played untouched when their text is asked for."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from unitsel.errors import TextError, VoiceError
from unitsel.runtime.atomic import write_text
from unitsel.runtime.textfile import read_text

MESSAGES, _FORMAT = "messages.json", 1
MESSAGE_AUDIO = re.compile(r"message-[0-9a-f]{12}\.flac")
LONGEST_TEXT, LONGEST_SECONDS = 1000, 600


class Message(NamedTuple):
    text: str
    audio: Path
    times: list[list[float]]  # for each spoken word, the seconds that bound its phones; or none


def read_messages(folder: Path) -> list[Message]:
    return _read(folder)[0]


def imported_takes(folder: Path) -> dict[str, str]:
    """For each of the studio's messages, a stamp of the take that the voice was last given."""
    return _read(folder)[1]


def write_messages(folder: Path, messages: list[Message], takes: dict[str, str]) -> None:
    """`takes` are added to the `imported_takes`."""
    rows = [message._asdict() | {"audio": message.audio.name} for message in messages]
    content = {"format": _FORMAT, "messages": rows, "takes": imported_takes(folder) | takes}
    write_text(folder / MESSAGES, json.dumps(content, ensure_ascii=False) + "\n")


def _read(folder: Path) -> tuple[list[Message], dict[str, str]]:
    if not (path := folder / MESSAGES).exists():
        return [], {}
    try:
        stored = json.loads(read_text(path))
        if stored["format"] > _FORMAT:
            raise VoiceError(f"{path} has messages format {stored['format']}: upgrade unitsel")
        messages = [_checked(folder, **row) for row in stored["messages"]]
        return messages, dict(stored.get("takes", {}))
    except (TextError, ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise VoiceError(f"{path} is damaged") from error


def _checked(folder: Path, text: str, audio: str, times: Any) -> Message:
    times = [[float(time) for time in word] for word in times]
    flat = [0.0, *(time for word in times for time in word), float(LONGEST_SECONDS)]
    is_rising = all(map(float.__le__, flat, flat[1:])) and all(len(word) > 1 for word in times)
    has_words = re.search(r"\w", text) and len(text) <= LONGEST_TEXT
    if not (MESSAGE_AUDIO.fullmatch(audio) and has_words and is_rising):
        raise ValueError(text)
    return Message(text, folder / audio, times)
