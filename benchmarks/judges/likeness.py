"""Likeness to a speaker, as Resemblyzer's encoder hears it. It hears the room and microphone too.

`pip install --no-deps resemblyzer webrtcvad-wheels`
"""

from collections.abc import Sequence

import numpy as np

from unitsel.errors import UnitselError

Clip = tuple[np.ndarray, int]


class SpeakerEncoder:
    def __init__(self) -> None:
        try:
            from resemblyzer import VoiceEncoder, preprocess_wav
        except ImportError as error:
            advice = "pip install --no-deps resemblyzer webrtcvad-wheels"
            raise UnitselError(f"likeness needs: {advice}") from error
        self._encoder, self._preprocess = VoiceEncoder("cpu", verbose=False), preprocess_wav

    def embed(self, clips: Sequence[Clip]) -> np.ndarray:
        """Of unit length, so that the product of two is their cosine."""
        return self._encoder.embed_speaker([self._preprocess(*clip) for clip in clips])
