"""Lists a batch's rows in a table, and on a page that plays them."""

import warnings
from collections.abc import Sequence
from urllib.parse import quote

from unitsel.batch.rows import BatchRow
from unitsel.batch.speaking import Batch, inputs_of
from unitsel.errors import UnitselWarning
from unitsel.formats.html import element, page, table
from unitsel.runtime.atomic import write_text
from unitsel.runtime.journal import Entry, Journal, file_digest
from unitsel.tables.cells import format_table


def write_index(rows: Sequence[BatchRow], batch: Batch, journal: Journal) -> None:
    listed: list[Sequence[object]] = [("id", "text", "file", "seconds", "voice", "note")]
    players = []
    for row in rows:
        if (sound := batch.paths(row)[0]).exists():
            entry = journal.entries.get(sound.name, {})
            note, facts = _note(row, batch, entry), (entry.get(n, "") for n in ("seconds", "voice"))
            listed.append((row.name, row.text, sound.name, *facts, note))
            player = element(
                "audio", controls="", preload="none", src=quote(sound.name), aria_label=row.name
            )
            players.append((row.name, row.text, player, note))
    texts = {
        "index.csv": "\ufeff" + format_table(listed),  # the mark tells Excel that it is UTF-8
        "index.html": page(batch.folder.name, table(("Id", "Text", "Sound", "Note"), players)),
    }
    for name, text in texts.items():
        path = batch.folder / name
        if file_digest(path) in ("", journal.entries.get(name, {}).get("digest")):
            write_text(path, text)
            journal.record(name, {"digest": file_digest(path)})
        else:
            message = f"{path} is not this batch's own, so it stays as it is"
            warnings.warn(message, UnitselWarning, stacklevel=2)


def _note(row: BatchRow, batch: Batch, entry: Entry) -> str:
    sound = batch.paths(row)[0]
    if entry.get("files", {}).get(sound.name) != file_digest(sound):
        return "not as this batch wrote it"
    if entry.get("text") != (now := inputs_of(row, batch))["text"]:
        return "out of date: it may say another text"
    return "" if now.items() <= entry.items() else "out of date"
