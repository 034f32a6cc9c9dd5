"""A long recording, read once in blocks: its samples go to disk and its spectrum stays."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.ndimage

from unitsel.dsp.frames import hop_length
from unitsel.dsp.spectrum import energy, mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.audio import audio_blocks
from unitsel.runtime.arrays import Floats, Integers, to_pcm16

_BLOCK_FRAMES = 3000
_SHORTEST_PAUSE = 15  # frames
_QUIET = 0.3  # of the way from the noise to loud speech, in dB
_DEEPEST_QUIET = 42.0  # dB under loud speech


@dataclass(frozen=True)
class LongSound:
    samples: Path  # mono int16
    sample_rate: int
    mel: Floats  # (frames, bands) float16
    pauses: Integers  # (n, 2): the first frame of each and its end; there is one at either end

    @classmethod
    def read(cls, audio: Path, scratch: Path) -> "LongSound":
        parts, rest, rate = [], np.zeros(0, np.float32), 0
        with scratch.open("wb") as file:
            for block, rate in audio_blocks(audio):
                file.write(to_pcm16(block).tobytes())
                rest, size = np.concatenate([rest, block]), _BLOCK_FRAMES * hop_length(rate)
                while len(rest) >= size:
                    parts.append(mel_spectrum(rest[:size], rate)[:-1].astype(np.float16))
                    rest = rest[size:]
        if not rate:
            raise CorpusError("the recording is empty")
        parts.append(mel_spectrum(rest, rate).astype(np.float16))
        levels = np.concatenate([energy(part.astype(np.float32)) for part in parts])
        return cls(scratch, rate, np.concatenate(parts), _pauses(levels))

    @property
    def frame_seconds(self) -> float:
        return hop_length(self.sample_rate) / self.sample_rate

    def between(self, first: int, end: int) -> Integers:
        """The samples of these frames."""
        hop = hop_length(self.sample_rate)
        return np.fromfile(self.samples, "<i2", (end - first) * hop, offset=2 * first * hop)


def _pauses(levels: Floats) -> Integers:
    noise, loud = np.percentile(levels, [3, 90])
    is_quiet = levels < max(noise + _QUIET * (loud - noise), loud - _DEEPEST_QUIET)
    is_quiet = scipy.ndimage.binary_opening(
        np.pad(is_quiet, _SHORTEST_PAUSE, constant_values=True), np.ones(_SHORTEST_PAUSE)
    )
    edges = np.flatnonzero(np.diff(is_quiet, prepend=False, append=False)) - _SHORTEST_PAUSE
    return edges.reshape(-1, 2).clip(0, len(levels))
