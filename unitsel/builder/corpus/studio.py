"""What a folder made by `unitsel record` holds besides takes: flags, and messages."""

import json
import re
import unicodedata
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from unitsel.builder.corpus.takes import Corpus, Take
from unitsel.runtime.textfile import read_lines, read_text

# Its ending is no table's, or the builder would miss each prompt that is not recorded yet.
SCRIPT = "prompts.script"
FLAGS, FLAGS_FORMAT = ".flags.json", 1
MESSAGE_ID = "_message"  # and a number
_GLANCE = 200_000  # bytes

# `faults`; the `words` that were misread, and those `added`; the `offsets` of both in the text.
Flag = dict[str, Any]


def read_flags(folder: Path) -> dict[str, Flag]:
    """By each take's stamp."""
    with suppress(OSError, ValueError, KeyError, TypeError):  # flags are only advice
        flags = dict(json.loads((folder / FLAGS).read_bytes())["flags"])
        return {key: {"added": []} | flag for key, flag in flags.items() if flag["faults"]}
    return {}


def stamp(name: str, audio: Path, text: str) -> str:
    """It tells a prompt's takes apart, and changes when the transcript is corrected."""
    with audio.open("rb") as file:
        return f"{name}|{zlib.crc32(file.read(_GLANCE))}|{text}"


def read_script_rows(folder: Path) -> tuple[str, list[tuple[str, str]]]:
    """The language, and the id and text of each prompt."""
    head, *rows = read_lines(folder / SCRIPT)
    return head.removeprefix("#").strip(), [row.partition("|")[::2] for row in rows if "|" in row]


def as_recorded(corpus: Corpus, folder: Path) -> Corpus:
    """A table of prompts may lie among the takes, but the text beside a take is what it says."""

    def with_own_text(take: Take) -> Take:
        if take.text_file or not (path := folder / f"{take.audio.stem}.txt").is_file():
            return take
        text = unicodedata.normalize("NFC", " ".join(read_text(path).split()))
        return replace(take, text=text, text_file=path) if text else take

    waiting = {
        name for name, _ in read_script_rows(folder)[1] if not (folder / f"{name}.wav").exists()
    }
    skipped = {name: why for name, why in corpus.skipped.items() if name not in waiting}
    return Corpus(list(map(with_own_text, corpus.takes)), skipped)


def with_studio_notes(corpus: Corpus, folder: Path) -> Corpus:
    """Messages are set apart, and what is flagged as misread is kept out."""
    flags, noted = read_flags(folder), Corpus(skipped=corpus.skipped)
    for take in corpus.takes:
        flag = flags.get(stamp(take.name, take.audio, take.text), {}) if flags else {}
        if take.name.startswith(MESSAGE_ID):
            noted.messages.append(take)
        elif "misread" not in flag.get("faults", ()):
            noted.takes.append(take)
        elif offsets := flag.get("offsets") or _offsets(flag.get("words", ()), take.text):
            noted.takes.append(replace(take, misread=tuple(offsets)))
        else:
            noted.skipped[take.name] = "`unitsel record` flags it as misread: redo or dismiss that"
    return noted


def _offsets(words: list[str], text: str) -> list[int]:
    """An earlier release's flags have only the words."""
    patterns = (rf"(?<!\w){re.escape(word)}(?!\w)" for word in words)
    return [found.start() for pattern in patterns for found in re.finditer(pattern, text)]
