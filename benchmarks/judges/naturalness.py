"""Naturalness as NISQA-TTS predicts it (Mittag and Möller). It is not a listener's rating.

The network comes from its authors' package, whose pins are too old to install:
`pip install --no-deps nisqa`.
"""

import inspect
import json
from pathlib import Path

import librosa
import numpy as np
import torch

from benchmarks.judges.recogniser import SAMPLE_RATE, standardise
from unitsel.errors import UnitselError

PEAK = 0.5


class NaturalnessPredictor:
    """The model in the folder nisqa-tts of the benchmark data."""

    def __init__(self, data: Path) -> None:
        try:
            from nisqa import NISQA_lib
        except ImportError as error:
            raise UnitselError("NISQA-TTS needs: pip install --no-deps nisqa") from error
        try:
            self._settings = json.loads((data / "nisqa-tts" / "settings.json").read_text())
            weights = np.load(data / "nisqa-tts" / "weights.npz")
        except OSError as error:
            raise UnitselError(f"cannot read {error.filename}: {error.strerror}") from error
        taken = inspect.signature(NISQA_lib.NISQA).parameters
        options = {name: value for name, value in self._settings.items() if name in taken}
        options["cnn_kernel_size"] = tuple(options["cnn_kernel_size"])
        self._network = NISQA_lib.NISQA(**options)
        self._network.load_state_dict({name: torch.tensor(weights[name]) for name in weights})
        self._network.eval()
        self._segment = NISQA_lib.segment_specs

    @torch.no_grad()
    def score(self, samples: np.ndarray, sample_rate: int) -> float:
        settings = self._settings
        mel = librosa.feature.melspectrogram(
            y=standardise(samples, sample_rate, PEAK),
            sr=SAMPLE_RATE,
            n_fft=settings["ms_n_fft"],
            hop_length=int(SAMPLE_RATE * settings["ms_hop_length"]),
            win_length=int(SAMPLE_RATE * settings["ms_win_length"]),
            n_mels=settings["ms_n_mels"],
            fmax=settings["ms_fmax"],
            pad_mode="reflect",
            power=1.0,
        )
        decibels = librosa.amplitude_to_db(mel, amin=1e-4, top_db=80)
        segments, count = self._segment(
            "", decibels, settings["ms_seg_length"], settings["ms_seg_hop_length"]
        )
        return float(self._network(segments[None], torch.tensor(count)[None]))
