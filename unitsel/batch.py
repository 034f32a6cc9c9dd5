"""Speaks a table of ids and texts into a folder, and resumes where it stopped."""

import hashlib
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from unitsel.api import Voice
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.ssml import looks_like_ssml
from unitsel.formats.tables import parse_table, read_table
from unitsel.options import Options
from unitsel.runtime.atomic import write_text
from unitsel.runtime.parallel import map_parallel
from unitsel.runtime.textfile import read_text
from unitsel.synthesis.exports import marks_formatter
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
from unitsel.voice.manifest import deciding_files

_JOURNAL = ".batch"
_COLUMNS = {
    "id": ["name", "file", "filename", "nazwa", "plik"],
    "text": ["transcript", "sentence", "tekst", "zdanie"],
}
_UNFIT_NAME = re.compile(r'^$|^\.|[\\/:*?"<>|\x00-\x1f]|^.{201}')


class BatchRow(NamedTuple):
    name: str
    text: str
    line: int


@dataclass(frozen=True)
class Order:
    """How to speak every item."""

    voice: str = DEFAULT_VOICE
    lexicon: Path | None = None
    settings: Path | None = None
    options: Options = field(default_factory=Options)
    audio: str = "wav"
    marks: str | None = None
    version: str = ""  # changes with the files of the voice, the lexicon and the settings


class BatchOutcome(NamedTuple):
    item: BatchRow
    is_new: bool
    problem: str = ""
    warning: str = ""


def read_items(path: Path) -> list[BatchRow]:
    table = read_table(path, _COLUMNS)
    if not table.columns.keys() >= _COLUMNS.keys():
        table = parse_table(read_text(path))
    items: list[BatchRow] = []
    seen = set()
    for row in table.rows:
        if table.columns:
            record = table.record(row, free_text="text")
            item = BatchRow(record["id"], record["text"], row.line)
        else:
            item = BatchRow(row.cell(0), table.merge(row, 1, len(row.cells)).cell(1), row.line)
        if len(row.cells) < 2 and not items:
            raise TextError(
                f"{path}:{row.line}: expected an id and a text, as in `01|Ala ma kota.`"
            )
        if _UNFIT_NAME.search(item.name):
            raise TextError(f"{path}:{row.line}: the id {item.name[:40]!r} cannot be a file name")
        if item.name.casefold() in seen:
            raise TextError(f"{path}:{row.line}: the id {item.name!r} is used twice")
        seen.add(item.name.casefold())
        items.append(item)
    if not items:
        raise TextError(f"{path} has no rows")
    return items


def run_batch(
    items: list[BatchRow], folder: Path, order: Order, show_progress: bool
) -> Iterator[BatchOutcome]:
    """An item is passed over if its files were made from the same text, voice and options."""
    order = _pinned(order)
    _load(order).stream("a", order.options, emphasis=None)  # refuses bad options at once
    folder = folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    journal = folder / _JOURNAL
    lines = journal.read_text("utf-8", "replace").splitlines() if journal.exists() else []
    made = dict(line.rpartition("|")[::2] for line in lines)
    waiting = []
    for item in items:
        paths = _paths(item, folder, order)
        if made.get(paths[0].name) == _key(item, order) and all(map(Path.exists, paths)):
            yield BatchOutcome(item, False)
        else:
            waiting.append((item, folder, order))
    with journal.open("a", encoding="utf-8", buffering=1) as log:
        # Forgotten first, so that an interruption cannot leave an old entry for a new file.
        log.writelines(f"\n{_paths(*row)[0].name}|" for row in waiting)
        for outcome in map_parallel(
            _speak, waiting, "Speaking", show_progress, fewest_for_processes=1
        ):
            if not outcome.problem:
                log.write(
                    f"\n{_paths(outcome.item, folder, order)[0].name}|{_key(outcome.item, order)}"
                )
            yield outcome


def _pinned(order: Order) -> Order:
    """With paths that mean the same to any worker."""
    voice = locate_voice(order.voice).resolve()
    lexicon, settings = (path and path.resolve() for path in (order.lexicon, order.settings))
    files, options = [*deciding_files(voice), lexicon, settings], order.options
    if isinstance(options.dialogue_voice, str):
        other = locate_voice(options.dialogue_voice).resolve()
        files, options = (
            [*files, *deciding_files(other)],
            replace(options, dialogue_voice=other),
        )
    version = _digest([read_text(path) for path in files if path])
    return replace(
        order,
        voice=str(voice),
        lexicon=lexicon,
        settings=settings,
        options=options,
        version=version,
    )


def _digest(value: object) -> str:
    return hashlib.blake2b(ascii(value).encode(), digest_size=8).hexdigest()


def _key(item: BatchRow, order: Order) -> str:
    return _digest((item.text, replace(order, voice="", lexicon=None, settings=None)))


def _paths(item: BatchRow, folder: Path, order: Order) -> list[Path]:
    return [folder / f"{item.name}.{suffix}" for suffix in (order.audio, order.marks) if suffix]


@lru_cache(maxsize=1)
def _load(order: Order) -> Voice:
    return Voice.load(order.voice, lexicon=order.lexicon, settings=order.settings)


def _speak(item: BatchRow, folder: Path, order: Order) -> BatchOutcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnitselWarning)
        try:
            speech = _load(order).synthesize(
                item.text, order.options, ssml=looks_like_ssml(item.text)
            )
        except TextError as error:
            return BatchOutcome(item, True, str(error))
    audio, *marks = _paths(item, folder, order)
    for path in marks:
        write_text(path, marks_formatter(path)(speech, speech.duration))
    speech.save(audio)
    return BatchOutcome(item, True, warning="; ".join(str(warning.message) for warning in caught))
