"""Cost weights: read from YAML, and laid out for the kernels."""

import copy
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.dsp.frames import CEPSTRUM_STEP, ENERGY_STEP, PITCH_STEP
from unitsel.errors import VoiceError
from unitsel.formats.yamlfile import line_of, read_mapping
from unitsel.selection.targets import COLUMNS
from unitsel.voice.index import ODDITIES, Level
from unitsel.voice.manifest import SETTINGS

_LARGEST = 100_000
_CHOICES = {"prosody": ("symbolic", "rules")}


class JoinWeights(NamedTuple):
    """In the units of packed frames, with alpha applied."""

    spectrum: float
    pitch: float
    energy: float
    adjacency: float
    phone_edge: float


class Weights(NamedTuple):
    target: Integers  # (2, features) uint16, for the left and the right half of a phone
    target_step: float  # what 1 stands for in `target`
    oddness: Floats  # (len(ODDITIES),) float32
    levels: Floats  # a factor for the target cost at each Level
    join: JoinWeights
    candidates: int
    beam: int
    margin: float
    scarce: int


@cache
def _defaults() -> dict[str, Any]:
    return read_mapping(Path(__file__).with_name("weights.yaml"))


def voice_settings(folder: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The defaults, overridden by the voice's own settings and then by `overrides`."""
    settings = copy.deepcopy(_defaults())
    own = own_settings(folder)
    if fault := _override(settings, own):
        path = folder / SETTINGS
        raise VoiceError(f"{path}:{line_of(path, fault.keys)}: {fault}")
    if fault := _override(settings, overrides or {}):
        raise VoiceError(f"settings: {fault}")
    return settings


def own_settings(folder: Path) -> dict[str, Any]:
    path = folder / SETTINGS
    return read_mapping(path, typed_numbers=True) if path.exists() else {}


class _Fault(NamedTuple):
    keys: tuple[str, ...]
    problem: str

    def __str__(self) -> str:
        return f"{'.'.join(self.keys)} {self.problem}"


def _override(
    settings: dict[str, Any], overrides: Mapping[str, Any], above: tuple[str, ...] = ()
) -> _Fault | None:
    for key, value in overrides.items():
        keys = (*above, str(key))
        if key not in settings:
            return _Fault(keys, "is not a setting")
        if problem := _problem(key, settings[key], value):
            return _Fault(keys, problem)
        if not isinstance(value, Mapping):
            settings[key] = value
        elif fault := _override(settings[key], value, keys):
            return fault
    return None


def _problem(key: str, default: object, value: object) -> str | None:
    if isinstance(default, dict):
        return None if isinstance(value, Mapping) else "must hold `name: number` pairs"
    if key in _CHOICES:
        return None if value in _CHOICES[key] else f"must be {' or '.join(_CHOICES[key])}"
    if isinstance(default, list):
        fits = (
            isinstance(value, list) and len(value) == len(default) and all(map(_is_weight, value))
        )
        return None if fits else f"must be a list of {len(default)} numbers"
    return None if _is_weight(value) else f"must be a number from 0 to {_LARGEST}"


def _is_weight(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value <= _LARGEST


def compile_weights(settings: Mapping[str, Any], columns: Sequence[str]) -> Weights:
    """Lay `settings` out for a voice whose feature columns have these names."""
    by_name = {}
    for column in COLUMNS:
        weight = settings["target"][column.feature]
        if column.offset == 0:
            by_name[column.name] = (weight, weight)
            continue
        near = settings["neighbours"][column.tier][abs(column.offset) - 1]
        far_tier = "far_segment" if column.tier == "segment" else column.tier
        far = settings["neighbours"][far_tier][abs(column.offset) - 1]
        left, right = (near, far) if column.offset < 0 else (far, near)
        by_name[column.name] = (weight * left, weight * right)
    target = np.array([by_name.get(name, (0, 0)) for name in columns], np.float32)
    step = float(target.sum(axis=0).max()) / 65000 or 1.0  # all mismatches together fit 16 bits
    join = {name: float(settings["alpha"] * weight) for name, weight in settings["join"].items()}
    return Weights(
        np.ascontiguousarray(np.round(target.T / step), np.uint16),
        step,
        np.array([settings["oddness"][name] for name in ODDITIES], np.float32),
        np.array([settings["levels"].get(level.name.lower(), 1) for level in Level], float),
        JoinWeights(
            join["spectrum"] * CEPSTRUM_STEP,
            join["pitch"] * PITCH_STEP,
            join["energy"] * ENERGY_STEP,
            join["adjacency"],
            join["phone_edge"],
        ),
        max(1, int(settings["candidates"])),
        int(settings["beam"]),
        float(settings["margin"]),
        int(settings["scarce"]),
    )
