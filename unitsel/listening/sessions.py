"""A listener's way through the trials. Every request may be repeated without harm."""

import hashlib
import json
import re
import sqlite3
import time
from collections import Counter
from typing import Any

from unitsel.listening.design import PAIRED_TESTS, Settings, schedule
from unitsel.listening.store import (
    Store,
    listener_name,
    read_design,
    read_settings,
    read_stimuli,
)
from unitsel.web.hosting import Refusal

LONGEST_ANSWER = 500  # characters
_GIVEN_UP = 30 * 60  # seconds of silence after which a place in the square is offered again

State = dict[str, Any]


class Sessions:
    def __init__(self, store: Store) -> None:
        self._store = store

    def enrol(self, token: str, label: str, page: str) -> State:
        with self._store.transaction(write=True) as database:
            if _find(database, token) is None:
                _add_listener(database, token, label, page)
            return _state(database, _listener(database, token))

    def state(self, token: str) -> State:
        with self._store.transaction() as database:
            return _state(database, _listener(database, token))

    def audio(self, token: str, position: int, slot: int) -> str:
        """The file name of a stimulus of the current trial."""
        with self._store.transaction() as database:
            trial = _require_current(database, _listener(database, token), position)
            plays = _plays(trial, slot)
            if 0 < _play_limit(read_settings(database), trial) <= plays[slot]:
                raise Refusal(409, "no_plays_left", "this stimulus may not be played again")
            return str(json.loads(trial["audio"])[slot])

    def heard(self, token: str, position: int, slot: int, count: int) -> None:
        with self._store.transaction(write=True) as database:
            listener = _listener(database, token)
            plays = _plays(_require_current(database, listener, position), slot)
            plays[slot] = max(plays[slot], count)
            database.execute(
                "UPDATE trials SET plays = ? WHERE listener = ? AND position = ?",
                (json.dumps(plays), listener, position),
            )

    def answer(self, token: str, position: int, answer: str, seconds: float) -> State:
        with self._store.transaction(write=True) as database:
            listener = _listener(database, token)
            earlier = database.execute(
                "SELECT * FROM trials WHERE listener = ? AND position = ? AND answer IS NOT NULL",
                (listener, position),
            ).fetchone()
            trial = earlier or _require_current(database, listener, position)
            answer = _checked(read_settings(database), trial["role"], answer)
            if earlier and earlier["answer"] != answer:
                raise Refusal(409, "already_answered", "this trial has another answer already")
            if not all(json.loads(trial["plays"])):
                raise Refusal(409, "not_heard", "every stimulus must be heard to its end first")
            if not earlier:
                database.execute(
                    "UPDATE trials SET answer = ?, seconds = ?, answered = ? "
                    "WHERE listener = ? AND position = ?",
                    (answer, seconds, time.time(), listener, position),
                )
            return _state(database, listener)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _find(database: sqlite3.Connection, token: str) -> int | None:
    row = database.execute("SELECT id FROM listeners WHERE token = ?", (_digest(token),)).fetchone()
    return row[0] if row else None


def _listener(database: sqlite3.Connection, token: str) -> int:
    if (listener := _find(database, token)) is None:
        raise Refusal(404, "unknown_listener", "this listener has not started the test")
    return listener


def _add_listener(database: sqlite3.Connection, token: str, label: str, page: str) -> None:
    design, now = read_design(database), time.time()
    others = database.execute(
        "SELECT square_row, count(answer) = count(*) OR coalesce(max(answered), consented) > ? "
        "FROM listeners JOIN trials ON listener = id GROUP BY id",
        (now - _GIVEN_UP,),
    ).fetchall()
    filled = Counter(group for group, counts in others if counts)
    group = min(range(design.groups), key=lambda group: filled[group])
    rank = sum(other == group for other, _ in others)
    listener = database.execute(
        "INSERT INTO listeners VALUES (NULL, ?, ?, ?, ?, ?)",
        (_digest(token), label, page, group, now),
    ).lastrowid
    database.executemany(
        "INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, NULL)",
        [
            (
                *(listener, position, trial.role, *trial.item, json.dumps(trial.systems)),
                *(trial.expected, json.dumps(trial.audio), json.dumps([0] * len(trial.audio))),
            )
            for position, trial in enumerate(schedule(design, read_stimuli(database), group, rank))
        ],
    )


def _current(database: sqlite3.Connection, listener: int) -> sqlite3.Row | None:
    trial: sqlite3.Row | None = database.execute(
        "SELECT * FROM trials WHERE listener = ? AND answer IS NULL ORDER BY position LIMIT 1",
        (listener,),
    ).fetchone()
    return trial


def _require_current(database: sqlite3.Connection, listener: int, position: int) -> sqlite3.Row:
    trial = _current(database, listener)
    if trial is None or trial["position"] != position:
        raise Refusal(409, "out_of_order", f"trial {position} is not the current one")
    return trial


def _plays(trial: sqlite3.Row, slot: int) -> list[int]:
    plays: list[int] = json.loads(trial["plays"])
    if not 0 <= slot < len(plays):
        raise Refusal(404, "no_such_stimulus", f"this trial has no stimulus {slot}")
    return plays


def _play_limit(settings: Settings, trial: sqlite3.Row) -> int:
    return 0 if trial["role"] == "check" else settings.plays


def _state(database: sqlite3.Connection, listener: int) -> State:
    """All that a browser learns: no system, item, text or file name."""
    total = database.execute("SELECT count(*) FROM trials WHERE listener = ?", (listener,))
    state: State = {"listener": listener_name(listener), "total": total.fetchone()[0]}
    if (trial := _current(database, listener)) is None:
        return state | {"trial": None}
    shown = {"position": trial["position"], "role": trial["role"]}
    shown["plays"] = json.loads(trial["plays"])
    shown["limit"] = _play_limit(read_settings(database), trial)
    return state | {"trial": shown}


def _checked(settings: Settings, role: str, answer: str) -> str:
    """The answer as it is stored."""
    if role != "check" and settings.test == "intelligibility":
        return " ".join("".join(c if c.isprintable() else " " for c in answer).split())
    if role != "check" and settings.test in PAIRED_TESTS:
        pattern, allowed = "[ab]", "a or b"
    elif role != "check" and settings.scale == "tenths":
        pattern, allowed = r"[1-4]\.[0-9]|5\.0", "from 1.0 to 5.0, with one decimal"
        answer = answer if "." in answer else f"{answer}.0"
    else:
        pattern, allowed = "[1-5]", "a whole number from 1 to 5"
    if not re.fullmatch(pattern, answer):
        raise Refusal(422, "out_of_range", f"the answer must be {allowed}", "answer")
    return answer
