"""A user's lexicon, given as a file or as a mapping."""

import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from unitsel.errors import TextError
from unitsel.language import FrontEnd, load_front_end
from unitsel.runtime.textfile import read_text

Lexicon = str | os.PathLike[str] | Mapping[str, str]
_UNFIT_ENTRY = re.compile(r"\A\Z|[\s,;=#\"]"), re.compile(r"\A\s*\Z|[\0-\x1f\x85\u2028\u2029]")


def lexicon_text(lexicon: Lexicon) -> str:
    if not isinstance(lexicon, Mapping):
        return read_text(Path(lexicon))
    for entry in lexicon.items():
        if not all(isinstance(part, str) for part in entry):
            raise TextError(f"lexicon: {entry[0]!r} and its pronunciation must be text")
        if any(unfit.search(part) for unfit, part in zip(_UNFIT_ENTRY, entry, strict=True)):
            problem = "must be one word, with a pronunciation on one line"
            raise TextError(f"lexicon: {entry[0][:40]!r} {problem}")
    return "\n".join(map(" = ".join, lexicon.items()))


def with_lexicon(
    language: str, lexicon: Lexicon | None, text: str | None, beneath: Path | None = None
) -> FrontEnd:
    """A front end reads a file. Unless the lexicon is one, `text` is put in one."""
    path = None if lexicon is None or isinstance(lexicon, Mapping) else Path(lexicon)
    if text is None or (path and path.is_file()):
        return load_front_end(language, path, beneath=beneath)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "lexicon")).write_text(text, "utf-8", "replace", newline="")
        try:
            return load_front_end(language, path, beneath=beneath)
        except TextError as error:
            if not (place := re.match(rf"{re.escape(str(path))}:(\d+)", str(error))):
                raise
            word = text.splitlines()[int(place[1]) - 1].partition(" = ")[0]
            raise TextError(f"lexicon{str(error)[place.end() :]} (for {word[:40]!r})") from error
