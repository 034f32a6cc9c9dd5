"""Lists a batch's rows in a table, and on a page that plays them."""

import warnings
from collections.abc import Sequence
from urllib.parse import quote

from unitsel.batch.rows import BatchRow
from unitsel.batch.speaking import Batch
from unitsel.errors import UnitselWarning
from unitsel.formats.html import element, page, table
from unitsel.runtime.atomic import write_text
from unitsel.runtime.journal import Journal, file_digest
from unitsel.tables.cells import format_table


def write_index(rows: Sequence[BatchRow], batch: Batch, journal: Journal) -> None:
    listed, players = [("id", "text", "file", "seconds", "voice")], []
    for row in rows:
        if (sound := batch.paths(row)[0]).exists():
            entry = journal.entries.get(sound.name, {})
            listed.append(
                (row.name, row.text, sound.name, entry.get("seconds", ""), entry.get("voice", ""))
            )
            player = element(
                "audio", controls="", preload="none", src=quote(sound.name), aria_label=row.name
            )
            players.append((row.name, row.text, player))
    texts = {
        "index.csv": "\ufeff" + format_table(listed),  # the mark tells Excel that it is UTF-8
        "index.html": page(batch.folder.name, table(("Id", "Text", "Sound"), players)),
    }
    for name, text in texts.items():
        path = batch.folder / name
        if file_digest(path) in ("", journal.entries.get(name, {}).get("digest")):
            write_text(path, text)
            journal.record(name, {"digest": file_digest(path)})
        else:
            message = f"{path} is not this batch's own, so it stays as it is"
            warnings.warn(message, UnitselWarning, stacklevel=2)
