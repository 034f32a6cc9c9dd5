"""Checks a reading against its text with a speech recogniser. It needs the extra `hearing`."""

import os
from importlib.util import find_spec

ADVICE = "needs the `hearing` extra: in unitsel's folder, pip install '.[hearing]'"
DEFAULT_MODEL = "openai/whisper-small"


def is_installed() -> bool:
    return all(map(find_spec, ("ctranslate2", "huggingface_hub", "safetensors", "tokenizers")))


def chosen_model(model: str | os.PathLike[str] | None) -> str:
    return os.fspath(model or os.environ.get("UNITSEL_WHISPER") or DEFAULT_MODEL)
