"""Reads the language's data files."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from unitsel.phones import PhoneSet

DATA = Path(__file__).parent / "data"
_SAFE_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def read_yaml(name: str) -> Any:
    return yaml.load((DATA / name).read_text(encoding="utf-8"), Loader=_SAFE_LOADER)


@cache
def read_rows(name: str) -> tuple[tuple[str, ...], ...]:
    """The rows of a tab-separated file, without blank lines and lines that start with `#`."""
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    return tuple(tuple(line.split("\t")) for line in lines if line.strip() and line[0] != "#")


@cache
def phone_set() -> PhoneSet:
    return PhoneSet.from_rows(
        read_yaml("phones.yaml"),
        read_yaml("phone_aliases.yaml"),
        read_yaml("phone_reductions.yaml"),
    )
