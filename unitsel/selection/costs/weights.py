"""Lays a voice's settings out for the kernels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.selection.costs.join_costs import JOIN_COSTS
from unitsel.selection.costs.settings import Settings
from unitsel.selection.targets.features import COLUMNS, Column, Tier
from unitsel.voice.index import ODDITIES, Level


class JoinWeights(NamedTuple):
    """With alpha applied."""

    terms: tuple[np.float32, ...]  # for each of JOIN_COSTS, in the steps of packed frames
    adjacency: float  # for any join of units that were not neighbours
    phone_edge: float  # more for one between phones


class Weights(NamedTuple):
    """The settings that the search reads; weights.yaml explains them."""

    target: Integers  # (2, features) uint16, for the left and the right half of a phone
    target_step: float  # what 1 stands for in `target`
    oddness: Floats  # (len(ODDITIES),) float32
    levels: Floats  # a factor for the target cost at each Level
    join: JoinWeights
    candidates: int
    beam: int
    margin: float
    scarce: int
    borrowed: float


def compile_weights(
    settings: Settings, columns: Sequence[str], symbolic_share: float = 1.0
) -> Weights:
    """Lay `settings` out for a voice whose feature columns have these names."""
    by_name = {column.name: _half_phone_weights(settings, column) for column in COLUMNS}
    target = np.array([by_name.get(name, (0, 0)) for name in columns], np.float32)
    step = float(target.sum(axis=0).max()) / 65000 or 1.0  # all mismatches together fit 16 bits
    return Weights(
        np.ascontiguousarray(np.round(target.T / step), np.uint16),
        step * symbolic_share,
        np.array([settings["oddness"][name] for name in ODDITIES], np.float32),
        np.array([settings["levels"].get(level.name.lower(), 1) for level in Level], float),
        join_weights({name: settings["alpha"] * own for name, own in settings["join"].items()}),
        max(1, int(settings["candidates"])),
        int(settings["beam"]),
        float(settings["margin"]),
        int(settings["scarce"]),
        float(settings["borrowed"]),
    )


def join_weights(join: Mapping[str, float]) -> JoinWeights:
    """From weights in the units of weights.yaml."""
    terms = tuple(np.float32(join[cost.name] * cost.step) for cost in JOIN_COSTS)
    return JoinWeights(terms, float(join["adjacency"]), float(join["phone_edge"]))


def unindexed_features(settings: Settings, columns: Sequence[str]) -> list[str]:
    """The features that have a weight, and that a voice with these columns lacks."""
    missing = (c for c in COLUMNS if c.name not in columns)
    return sorted({c.feature.name for c in missing if any(_half_phone_weights(settings, c))})


def _half_phone_weights(settings: Settings, column: Column) -> tuple[float, float]:
    weight, tier = settings["target"][column.feature.name], column.feature.tier
    if column.offset == 0:
        return weight, weight
    shares, distance = settings["neighbours"], abs(column.offset) - 1
    near = weight * shares[tier.name.lower()][distance]
    far = weight * shares["far_segment"][distance] if tier == Tier.SEGMENT else near
    return (near, far) if column.offset < 0 else (far, near)
