"""A unit-selection speech synthesizer. What this module lists is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from unitsel.errors import CorpusError, TextError, UnitselError, UnitselWarning, VoiceError
from unitsel.options import Options

if TYPE_CHECKING:
    from unitsel.api import Voice
    from unitsel.formats.documents import Book, read_document
    from unitsel.hearing.checking import check_reading
    from unitsel.synthesis.speech import Speech

__all__ = [
    "Book",
    "CorpusError",
    "Options",
    "Speech",
    "TextError",
    "UnitselError",
    "UnitselWarning",
    "Voice",
    "VoiceError",
    "check_reading",
    "read_document",
]

# Imported on first use, so that the front end and `--help` do not wait for numba.
_HOMES = {"Speech": "unitsel.synthesis.speech", "Voice": "unitsel.api"}
_HOMES["check_reading"] = "unitsel.hearing.checking"
_HOMES |= dict.fromkeys(("Book", "read_document"), "unitsel.formats.documents")


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'unitsel' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
