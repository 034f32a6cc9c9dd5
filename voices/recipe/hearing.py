"""What training compares: spectra as Whisper takes them, and what Whisper makes of them."""

import librosa
import numpy as np
import torch
from scipy.fft import dct
from torch import Tensor, nn
from transformers import WhisperModel

from voices.recipe.interpreter import PRECISION
from voices.recipe.kokoro import CHANNELS, FRAME_RATE, LOWEST_VOICED_F0

RECOGNISER = "openai/whisper-base"
SAMPLE_RATE, WINDOW, HOP, BANDS = 16_000, 400, 160, 80
SPECTRUM_RATE = SAMPLE_RATE // HOP
LEVEL = 0.06  # RMS of a sentence
FLOOR = 1e-6  # of a band's power: what is fainter is not speech
ENVELOPE_TERMS = 20  # of the cepstrum: enough for formants, too few for harmonics
FILTERS = librosa.filters.mel(sr=SAMPLE_RATE, n_fft=WINDOW, n_mels=BANDS)
COSINES = torch.tensor(dct(np.eye(BANDS), norm="ortho", axis=0)[:ENVELOPE_TERMS]).float()


def log_mel(samples: np.ndarray, sample_rate: int, count: int) -> Tensor:
    """(BANDS, count), in log10 of power."""
    audio = librosa.resample(samples, orig_sr=sample_rate, target_sr=SAMPLE_RATE)
    audio = librosa.util.fix_length(audio * (LEVEL / audio.std()), size=(count + 1) * HOP)
    power = np.abs(librosa.stft(audio[HOP // 2 :], n_fft=WINDOW, hop_length=HOP)[:, :count]) ** 2
    return torch.tensor(np.log10(FILTERS @ power + FLOOR)).float()


def spectrum_count(frames: int) -> int:
    return frames * SPECTRUM_RATE // FRAME_RATE


def envelope(spectra: Tensor) -> Tensor:
    return COSINES @ spectra


class Ear:
    """Whisper's encoder, on a sentence without its padding to 30 s."""

    def __init__(self) -> None:
        self._encoder = WhisperModel.from_pretrained(RECOGNISER, dtype=torch.float32).encoder
        self._encoder.requires_grad_(False).eval()

    def hear(self, spectra: Tensor) -> Tensor:
        """Every other layer's states, less their mean over time, which is mostly the speaker."""
        encoder, gelu = self._encoder, nn.functional.gelu
        x = gelu(encoder.conv2(gelu(encoder.conv1(spectra[None] / 4 + 1)))).transpose(1, 2)
        x = x + encoder.embed_positions.weight[: x.shape[1]]
        states = []
        with torch.autocast("cpu", torch.bfloat16, enabled=torch.bfloat16 == PRECISION):
            for layer in encoder.layers:
                x = layer(x, None)
                states.append(x[0].float())
        heard = torch.stack(states[1::2])
        return heard - heard.mean(1, keepdim=True)


class Imitator(nn.Module):
    """Predicts the spectra that Kokoro's generator would give, for a hundredth of the work.

    Training takes its gradients through this. It knows nothing of the generator's fine
    structure, so the adapter cannot learn to trade that for a closer match.
    """

    def __init__(self, width: int = 256) -> None:
        super().__init__()
        self.latent = nn.Conv1d(CHANNELS, width, 3, padding=1)
        self.harmonics = nn.Conv1d(BANDS, width, 1)
        self.layers = nn.ModuleList(nn.Conv1d(width, width, 3, padding=1) for _ in range(3))
        self.spectra = nn.Conv1d(width, 2 * BANDS, 1)
        self.register_buffer("scale", torch.ones(CHANNELS, 1))

    def forward(self, latent: Tensor, f0: np.ndarray) -> Tensor:
        count, gelu = spectrum_count(len(f0)), nn.functional.gelu
        x = self.latent(nn.functional.leaky_relu(latent, 0.1) / self.scale)
        x = nn.functional.interpolate(x[None], scale_factor=1.25, mode="linear")[0, :, :count]
        ripple = _ripple(f0[((np.arange(count) + 0.5) * FRAME_RATE / SPECTRUM_RATE).astype(int)])
        x = x + self.harmonics(ripple)
        for layer in self.layers:
            x = x + layer(gelu(x))
        smooth, depth = self.spectra(gelu(x)).chunk(2)
        return smooth - 3 + depth * ripple


def _ripple(f0: np.ndarray) -> Tensor:
    """How much of each band lies on a harmonic, from -1 to 1."""
    hertz = librosa.fft_frequencies(sr=SAMPLE_RATE, n_fft=WINDOW)[:, None]
    comb = np.cos(2 * np.pi * hertz / np.maximum(f0, LOWEST_VOICED_F0)) * (f0 > LOWEST_VOICED_F0)
    return torch.tensor(FILTERS / FILTERS.sum(1, keepdims=True) @ comb).float()
