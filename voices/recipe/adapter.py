"""A small network that moves Kokoro's plan of each phone towards a native one."""

from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save
from torch import Tensor, nn

from unitsel.errors import UnitselError
from unitsel.phones import PhoneSet
from unitsel.runtime.atomic import replacing
from voices.recipe.kokoro import CHANNELS, Kokoro, Plan
from voices.recipe.transcription import Transcription

WIDTH = 256
AXES = 160  # of the content's principal axes


class Adapter(nn.Module):
    """Offsets the content and the energy, from the phones around each frame.

    The content moves only along the axes on which Kokoro's own varies, in their standard
    deviations: far from those, the decoder stops sounding like speech.
    """

    def __init__(self, phone_set: PhoneSet) -> None:
        super().__init__()
        self._phone_set = phone_set
        self.register_buffer("axes", torch.zeros(CHANNELS, AXES))
        self.register_buffer("projection", torch.zeros(AXES, CHANNELS))
        self.phones = nn.Embedding(3 * len(phone_set), WIDTH)
        self.places = nn.Linear(6, WIDTH)
        self.halve = nn.Conv1d(WIDTH, WIDTH, 4, stride=2, padding=1)
        self.planned = nn.Conv1d(AXES, WIDTH, 1)
        self.layers = nn.ModuleList(nn.Conv1d(WIDTH, WIDTH, 3, padding=1) for _ in range(2))
        self.offsets = nn.Conv1d(WIDTH, AXES + 2, 1)
        nn.init.normal_(self.phones.weight, std=0.5)
        nn.init.zeros_(self.offsets.weight)
        nn.init.zeros_(self.offsets.bias)

    def find_axes(self, content: np.ndarray) -> None:
        variances, axes = np.linalg.eigh(np.cov(content))
        deviations, axes = np.sqrt(variances[-AXES:]), axes[:, -AXES:]
        self.axes.copy_(torch.tensor(axes * deviations))
        self.projection.copy_(torch.tensor((axes / deviations).T))

    def forward(self, transcription: Transcription, plan: Plan) -> Tensor:
        """Offsets, (AXES + 2, frames / 2). The last two are for the energy of a pair of frames."""
        segments, size = transcription.segments, len(self._phone_set)
        numbers = np.pad([self._phone_set.numbers[segment.phone] for segment in segments], 1)
        centres = np.arange(len(plan.f0)) + 0.5
        at = np.minimum(np.searchsorted(plan.edges, centres), len(segments)) - 1
        since, left = centres - plan.edges[at], np.maximum(plan.edges[at + 1] - centres, 0)
        flags = np.array([[s.is_stressed, s.opens_word] for s in segments])[at].T
        nearness = np.exp(-np.array([since, left]) / 2)
        places = [since / (since + left) - 0.5, np.log(since + left + 1) - 2, *nearness, *flags]
        phones = torch.tensor(np.column_stack([numbers[at + i] + i * size for i in range(3)]))
        x = self.phones(phones).sum(1) + 3 * self.places(torch.tensor(np.array(places).T).float())
        x = self.halve(nn.functional.gelu(x).T)
        x = x + self.planned(self.projection @ torch.from_numpy(plan.content))
        for layer in self.layers:
            x = x + layer(nn.functional.gelu(x))
        return self.offsets(x)

    def decode(self, kokoro: Kokoro, plan: Plan, offsets: Tensor) -> Tensor:
        content = torch.from_numpy(plan.content) + self.axes @ offsets[:AXES]
        energy = torch.from_numpy(plan.energy) + offsets[AXES:].T.flatten()
        return kokoro.decode(content, torch.from_numpy(plan.f0), energy)

    def save(self, path: Path) -> None:
        with replacing(path) as draft:
            draft.write_bytes(save(self.state_dict()))

    @classmethod
    def load(cls, path: Path, phone_set: PhoneSet) -> "Adapter":
        adapter = cls(phone_set)
        try:
            adapter.load_state_dict(load_file(path))
        except (SafetensorError, RuntimeError) as error:
            raise UnitselError(f"{path} is not an adapter for these phones") from error
        return adapter.requires_grad_(False)
