"""Speaks one row, if its files are missing or it would now sound otherwise."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from unitsel.batch.rows import BatchRow
from unitsel.errors import UnitselError, UnitselWarning
from unitsel.formats.audio_output import audio_writer
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.runtime.atomic import all_or_none, write_text
from unitsel.runtime.journal import Entry, file_digest
from unitsel.selection.costs.settings import voice_settings
from unitsel.synthesis.digests import digest, release
from unitsel.synthesis.engine import Engine, Origin
from unitsel.synthesis.exports import marks_formatter
from unitsel.synthesis.joining import chunks_of
from unitsel.synthesis.planning.planner import plan
from unitsel.synthesis.speech import Speech, join_chunks

# In the order in which they explain a change.
_CAUSES = ("text", "voice", "options", "phones", "units")


@dataclass(frozen=True)
class Batch:
    folder: Path
    audio: str
    marks: str | None
    lexicon: Path | None
    settings: Path | None
    keeps: bool  # no file is replaced
    forces: bool  # also those that were changed by hand are
    is_dry: bool
    run: str  # a worker loads its voices anew for each

    def paths(self, row: BatchRow) -> list[Path]:
        return [
            self.folder / f"{row.name}.{suffix}" for suffix in (self.audio, self.marks) if suffix
        ]


class Outcome(NamedTuple):
    row: BatchRow
    entry: Entry | None = None
    cause: str = ""  # why it was spoken, or would be; empty if its files stay
    problem: str = ""
    warning: str = ""


@lru_cache(maxsize=4)
def load(voice: Path, batch: Batch) -> Engine:
    return Engine(Origin(voice, voice_settings(voice, batch.settings)), batch.lexicon)


def inputs_of(row: BatchRow, batch: Batch) -> Entry:
    """What is known without speaking."""
    engine, other = load(row.voice, batch), row.options.dialogue_voice
    engines = [engine, *([load(other, batch)] if isinstance(other, Path) else [])]
    return {
        "text": digest(row.text),
        "voice": engine.name,
        "options": digest(replace(row.options, dialogue_voice=engines[-1].name if other else None)),
        "all": digest(release(), engine.reading_digest, [each.files_digest for each in engines]),
    }


def speak_row(row: BatchRow, batch: Batch, old: Entry) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnitselWarning)
        try:
            outcome = _decide_and_speak(row, batch, old)
        except UnitselError as error:
            if isinstance(error.__cause__, OSError):
                raise
            return Outcome(row, problem=str(error))
    said = dict.fromkeys(str(warning.message) for warning in caught)
    return outcome._replace(warning="; ".join(said))


def _decide_and_speak(row: BatchRow, batch: Batch, old: Entry) -> Outcome:
    paths, known = batch.paths(row), old.get("files", {})
    found = {path.name: own for path in paths if (own := file_digest(path))}
    cause, wanted = "it is new", paths
    if paths[0].name in found:
        entry = _speak(row, batch, [])
        changed = [name for name in _CAUSES if old.get(name, entry[name]) != entry[name]]
        cause = f"its {changed[0]} changed" if changed else old.get("outdated", "")
        if paths[0].name not in known:
            cause = "this batch did not write it"
        elif not cause or batch.keeps:
            entry = old | entry if not cause else old
            if len(found) == len(paths) or cause:
                return Outcome(row, entry)
            cause, wanted = "its marks are missing", paths[1:]
    if batch.keeps and not (wanted := [path for path in wanted if path.name not in found]):
        return Outcome(row, old)
    foreign = [p for p in wanted if p.name in found and found[p.name] != known.get(p.name)]
    if foreign and not batch.forces and not _are_ours(row, batch, foreign, found):
        what = (
            "was changed by hand" if foreign[0].name in known else "was not written by this batch"
        )
        return Outcome(
            row, problem=f"{foreign[0].name} {what}: --force replaces it, --keep keeps it"
        )
    if batch.is_dry:
        return Outcome(row, cause=cause)
    entry = _speak(row, batch, wanted)
    files = known | {path.name: file_digest(path) for path in wanted}
    return Outcome(row, entry | {"files": files}, cause)


def _are_ours(row: BatchRow, batch: Batch, paths: list[Path], found: dict[str, str]) -> bool:
    """They are if we would write the same bytes, as after a kill or a lost journal."""
    with TemporaryDirectory() as scratch:
        _speak(row, batch, copies := [Path(scratch, path.name) for path in paths])
        return all(file_digest(copy) == found[copy.name] for copy in copies)


def _speak(row: BatchRow, batch: Batch, paths: list[Path]) -> Entry:
    """A chunk at a time, so that a long row needs little memory. The timing shows the units."""
    engine, marks = load(row.voice, batch), list[Speech]()
    phones, units = "", "" if isinstance(engine.renderer, Concatenator) else engine.files_digest
    sounds = [path for path in paths if path.suffix == f".{batch.audio}"]
    duration = 0.0
    with all_or_none(), ExitStack() as stack:
        appends = [stack.enter_context(audio_writer(p, engine.sample_rate)) for p in sounds]
        for chunk in chunks_of(plan(row.text, engine, row.options)):
            for append in appends:
                append(chunk.samples)
            own = list(_phones(chunk))
            phones = digest(phones, [symbol for symbol, _ in own])
            units, duration = digest(units, own), chunk.start + chunk.duration
            if len(paths) > len(sounds):
                marks.append(replace(chunk, samples=chunk.samples[:0].copy()))
        for path in paths[len(sounds) :]:
            write_text(path, marks_formatter(path)(join_chunks(marks), duration))
    return inputs_of(row, batch) | {"phones": phones, "units": units, "seconds": round(duration, 3)}


def _phones(chunk: Speech) -> Iterator[tuple[str, int]]:
    for word in chunk.words:
        for syllable in word.syllables:
            yield from ((phone.symbol, round(1000 * phone.end)) for phone in syllable.phones)
