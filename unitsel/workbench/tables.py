"""The chosen units as JSON, a table or a TextGrid."""

import json
from dataclasses import fields

from unitsel.renderers.protocol import Unit
from unitsel.synthesis.exports import MARKS_VERSION, mark_tiers, rounded
from unitsel.synthesis.speech import Speech
from unitsel.tables.cells import format_table

_COLUMNS = [column.name for column in fields(Unit) if column.name != "choice"]


def units_as_json(speech: Speech, duration: float) -> str:
    data = {"format": MARKS_VERSION, "units": [rounded(unit) for unit in speech.units]}
    return json.dumps(data, ensure_ascii=False, indent=1) + "\n"


def units_as_table(separator: str, speech: Speech, duration: float) -> str:
    rows = [[row[name] for name in _COLUMNS] for row in map(rounded, speech.units)]
    return format_table([_COLUMNS, *rows], separator)


def units_as_textgrid(speech: Speech, duration: float) -> str:
    from unitsel.formats.labels.textgrid import format_textgrid

    units = [
        (unit.start, unit.end, f"{unit.phones} ({unit.recording}, {unit.target_cost:.1f})")
        for unit in speech.units
        if unit.end > unit.start
    ]
    joins = {unit.start: f"{unit.join_cost:.1f}" for unit in speech.units if unit.is_joined}
    return format_textgrid(
        mark_tiers(speech) | {"units": units}, duration, {"joins": list(joins.items())}
    )
