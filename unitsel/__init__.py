"""A unit-selection speech synthesizer. What this module lists is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from unitsel.errors import CorpusError, TextError, UnitselError, UnitselWarning, VoiceError
from unitsel.options import Options

if TYPE_CHECKING:
    from unitsel.api import Voice
    from unitsel.formats.documents import Book, read_document
    from unitsel.hearing.checking import check_reading
    from unitsel.reading import normalize, phonemize
    from unitsel.synthesis.speech import Speech
    from unitsel.voice.locate import list_voices

    __version__: str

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
    "list_voices",
    "normalize",
    "phonemize",
    "read_document",
]

# Imported on first use, so that the front end and `--help` do not wait for numba.
_HOMES = {"Speech": "unitsel.synthesis.speech", "Voice": "unitsel.api"}
_HOMES["check_reading"] = "unitsel.hearing.checking"
_HOMES |= dict.fromkeys(("Book", "read_document"), "unitsel.formats.documents")
_HOMES |= dict.fromkeys(("normalize", "phonemize"), "unitsel.reading")
_HOMES["list_voices"] = "unitsel.voice.locate"


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("unitsel")
    if name not in _HOMES:
        raise AttributeError(f"module 'unitsel' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
