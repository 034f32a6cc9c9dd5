"""A listener's way through the trials. Every request may be repeated without harm."""

import hashlib
import json
import random
import sqlite3
import time
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from unitsel.listening.answers import checked_answer
from unitsel.listening.design import (
    MOST_MISHEARD,
    Section,
    Settings,
    group_count,
    shuffled,
    whole_schedule,
)
from unitsel.listening.store import Store, listener_name, migrate, read_section, read_sections
from unitsel.web.hosting import Refusal

LONGEST_ANSWER = 500  # characters
_GIVEN_UP = 10 * 60  # seconds of silence after which a place in the square is offered again

State = dict[str, Any]


class Sessions:
    def __init__(self, store: Store, excluded: Collection[str] = ()) -> None:
        """The `excluded` listeners, by code or id, hold no row of the square."""
        self._store, self._excluded = store, set(excluded)

    def enrol(
        self, token: str, label: str, page: str, parameters: Mapping[str, str] | None = None
    ) -> State:
        with self._store.transaction(write=True) as database:
            if _find(database, token) is None:
                migrate(database)
                if (begun := _earlier_run(database, label)) is None:
                    group = _neediest_row(database, self._excluded)
                    _add_listener(database, token, label, page, parameters or {}, group)
                else:  # the same id in another browser
                    database.execute(
                        "UPDATE listeners SET token = ? WHERE id = ?", (_digest(token), begun)
                    )
            return _state(database, _listener(database, token))

    def state(self, token: str) -> State:
        with self._store.transaction() as database:
            return _state(database, _listener(database, token))

    def audio(self, token: str, position: int, slot: int) -> str:
        """The file name of a stimulus of the current trial."""
        with self._store.transaction() as database:
            trial = _require_current(database, _listener(database, token), position)
            plays = _plays(trial, slot)
            if 0 < _play_limit(_section(database, trial).settings, trial) <= plays[slot]:
                raise Refusal(409, "no_plays_left", "this stimulus may not be played again")
            return str(json.loads(trial["audio"])[slot])

    def picture(self, token: str, position: int, slot: int) -> str:
        """The file name of the picture of one of the current trial's choices."""
        with self._store.transaction() as database:
            trial = _require_current(database, _listener(database, token), position)
            section = _section(database, trial)
            choice = dict(enumerate(_choices(section, trial))).get(slot, "")
            if choice not in section.stimuli.pictures:
                raise Refusal(404, "no_such_stimulus", f"this trial has no picture {slot}")
            return section.stimuli.pictures[choice]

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
            section, rated = _section(database, trial), len(json.loads(trial["systems"]))
            choices = _choices(section, trial)
            answer = checked_answer(section.settings, trial["role"], answer, rated, choices)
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


def _earlier_run(database: sqlite3.Connection, label: str) -> int | None:
    """One that is unfinished. A panel's listener who has finished wants the code again."""
    query = (
        "SELECT min(id) FROM listeners JOIN trials ON listener = id "
        "WHERE label = ? AND (answer IS NULL OR ?)"
    )
    is_panel = bool(read_section(database, 0).settings.completion)
    return database.execute(query, (label, is_panel)).fetchone()[0] if label else None


def _neediest_row(database: sqlite3.Connection, excluded: set[str]) -> int:
    """By the listeners who count or still may. One who has finished is the surer."""
    hopeful, finished, labels = Counter[int](), Counter[int](), set[str]()
    for number, label, row, is_finished, last_seen, inattentive, misheard in database.execute(
        "SELECT id, label, square_row, count(answer) = count(*),"
        " coalesce(max(answered), consented), total(role = 'check' AND answer != expected),"
        " total(role = 'headphones' AND answer != expected)"
        " FROM listeners JOIN trials ON listener = id GROUP BY id ORDER BY id"
    ):
        has_failed = inattentive or misheard > MOST_MISHEARD or (label and label in labels)
        if not (has_failed or excluded & {label, listener_name(number)}):
            finished[row] += is_finished
            hopeful[row] += is_finished or last_seen > time.time() - _GIVEN_UP
        labels.add(label)
    rows = range(group_count(read_sections(database)))
    return min(rows, key=lambda row: (hopeful[row], finished[row]))


def _add_listener(
    database: sqlite3.Connection,
    token: str,
    label: str,
    page: str,
    parameters: Mapping[str, str],
    group: int,
) -> None:
    sections, now = read_sections(database), time.time()
    query = "SELECT count(*) FROM listeners WHERE square_row = ?"
    [rank] = database.execute(query, (group,)).fetchone()
    listener = database.execute(
        "INSERT INTO listeners VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        (_digest(token), label, page, group, now, json.dumps(parameters)),
    ).lastrowid
    database.executemany(
        "INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, NULL, ?)",
        [
            (
                *(listener, position, trial.role, *trial.item, json.dumps(trial.systems)),
                *(trial.expected, json.dumps(trial.audio), json.dumps([0] * len(trial.audio))),
                section,
            )
            for position, (section, trial) in enumerate(whole_schedule(sections, group, rank))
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
    return {"test": settings.plays, "practice": settings.plays, "headphones": 1}.get(
        trial["role"], 0
    )


def _section(database: sqlite3.Connection, trial: sqlite3.Row) -> Section:
    return read_section(database, dict(trial).get("section", 0))


def _choices(section: Section, trial: sqlite3.Row) -> list[str]:
    """Where one is right, its place must not tell. A continuum's keep their places."""
    choices = section.design.choices.get(trial["item"], [])
    generator = random.Random(f"{section.design.seed} {trial['listener']} {trial['position']}")
    return shuffled(choices, generator) if trial["expected"] else choices


def _state(database: sqlite3.Connection, listener: int) -> State:
    """All that a browser learns: no system, item, text or file name."""
    total = database.execute("SELECT count(*) FROM trials WHERE listener = ?", (listener,))
    state: State = {"listener": listener_name(listener), "total": total.fetchone()[0]}
    if (trial := _current(database, listener)) is None:
        return state | {"trial": None, "completion": read_section(database, 0).settings.completion}
    shown = {"position": trial["position"], "role": trial["role"]}
    shown["plays"] = json.loads(trial["plays"])
    section, shown["section"] = _section(database, trial), dict(trial).get("section", 0)
    shown["limit"] = _play_limit(section.settings, trial)
    shown["choices"] = [(own, own in section.stimuli.pictures) for own in _choices(section, trial)]
    return state | {"trial": shown}
