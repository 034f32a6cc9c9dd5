"""A voice's settings: the defaults of weights.yaml, and what overrides them."""

import copy
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypedDict, cast

from unitsel.errors import VoiceError
from unitsel.formats.yaml_values import Value, raising
from unitsel.formats.yamlfile import read_mapping
from unitsel.options import PROSODIES
from unitsel.selection.costs.join_costs import JOIN_COSTS
from unitsel.selection.targets.features import FEATURES
from unitsel.voice.manifest import SETTINGS

_LARGEST = 100_000
_EARLIER_NAMES = {"wishes": "prosody_targets"}
# What earlier releases wrote for a noisy corpus. The default join costs are as heavy by themselves.
_EARLIER_NOISE_SETTINGS = {
    "alpha": 4,
    "margin": 20,
    "oddness": {"voicing": 8, "level": 4},
    "correction": {"duration": 0, "level": 0, "pitch": 0},
}


class Settings(TypedDict):
    """Each is explained in weights.yaml."""

    prosody: str
    alpha: float
    candidates: float
    beam: float
    margin: float
    scarce: float
    borrowed: float
    target: dict[str, float]
    neighbours: dict[str, list[float]]
    levels: dict[str, float]
    oddness: dict[str, float]
    acoustic: dict[str, float]
    prosody_targets: dict[str, float]
    join: dict[str, float]
    concatenation: dict[str, float]
    correction: dict[str, float]


Overrides = Mapping[str, Any] | str | os.PathLike[str]  # some settings, or a YAML file of them


@cache
def default_settings() -> Settings:
    """Shared by all callers, so copy it before a change."""
    defaults = read_mapping(Path(__file__).with_name("weights.yaml"))
    for section, entries in (("target", FEATURES), ("join", JOIN_COSTS)):
        defaults[section] = {entry.name: 0.0 for entry in entries} | defaults[section]
    return cast(Settings, defaults)


def voice_settings(folder: Path, overrides: Overrides | None = None) -> Settings:
    """The defaults, overridden by the voice's own settings and then by `overrides`."""
    settings: dict[str, Any] = dict(copy.deepcopy(default_settings()))
    with raising(VoiceError):
        is_file = isinstance(overrides, str | os.PathLike)
        root = (
            Value.read(Path(cast(str, overrides)), lenient=True)
            if is_file
            else Value.of(overrides or {}, "settings")
        )
        given = _checked(root)
    for changes in (own_settings(folder), given):
        for key, value in changes.items():
            settings[key] = settings[key] | value if isinstance(value, dict) else value
    return cast(Settings, settings)


def own_settings(folder: Path) -> dict[str, Any]:
    """What the voice's settings.yaml holds, if it has one."""
    path = folder / SETTINGS
    with raising(VoiceError):
        own = _checked(Value.read(path, lenient=True)) if path.exists() else {}
    is_outdated = own == _EARLIER_NOISE_SETTINGS
    return {key: own[key] for key in ("oddness", "correction")} if is_outdated else own


def _checked(root: Value) -> dict[str, Any]:
    given = root.mapping([*default_settings(), *_EARLIER_NAMES])
    renamed = {_EARLIER_NAMES.get(key, key): value for key, value in given.items()}
    return {key: _like(default_settings().get(key), value) for key, value in renamed.items()}


def _like(default: Any, value: Value) -> Any:
    if isinstance(default, dict):
        return {key: _like(default[key], own) for key, own in value.mapping(default).items()}
    if isinstance(default, list):
        return list(value.numbers(len(default), 0, _LARGEST))
    if isinstance(default, str):
        return value.choice(PROSODIES)
    return float(value.data()) if value.is_boolean else value.number(0, _LARGEST)
