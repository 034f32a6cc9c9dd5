"""Chooses the form of an explanation by its file's name."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from unitsel.api import Voice
from unitsel.errors import UnitselError
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.synthesis.speech import Speech
from unitsel.voice.summary import describe_borrowing
from unitsel.workbench.page import Workbench
from unitsel.workbench.tables import units_as_json, units_as_table, units_as_textgrid

Explainer = Callable[[Speech, float], str]  # from speech and its duration to the file's text
_FORMS: dict[str, Explainer] = {
    ".json": units_as_json,
    ".csv": partial(units_as_table, ","),
    ".tsv": partial(units_as_table, "\t"),
    ".textgrid": units_as_textgrid,
}


def is_page(path: Path) -> bool:
    return path.suffix.lower() == ".html"


def explainer(path: Path, voice: Voice, say_pinned: Callable[[str], Speech] | None) -> Explainer:
    if is_page(path):
        if not isinstance(voice._renderer, Concatenator):
            raise UnitselError(f"cannot write {path}: {voice.name} has no units to show")
        borrowing = describe_borrowing(voice._renderer.voice)
        return Workbench(voice.name, say_pinned, voice._renderer.recorded, borrowing).page
    if path.suffix.lower() not in _FORMS:
        raise UnitselError(
            f"cannot write {path}: the name must end in .html, .json, .csv, .tsv or .TextGrid"
        )
    return _FORMS[path.suffix.lower()]
