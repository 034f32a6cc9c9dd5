"""Chooses the form of an explanation by its file's name."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from unitsel.errors import UnitselError
from unitsel.formats.documents import Book
from unitsel.options import Options
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.synthesis.cast import DIALOGUE
from unitsel.synthesis.engine import Engine
from unitsel.synthesis.planning.casting import Casting
from unitsel.synthesis.speech import Speech
from unitsel.voice.summary import describe_borrowing
from unitsel.workbench.auditions import Auditions
from unitsel.workbench.page import Workbench
from unitsel.workbench.tables import units_as_json, units_as_table, units_as_textgrid

Explainer = Callable[[Speech, float], str]  # from speech and its duration to the file's text
_FORMS: dict[str, Explainer] = {
    ".json": units_as_json,
    ".csv": partial(units_as_table, ","),
    ".tsv": partial(units_as_table, "\t"),
    ".textgrid": units_as_textgrid,
}


def explainer(path: Path, engine: Engine, book: Book | None, options: Options) -> Explainer:
    """With no `book`, a rival cannot be heard in place."""
    if path.suffix.lower() == ".html":
        if not isinstance(renderer := engine.renderer, Concatenator):
            raise UnitselError(f"cannot write {path}: {engine.name} has no units to show")
        in_place = Auditions(engine, book, options).in_place if book else None
        borrowing = describe_borrowing(renderer.voice)
        recorded = {"": renderer.recorded}
        other = Casting(engine, options).cast.get(DIALOGUE)
        if other and isinstance(other.engine.renderer, Concatenator):
            recorded[other.prefix] = other.engine.renderer.recorded
        return Workbench(engine.name, in_place, recorded, borrowing).page
    if path.suffix.lower() not in _FORMS:
        raise UnitselError(
            f"cannot write {path}: the name must end in .html, .json, .csv, .tsv or .TextGrid"
        )
    return _FORMS[path.suffix.lower()]
