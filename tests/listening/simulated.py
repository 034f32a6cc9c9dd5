"""Simulated listeners, and the reports that they give."""

import json
import random

from support import run_unitsel
from unitsel.listening.sessions import Sessions
from unitsel.listening.store import Store


def take(folder, choose, trials=None, label=""):
    """One listener answers by `choose(systems, text)`."""
    store = Store(folder)
    state = Sessions(store).enrol(f"{random.getrandbits(128):032x}", label, "pl")
    number = int(state["listener"][1:])
    with store.transaction(write=True) as database:
        query = "SELECT position, systems, text FROM trials WHERE listener = ?"
        for position, systems, text in database.execute(query, (number,)).fetchall()[:trials]:
            database.execute(
                "UPDATE trials SET answer = ?, seconds = 3, answered = 1 "
                "WHERE listener = ? AND position = ?",
                (choose(json.loads(systems), text), number, position),
            )
    return state


def report(source, *flags):
    result = run_unitsel("listen", "report", source, *flags)
    assert result.status == 0, result.err
    return result.out


def assert_the_export_gives_the_same_report(folder):
    report(folder)
    report(folder / "report" / "answers.csv", "-o", folder / "again")
    for name in ("systems.csv", "items.csv", "mixed.csv", "exclusions.csv"):
        assert (folder / "again" / name).read_bytes() == (folder / "report" / name).read_bytes()
