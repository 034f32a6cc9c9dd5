"""The prompts that a speaker is to read."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from unitsel.builder.prompts.candidates import candidate_prompts, reduction_to
from unitsel.builder.prompts.covering import cover_greedily, demand
from unitsel.errors import TextError
from unitsel.formats.tables import read_table
from unitsel.language import DEFAULT_LANGUAGE, FrontEnd
from unitsel.runtime.textfile import read_lines
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

# An id becomes a file's name.
_ID = re.compile(r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)$)\w[\w-]{0,79}")
_LONGEST_PROMPT = 400  # characters


class ScriptLine(NamedTuple):
    id: str
    text: str


def read_script(path: Path) -> list[ScriptLine]:
    """Rows of an id and a text, as `unitsel prompts` writes them, or one sentence a line."""
    lines = [(n, line.strip()) for n, line in enumerate(read_lines(path), 1) if line.strip()]
    rows = [(n, f"prompt{i:04}", line) for i, (n, line) in enumerate(lines, 1) if line[0] != "#"]
    if path.suffix.lower() in (".csv", ".tsv") or all(re.match(r"[\w-]+[|\t]", r[2]) for r in rows):
        table = read_table(path, {"id": (), "text": ()}, is_key=lambda c: bool(_ID.fullmatch(c)))
        key, text = table.columns.get("id", 0), table.columns.get("text", 1)
        fitted = (
            table.fit(r, "text") if table.header else table.merge(r, 1, len(r.cells))
            for r in table.rows
            if not r.cell(0).startswith("#")
        )
        rows = [(row.line, row.cell(key), row.cell(text)) for row in fitted if any(row.cells)]
    seen: dict[str, int] = {}
    for line, name, text_ in rows:
        if not _ID.fullmatch(name) or seen.setdefault(name.casefold(), line) != line:
            raise TextError(
                f"{path}:{line}: the id {name[:40]!r} is repeated, or cannot name a file"
            )
        if not 0 < len(text_) <= _LONGEST_PROMPT:
            raise TextError(f"{path}:{line}: a prompt has from 1 to {_LONGEST_PROMPT} characters")
    if not rows:
        raise TextError(f"{path} has no prompts")
    return [ScriptLine(name, " ".join(text_.split())) for _, name, text_ in rows]


def bundled_script(language: str, front_end: FrontEnd) -> list[ScriptLine]:
    """The bundled voice's model-written prompts. Those that cover every diphone come first."""
    if language != DEFAULT_LANGUAGE:
        raise TextError(f"no prompts come with the language {language!r}: give some with --prompts")
    texts = [r.text for r in read_recordings(StoredVoice.open(bundled_folder() / DEFAULT_VOICE))]
    counts = [diphones_of(text, front_end) for text in texts]
    first = cover_greedily(counts, demand(counts, 1, None), [c.total() or 1 for c in counts]).chosen
    first = sorted(first, key=lambda place: -len(counts[place]))
    rest = sorted(set(range(len(texts))) - set(first), key=lambda place: (place % 97, place))
    return [ScriptLine(f"prompt{n:04}", texts[place]) for n, place in enumerate([*first, *rest], 1)]


def diphones_of(text: str, front_end: FrontEnd) -> Counter:
    found = candidate_prompts(
        text, front_end, reduction_to(None, front_end.phone_set), most_words=_LONGEST_PROMPT
    )
    return sum((candidate.diphones for candidate in found), Counter())
