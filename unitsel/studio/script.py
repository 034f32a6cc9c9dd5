"""The prompts that a speaker is to read."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from unitsel.builder.corpus.metadata import column_names
from unitsel.builder.prompts.candidates import candidate_prompts, reduction_to
from unitsel.builder.prompts.covering import cover_greedily, demand
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.tables import read_table
from unitsel.language import DEFAULT_LANGUAGE, FrontEnd
from unitsel.runtime.textfile import read_lines
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

# An id becomes a file's name.
_ID = re.compile(r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)$)\w[\w-]{0,79}")
_NUMBERED = re.compile(r"(?=.*[0-9_])[A-Za-z0-9_.-]+")
_LONGEST_PROMPT = 400  # characters


class ScriptLine(NamedTuple):
    id: str
    text: str


def read_script(path: Path, front_end: FrontEnd) -> list[ScriptLine]:
    """A table of ids and texts, or one sentence a line, which gives prompts with no ids.

    A line with nothing to say, such as `* * *`, is passed over.
    """
    rows = [
        (line, name, " ".join(text.split()))
        for line, name, text in _rows(path)
        if not name.startswith("#") and (name or not text.startswith("#"))
    ]
    seen: dict[str, int] = {}
    for line, name, text in rows:
        if name and (not _ID.fullmatch(name) or seen.setdefault(name.casefold(), line) != line):
            raise TextError(
                f"{path}:{line}: the id {name[:40]!r} is repeated, or cannot name a file"
            )
        if len(text) > _LONGEST_PROMPT or (name and not text):
            raise TextError(f"{path}:{line}: a prompt has from 1 to {_LONGEST_PROMPT} characters")
    if not (prompts := [ScriptLine(n, text) for _, n, text in rows if has_words(text, front_end)]):
        raise TextError(f"{path} has no prompts")
    return prompts


def has_words(text: str, front_end: FrontEnd) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        return bool(list(front_end.analyse(text)))


def _rows(path: Path) -> list[tuple[int, str, str]]:
    """The line, the id and the text of each."""
    table = read_table(path, column_names(), is_key=lambda cell: bool(_NUMBERED.fullmatch(cell)))
    if table.header and "text" in table.columns:
        records = ((row.line, table.record(row, "text")) for row in table.rows)
        return [(line, own.get("id", ""), own["text"]) for line, own in records]
    rows = [row for row in table.rows if not row.cell(0).startswith("#")]
    # A comma may follow a sentence's first word as well as an id.
    is_prose = table.separator in ",;"
    pattern = _NUMBERED if is_prose else re.compile(r"\S+")
    if not table.header and 2 * sum(
        len(r.cells) > 1 and bool(pattern.fullmatch(r.cell(0))) for r in rows
    ) <= len(rows):
        lines = enumerate(read_lines(path), 1)
        if path.suffix.lower() == ".csv":
            return [(row.line, "", table.merge(row, 0, len(row.cells)).cell(0)) for row in rows]
        return [(number, "", line.strip()) for number, line in lines if line.strip()]
    rows = [table.merge(row, 1, len(row.cells)) if is_prose else row for row in rows]
    return [(row.line, row.cell(0), row.cell(1)) for row in rows]


def with_ids(
    prompts: Sequence[ScriptLine], earlier: Sequence[ScriptLine], taken: set[str]
) -> list[ScriptLine]:
    """A sentence keeps the id that it had, wherever it now stands, and a new one gets a new id."""
    ids = defaultdict(list)
    for name, text in reversed(earlier):
        ids[text].append(name)
    taken = {name.casefold() for name in (*taken, *(own.id for own in (*earlier, *prompts)))}
    fresh = (name for n in count(1) if (name := f"prompt{n:04}") not in taken)
    return [
        ScriptLine(name or (ids[text].pop() if ids[text] else next(fresh)), text)
        for name, text in prompts
    ]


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
