"""The results file: one SQLite database with the design, the listeners and their answers."""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from unitsel.errors import UnitselError
from unitsel.language import Item
from unitsel.listening.design import Design, Section, Settings, Stimuli
from unitsel.runtime.atomic import replacing

DATABASE = "results.sqlite"
FORMAT = 2
_APPLICATION = int.from_bytes(b"unsl", "big")

T = TypeVar("T")


class StoreError(UnitselError):
    """The results file cannot be read or written."""


class Store:
    """Opens an experiment's folder, or its results file. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self.path = path / DATABASE if path.is_dir() else path
        self._lock = threading.Lock()
        if not self.path.is_file():
            raise StoreError(f"there is no experiment in {path}: run `unitsel listen prepare`")
        with self.transaction() as database:
            application, version = (
                database.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("application_id", "user_version")
            )
        if application != _APPLICATION:
            raise StoreError(f"{self.path} is not a results file of unitsel")
        if version > FORMAT:
            raise StoreError(
                f"{self.path} has format {version}, from a newer unitsel; "
                f"this one reads format {FORMAT}: upgrade it"
            )

    @classmethod
    def create(cls, path: Path, sections: Sequence[Section]) -> "Store":
        rows = [
            (f"{name}{number or ''}", json.dumps(asdict(part)))
            for number, section in enumerate(sections)
            for name, part in section._asdict().items()
        ]
        insert = "INSERT OR REPLACE INTO experiment VALUES (?, ?)"
        if path.exists():
            store = cls(path)
            with store.transaction(write=True) as database:
                store._check_unused(database)
                migrate(database)
                database.execute("DELETE FROM experiment")
                database.executemany(insert, rows)
            return store
        schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
        with (
            replacing(path) as draft,
            _explained(path),
            closing(sqlite3.connect(draft)) as database,
        ):
            database.execute("PRAGMA journal_mode = MEMORY")  # a draft needs none on the disk
            database.executescript(
                f"BEGIN; PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {FORMAT};"
                f"\n{schema}"
            )
            database.executemany(insert, rows)
            database.commit()
        return cls(path)

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """When the block ends, its changes are on the disk, in the one file."""
        address = f"{self.path.resolve().as_uri()}?mode=rw"
        with (
            self._lock,
            _explained(self.path),
            closing(
                sqlite3.connect(address, timeout=20, isolation_level=None, uri=True)
            ) as database,
        ):
            database.row_factory = sqlite3.Row
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield database
            database.execute("COMMIT")

    def check_unused(self) -> None:
        with self.transaction() as database:
            self._check_unused(database)

    def _check_unused(self, database: sqlite3.Connection) -> None:
        if count := database.execute("SELECT count(*) FROM listeners").fetchone()[0]:
            raise StoreError(
                f"{self.path} holds results (listeners: {count}): choose another folder with -o"
            )

    def plan(self) -> tuple[Design, Stimuli]:
        """Those of the first section."""
        return self.sections()[0][1:]

    def sections(self) -> list[Section]:
        with self.transaction() as database:
            return read_sections(database)


def migrate(database: sqlite3.Connection) -> None:
    """Within a transaction that writes. Reading needs no migration."""
    if database.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
        database.execute("ALTER TABLE listeners ADD parameters TEXT NOT NULL DEFAULT '{}'")
        database.execute("ALTER TABLE trials ADD section INTEGER NOT NULL DEFAULT 0")
        database.execute(f"PRAGMA user_version = {FORMAT}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, json.JSONDecodeError) as error:
        raise StoreError(f"cannot use {path}: {error}") from error


def _part(database: sqlite3.Connection, name: str, build: Callable[..., T]) -> T:
    row = database.execute("SELECT value FROM experiment WHERE name = ?", (name,)).fetchone()
    if row is None:
        raise sqlite3.DatabaseError(f"its {name} record is missing")
    try:
        return build(**json.loads(row[0]))
    except (TypeError, ValueError) as error:
        raise sqlite3.DatabaseError(f"its {name} record is damaged") from error


def read_sections(database: sqlite3.Connection) -> list[Section]:
    query = "SELECT count(*) FROM experiment WHERE name LIKE 'design%'"
    return [read_section(database, n) for n in range(database.execute(query).fetchone()[0] or 1)]


def read_section(database: sqlite3.Connection, number: int) -> Section:
    def design(items: list[Any], practice: list[Any], **others: Any) -> Design:
        trials = [(Item(*item), systems) for item, systems in practice]
        return Design(items=[Item(*item) for item in items], practice=trials, **others)

    ending = number or ""
    return Section(
        _part(database, f"settings{ending}", Settings),
        _part(database, f"design{ending}", design),
        _part(database, f"stimuli{ending}", Stimuli),
    )


def listener_name(number: int) -> str:
    return f"L{number:03}"
