"""The user's folders."""

import os
import re
from pathlib import Path

import platformdirs

_UNFIT_NAME = re.compile(
    r'^$|^\.|[\\/:*?"<>|\x00-\x1f]|^.{201}|^(?i:con|prn|aux|nul|com\d|lpt\d) *(\.|$)'
)


def cache_folder() -> Path:
    """For what can be made again."""
    return Path(os.environ.get("UNITSEL_CACHE") or platformdirs.user_cache_dir("unitsel", False))


def user_voices_folder() -> Path:
    """Where voices are found by name."""
    chosen = os.environ.get("UNITSEL_VOICES")
    return Path(chosen) if chosen else platformdirs.user_data_path("unitsel", False) / "voices"


def is_file_name(name: str) -> bool:
    """Whether every system lets a visible file have this name."""
    return not _UNFIT_NAME.search(name)
