"""The results file: one SQLite database with the design, the listeners and their answers."""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from unitsel.errors import UnitselError
from unitsel.language import Item
from unitsel.listening.design import Design, Settings, Stimuli
from unitsel.runtime.atomic import replacing

DATABASE = "results.sqlite"
FORMAT = 1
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
    def create(cls, path: Path, settings: Settings, design: Design, stimuli: Stimuli) -> "Store":
        parts: dict[str, Any] = {"settings": settings, "design": design, "stimuli": stimuli}
        rows = [(name, json.dumps(asdict(part))) for name, part in parts.items()]
        insert = "INSERT OR REPLACE INTO experiment VALUES (?, ?)"
        if path.exists():
            store = cls(path)
            with store.transaction(write=True) as database:
                store._check_unused(database)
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
        with self.transaction() as database:
            return read_design(database), read_stimuli(database)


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


def read_settings(database: sqlite3.Connection) -> Settings:
    return _part(database, "settings", Settings)


def read_stimuli(database: sqlite3.Connection) -> Stimuli:
    return _part(database, "stimuli", Stimuli)


def read_design(database: sqlite3.Connection) -> Design:
    def design(items: list[Any], practice: list[Any], **others: Any) -> Design:
        trials = [(Item(*item), systems) for item, systems in practice]
        return Design(items=[Item(*item) for item in items], practice=trials, **others)

    return _part(database, "design", design)


def listener_name(number: int) -> str:
    return f"L{number:03}"
