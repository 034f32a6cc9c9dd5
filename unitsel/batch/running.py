"""Goes through a batch's rows, and keeps its journal."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from unitsel.batch.index import write_index
from unitsel.batch.rows import BatchRow
from unitsel.batch.speaking import Batch, Outcome, inputs_of, load, speak_row
from unitsel.errors import UnitselError
from unitsel.runtime.journal import Entry, Journal, file_digest, open_journal, read_entries
from unitsel.runtime.parallel import map_parallel
from unitsel.runtime.textfile import read_text
from unitsel.synthesis.planning.casting import Casting
from unitsel.voice.manifest import deciding_files

_JOURNAL = ".batch"


def run_batch(
    rows: Sequence[BatchRow], batch: Batch, is_voice_given: bool, show_progress: bool
) -> Iterator[Outcome]:
    for voice, options in {(row.voice, row.options) for row in rows}:
        Casting(load(voice, batch), options)
    path, is_shown = batch.folder / _JOURNAL, show_progress and not batch.is_dry
    earlier = partial(_format_1, path, rows, batch)
    entries = earlier() | read_entries(path)
    if not (is_voice_given or batch.forces or batch.keeps or batch.is_dry):
        _refuse_another_voice(rows, batch, entries)
    if not batch.is_dry:
        batch.folder.mkdir(parents=True, exist_ok=True)
    opened = (
        nullcontext(Journal(entries)) if batch.is_dry else open_journal(path, batch.folder, earlier)
    )
    with opened as journal:
        waiting = []
        written = {pair for own in entries.values() for pair in own.get("files", {}).items()}
        for row in rows:
            paths = batch.paths(row)
            old = journal.entries.get(paths[0].name, {})
            if inputs_of(row, batch).items() <= old.items() and all(map(Path.exists, paths)):
                yield Outcome(row, old)
            else:
                # Its marks may have been written beside a sound of another format.
                marks = written & {(path.name, file_digest(path)) for path in paths[1:]}
                waiting.append((row, batch, old | {"files": old.get("files", {}) | dict(marks)}))
        for outcome in map_parallel(speak_row, waiting, "Speaking", is_shown, 1):
            if outcome.entry:
                journal.record(batch.paths(outcome.row)[0].name, outcome.entry)
            yield outcome
        if not batch.is_dry:
            write_index(rows, batch, journal)


def _refuse_another_voice(
    rows: Sequence[BatchRow], batch: Batch, entries: dict[str, Entry]
) -> None:
    for row in (row for row in rows if not row.has_own_voice):
        sound, name = batch.paths(row)[0], load(row.voice, batch).name
        if (old := entries.get(sound.name, {}).get("voice", name)) != name and sound.exists():
            raise UnitselError(
                f"{batch.folder} was spoken by {old}: name it with --voice, or give --voice {name}"
            )


def _format_1(path: Path, rows: Sequence[BatchRow], batch: Batch) -> dict[str, Entry]:
    """It had one key for a file. If that still fits, the file stays, since it may be approved."""
    lines = path.read_text("utf-8", "replace").splitlines() if path.exists() else []
    made = dict(line.rpartition("|")[::2] for line in lines if line[:1] != "{" and "|" in line)
    entries = {
        name: {"files": {}, "outdated": "its text, voice or options changed"} for name in made
    }
    for row in rows:
        if (entry := entries.get((paths := batch.paths(row))[0].name)) is not None:
            entry["files"] = {each.name: file_digest(each) for each in paths}
            if made[paths[0].name] == _format_1_key(row, batch):
                del entry["outdated"]
    return entries


def _format_1_key(row: BatchRow, batch: Batch) -> str:
    def key(text: str) -> str:
        return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()

    other = row.options.dialogue_voice
    files = [*deciding_files(row.voice), batch.lexicon, batch.settings]
    files += deciding_files(other) if isinstance(other, Path) else []
    version = key(ascii([read_text(path) for path in files if path]))
    return key(
        f"({row.text!a}, Order(voice='', lexicon=None, settings=None, "
        f"options={replace(row.options, ssml=False)!a}, audio={batch.audio!a}, "
        f"marks={batch.marks!a}, version={version!a}))"
    )
