"""The lexicon that a voice keeps, so that it says its family's names wherever it goes."""

from pathlib import Path

from unitsel.language import FrontEnd, Lexicons, load_front_end, optional_part
from unitsel.runtime.atomic import write_text
from unitsel.runtime.textfile import read_text
from unitsel.voice.manifest import LEXICON, own_lexicon


def voice_front_end(folder: Path, language: str, lexicon: Path | None = None) -> FrontEnd:
    return load_front_end(language, lexicon, beneath=own_lexicon(folder))


def keep_lexicon(folder: Path, front_end: FrontEnd, lexicon: Path | None) -> None:
    """Store what `voice_front_end` has read, if it was given a `lexicon`."""
    if lexicon is None:
        return
    merged = optional_part(front_end, Lexicons)
    lines = merged.lexicon_lines() if merged else read_text(lexicon).splitlines()
    write_text(folder / LEXICON, "".join(f"{line}\n" for line in lines))
