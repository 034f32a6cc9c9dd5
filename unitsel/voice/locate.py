"""Finds a voice by its name or folder."""

import os
from importlib.resources import files
from pathlib import Path

from unitsel.errors import VoiceError
from unitsel.runtime.folders import user_voices_folder
from unitsel.voice.manifest import MANIFEST

DEFAULT_VOICE = "starter"


def bundled_folder() -> Path:
    """Where the voices that come with unitsel lie."""
    return Path(str(files("unitsel_voices")))


def named_voices() -> dict[str, Path]:
    """The bundled voices and the user's, which win a clash of names."""
    return {
        manifest.parent.name: manifest.parent
        for parent in (bundled_folder(), user_voices_folder())
        for manifest in sorted(parent.glob(f"*/{MANIFEST}"))
    }


def is_pack(voice: str | os.PathLike[str]) -> bool:
    """Whether this names a file, and not an installed voice."""
    return voice not in named_voices() and os.path.isfile(voice)  # noqa: PTH113


def locate_voice(voice: str | os.PathLike[str]) -> Path:
    """A string is a name if a voice has that name, and otherwise a folder or a pack."""
    known = named_voices()
    if isinstance(voice, str) and voice in known:
        return known[voice]
    if voice and os.path.isdir(voice):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        return Path(voice)
    if is_pack(voice):
        from unitsel.voice.pack import open_pack

        return open_pack(Path(voice))
    raise VoiceError(
        f"unknown voice {os.fspath(voice)!r}: it is no folder, and the installed voices are "
        + (", ".join(known) or "none")
    )


def list_voices() -> list[str]:
    """The names that `Voice.load` knows: the bundled voices, and those that are installed."""
    return sorted(named_voices())
