"""Reads YAML safely, with errors that name the file and line."""

from pathlib import Path
from typing import Any

import yaml

from unitsel.errors import TextError
from unitsel.textfile import read_text

_SAFE_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_mapping(path: Path) -> dict[str, Any]:
    """The `key: value` pairs of a YAML file; an empty file has none."""
    try:
        content = yaml.load(read_text(path), Loader=_SAFE_LOADER)
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        raise TextError(f"{path}{line}: {error.problem}") from error
    except (yaml.YAMLError, ValueError) as error:
        raise TextError(f"{path}: {str(error).splitlines()[0]}") from error
    if content is not None and not isinstance(content, dict):
        raise TextError(f"{path}: expected lines of the form `key: value`")
    return content or {}
