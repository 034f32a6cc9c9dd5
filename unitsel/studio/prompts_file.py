"""Reads a file of prompts: one on each line, or a table of ids and texts."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

from unitsel.builder.corpus.studio import MESSAGE_ID
from unitsel.errors import TextError, UnitselWarning
from unitsel.language import FrontEnd
from unitsel.runtime.folders import is_file_name
from unitsel.tables.texts import read_texts

# An id becomes a file's name.
_ID = re.compile(rf"(?!{MESSAGE_ID})\w[\w-]{{0,79}}")
_LONGEST_PROMPT = 400  # characters


class ScriptLine(NamedTuple):
    id: str
    text: str


def read_script(path: Path, front_end: FrontEnd) -> list[ScriptLine]:
    """A plain file gives prompts with no ids. A line such as `* * *` is passed over."""
    seen: dict[str, int] = {}
    prompts = []
    for line, name, written, _ in read_texts(path):
        text = " ".join(written.split())
        if name and (
            not (_ID.fullmatch(name) and is_file_name(name))
            or seen.setdefault(name.casefold(), line) != line
        ):
            raise TextError(
                f"{path}:{line}: the id {name[:40]!r} is repeated, or cannot name a file"
            )
        if len(text) > _LONGEST_PROMPT or (name and not text):
            raise TextError(f"{path}:{line}: a prompt has from 1 to {_LONGEST_PROMPT} characters")
        if has_words(text, front_end):
            prompts.append(ScriptLine(name, text))
    if not prompts:
        raise TextError(f"{path} has no prompts")
    return prompts


def has_words(text: str, front_end: FrontEnd) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        return bool(list(front_end.analyse(text)))
