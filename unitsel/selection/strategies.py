"""Which levels of unit a search may use."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from unitsel.options import LEVELS
from unitsel.runtime.arrays import Booleans
from unitsel.voice.index import Level


class Strategy(NamedTuple):
    """Diphones are always on offer, since nothing else fills the gaps."""

    levels: Booleans  # whether each Level is
    plays_sentences: bool  # as they were recorded
    is_greedy: bool  # it takes the longest run of phones, and nothing competes with that


@lru_cache(maxsize=64)
def parse_strategy(name: str) -> Strategy:
    """One of STRATEGIES, or any of LEVELS joined by `+`."""
    levels = LEVELS if name == "multilevel" else name.split("+")
    offered = [level > Level.DIPHONE and level.name.lower() in levels for level in Level]
    return Strategy(np.array(offered), "sentence" in levels, name == "nonuniform")
