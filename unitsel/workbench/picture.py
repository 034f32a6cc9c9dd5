"""A spectrogram as a PNG file, which speaking has no library to draw."""

import struct
import zlib

import numpy as np

from unitsel.runtime.arrays import Floats

COLUMNS_PER_SECOND, TOP_HERTZ = 400, 8000
_WINDOW_SECONDS, _HERTZ_PER_ROW = 0.006, 40  # wide-band, which shows formants
_RANGE_DECIBELS, _PRE_EMPHASIS = 55, 0.97


def spectrogram(samples: Floats, sample_rate: int) -> bytes:
    size = round(_WINDOW_SECONDS * sample_rate)
    bright = np.pad(samples[1:] - _PRE_EMPHASIS * samples[:-1], size)
    middles = np.arange(0, len(samples), sample_rate / COLUMNS_PER_SECOND).astype(int)
    frames = bright[middles[:, None] + size // 2 + np.arange(size)] * np.hanning(size)
    spectra = np.abs(np.fft.rfft(frames, sample_rate // _HERTZ_PER_ROW))
    rows = TOP_HERTZ // _HERTZ_PER_ROW
    spectra = np.pad(spectra, [(0, 0), (0, rows)])[:, :rows]
    decibels = 20 * np.log10(spectra / max(spectra.max(), 1e-9) + 1e-9)
    return _png((-255 * decibels / _RANGE_DECIBELS).clip(0, 255).astype(np.uint8).T[::-1])


def _png(grey: np.ndarray) -> bytes:
    height, width = grey.shape
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 0, 0, 0, 0),
        b"IDAT" + zlib.compress(np.pad(grey, [(0, 0), (1, 0)]).tobytes()),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
