"""The texts that were given a link, kept on disk so that a printed QR code goes on working."""

import hashlib
import json
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from unitsel.errors import UnitselError
from unitsel.web.hosting import Refusal

FORMAT = 1
MOST_CHARACTERS = 200 * 10**6
_OVERHEAD = 10_000  # characters that any text counts for
_APPLICATION_ID = 0x756C6E6B
_SCHEMA = f"""
CREATE TABLE texts (
    name TEXT PRIMARY KEY, title TEXT, day TEXT, size INTEGER, headings TEXT, text TEXT
);
CREATE TABLE teacher (key TEXT);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT}
"""


class Links:
    """With no `path`, the texts last as long as the server. Several servers may share a file."""

    def __init__(self, path: Path | None = None) -> None:
        self._lock = threading.Lock()
        try:
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(
                path or ":memory:", timeout=30, isolation_level=None, check_same_thread=False
            )
            with self._transaction() as database:
                self.teacher_key = _open(database, path)
        except (sqlite3.Error, OSError) as error:
            raise UnitselError(f"cannot keep shared texts in {path}: {error}") from error

    def get(self, name: str) -> dict[str, Any] | None:
        with self._lock:
            query = "SELECT text, headings FROM texts WHERE name = ?"
            row = self._database.execute(query, [name]).fetchone()
        return {"text": row[0], "headings": json.loads(row[1])} if row else None

    def add(self, text: str, headings: list[Any], is_teacher: bool = False) -> str:
        """Its name, which is the same whenever the text is. No text gives way to another."""
        text = text.encode("utf-8", "replace").decode()
        name, size = hashlib.sha256(text.encode()).hexdigest()[:12], len(text) + _OVERHEAD
        title = " ".join(text[:200].split())[:60]
        row = name, title, date.today().isoformat(), size, json.dumps(headings), text
        try:
            with self._transaction() as database:
                was_removed = database.execute(
                    "DELETE FROM removed WHERE name = ?", [name]
                ).rowcount
                if was_removed and not is_teacher:
                    raise Refusal(403, "link_removed", "only the teacher can share this text again")
                [used] = database.execute("SELECT total(size) FROM texts").fetchone()
                if database.execute(
                    "INSERT OR IGNORE INTO texts VALUES (?,?,?,?,?,?)", row
                ).rowcount:
                    _check_room(used + size)
        except sqlite3.OperationalError as error:
            raise Refusal(507, "shelf_full", f"the text cannot be kept: {error}") from error
        return name

    def listing(self) -> list[dict[str, str]]:
        with self._lock:
            rows = self._database.execute("SELECT name, title, day FROM texts ORDER BY rowid DESC")
            return [{"name": name, "title": title, "day": day} for name, title, day in rows]

    def remove(self, name: str) -> None:
        with self._transaction() as database:
            if database.execute("DELETE FROM texts WHERE name = ?", [name]).rowcount:
                database.execute("INSERT OR IGNORE INTO removed VALUES (?)", [name])

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._database:
            self._database.execute("BEGIN IMMEDIATE")
            yield self._database


def _open(database: sqlite3.Connection, path: Path | None) -> str:
    """Make the tables of a new file, check those of an old one, and give the teacher's key."""
    if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
        for statement in _SCHEMA.split(";"):
            database.execute(statement)
        database.execute("INSERT INTO teacher VALUES (?)", [secrets.token_hex(12)])
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise UnitselError(f"{path} is not a file of shared texts")
    if database.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
        raise UnitselError(f"{path} was written by a later unitsel: upgrade to open it")
    database.execute("CREATE TABLE IF NOT EXISTS removed (name TEXT PRIMARY KEY)")
    return str(database.execute("SELECT key FROM teacher").fetchone()[0])


def _check_room(characters: float) -> None:
    if characters > MOST_CHARACTERS:
        message = f"shared texts may have {MOST_CHARACTERS:,} characters: remove some"
        raise Refusal(507, "shelf_full", message)
