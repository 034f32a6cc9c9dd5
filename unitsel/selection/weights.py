"""Cost weights: read from YAML, and laid out for the kernels."""

import copy
import math
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.dsp.frames import CEPSTRUM_STEP, ENERGY_STEP, PITCH_STEP
from unitsel.errors import VoiceError
from unitsel.formats.yamlfile import read_mapping
from unitsel.selection.targets import COLUMNS
from unitsel.voice.index import ODDITIES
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
    if (folder / SETTINGS).exists():
        _override(settings, read_mapping(folder / SETTINGS), f"{folder / SETTINGS}: ")
    _override(settings, overrides or {}, "settings: ")
    return settings


def _override(settings: dict[str, Any], overrides: Mapping[str, Any], where: str) -> None:
    for key, value in overrides.items():
        if key not in settings:
            raise VoiceError(f"{where}{key} is not a setting")
        default = settings[key]
        if isinstance(default, dict):
            if not isinstance(value, Mapping):
                raise VoiceError(f"{where}{key} must hold `name: number` pairs")
            _override(default, value, f"{where}{key}.")
            continue
        if key in _CHOICES:
            if value not in _CHOICES[key]:
                raise VoiceError(f"{where}{key} must be {' or '.join(_CHOICES[key])}")
        elif isinstance(default, list):
            if not (
                isinstance(value, list)
                and len(value) == len(default)
                and all(map(_is_weight, value))
            ):
                raise VoiceError(f"{where}{key} must be a list of {len(default)} numbers")
        elif not _is_weight(value):
            raise VoiceError(f"{where}{key} must be a number from 0 to {_LARGEST}")
        settings[key] = value


def _is_weight(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value) and 0 <= value <= _LARGEST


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
