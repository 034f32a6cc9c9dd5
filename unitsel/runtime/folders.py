"""The user's folders."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """For what can be made again."""
    return Path(os.environ.get("UNITSEL_CACHE") or platformdirs.user_cache_dir("unitsel", False))


def user_voices_folder() -> Path:
    """Where voices are found by name."""
    chosen = os.environ.get("UNITSEL_VOICES")
    return Path(chosen) if chosen else platformdirs.user_data_path("unitsel", False) / "voices"
