"""Writes a speech's sound or its marks, for `Speech.save`."""

import os
import tempfile
from pathlib import Path
from typing import IO, TYPE_CHECKING

from unitsel.errors import UnitselError
from unitsel.formats.audio_output import SOUND_SUFFIXES, check_suffix, write_audio
from unitsel.runtime.atomic import replacing
from unitsel.synthesis.exports import MARK_FORMATS, marks_formatter

if TYPE_CHECKING:
    from unitsel.synthesis.speech import Speech


def save(speech: "Speech", target: str | os.PathLike[str] | IO[bytes], kind: str | None) -> None:
    is_path = isinstance(target, str | os.PathLike)
    name = Path(str(os.fspath(target) if is_path else getattr(target, "name", "speech")))  # type: ignore[arg-type]
    named = name.with_suffix(f".{kind.lstrip('.')}") if kind and kind.strip(".").isalnum() else name
    if named.suffix.lower() not in (*SOUND_SUFFIXES, *MARK_FORMATS):
        kinds = ", ".join([*SOUND_SUFFIXES, *MARK_FORMATS])
        raise UnitselError(
            f"cannot write {name}: the name must end in {kinds}, or format= name one"
        )
    if isinstance(target, str | os.PathLike):
        with replacing(name) as draft:
            _write(speech, draft, named)
    else:
        with tempfile.TemporaryDirectory() as folder:  # most encoders must seek
            _write(speech, draft := Path(folder, "speech"), named)
            target.write(draft.read_bytes())


def _write(speech: "Speech", draft: Path, name: Path) -> None:
    if name.suffix.lower() in MARK_FORMATS:
        text = marks_formatter(name)(speech, speech.start + speech.duration)
        draft.write_bytes(text.encode("utf-8", "replace"))
    else:
        check_suffix(name)
        with write_audio(draft, name, speech.sample_rate, {}) as append:
            append(speech.samples)
