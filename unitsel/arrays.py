"""The array types in signatures, and the change between float and 16-bit samples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Booleans = NDArray[np.bool_]


def to_pcm16(samples: Floats) -> Integers:
    scaled = samples * 32768
    return np.rint(scaled.clip(-32768, 32767, out=scaled), out=scaled).astype("<i2")


def from_pcm16(samples: Integers) -> Floats:
    return samples / np.float32(32768)
