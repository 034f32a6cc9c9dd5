"""The array types in signatures, and the change between float and 16-bit samples."""

from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Booleans = NDArray[np.bool_]

VECTOR_BYTES = 32  # rows whose width is a multiple of this are compared as vectors
# Held to read an array's file: numpy parses a header with `ast`, which two threads can break.
header_lock = Lock()


def to_pcm16(samples: Floats) -> Integers:
    """Floats from -1 to 1 as rounded and clipped int16."""
    scaled = samples * 32768
    return np.rint(scaled.clip(-32768, 32767, out=scaled), out=scaled).astype("<i2")


def from_pcm16(samples: Integers) -> Floats:
    """int16 as float32 from -1 to 1."""
    return samples / np.float32(32768)
