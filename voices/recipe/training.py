"""Trains the adapter until Kokoro says a native voice's sentences as that voice does."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from unitsel.phones import SILENCE, PhoneSet
from voices.recipe.adapter import AXES, Adapter
from voices.recipe.hearing import COSINES, Ear, Imitator, envelope, log_mel, spectrum_count
from voices.recipe.kokoro import SAMPLE_RATE, Kokoro, Plan
from voices.recipe.native import NativeSentence
from voices.recipe.planning import plan_sentence
from voices.recipe.transcription import Transcription, transcribe

FIRST_RENDERS, FIRST_IMITATIONS = 50, 1000
STEPS_PER_RENDER = 10  # the imitator must keep up with the adapter
TIMBRE_TERMS = 8  # of the cepstrum, in which the speakers' mean difference is forgiven
LEARNING_RATE = 1e-3


@dataclass
class Example:
    """A native sentence, and Kokoro's plan for it at the same durations."""

    transcription: Transcription
    plan: Plan
    spectra: Tensor

    @classmethod
    def of(cls, native: NativeSentence, kokoro: Kokoro, settings: Mapping[str, Any]) -> "Example":
        # The glides are for rendering: they add to what the adapter has learnt.
        transcription = transcribe(native.utterance, {**settings, "glides": []})
        plan = plan_sentence(kokoro, transcription, native.seconds[:-1], settings)
        spectra = log_mel(native.samples, native.sample_rate, spectrum_count(len(plan.f0)))
        return cls(transcription, plan, spectra)

    @cached_property
    def is_speech(self) -> Tensor:
        """For each spectrum."""
        centres = np.linspace(0, len(self.plan.f0), 2 * self.spectra.shape[1] + 1)[1::2]
        is_phone = np.array([s.phone != SILENCE for s in self.transcription.segments] + [False])
        return torch.tensor(is_phone[np.searchsorted(self.plan.edges, centres) - 1])


class Trainer:
    def __init__(self, kokoro: Kokoro, phone_set: PhoneSet, examples: Sequence[Example]) -> None:
        torch.manual_seed(0)
        self._random = random.Random(0)
        self._kokoro, self._examples, self._ear = kokoro, examples, Ear()
        self.adapter, self._imitator = Adapter(phone_set), Imitator()
        self.adapter.find_axes(np.hstack([example.plan.content for example in examples[:300]]))
        self._adapting = torch.optim.AdamW(self.adapter.parameters(), weight_decay=0.05)
        self._imitating = torch.optim.AdamW(self._imitator.parameters(), LEARNING_RATE)
        self._renders: list[tuple[Tensor, np.ndarray, Tensor]] = []
        self._heard: dict[int, Tensor] = {}
        self._timbre = torch.zeros(1)

    def warm_up(self) -> None:
        """Teach the imitator what the generator does with and without offsets."""
        differences = []
        for number, example in enumerate(self._examples[:FIRST_RENDERS]):
            noise = torch.randn(AXES + 2, len(example.plan.f0)).unfold(1, 3, 1).mean(2)
            offsets = noise[:, : len(example.plan.f0) // 2] * (number % 3) * 0.7
            spectra = self._render(
                example, self.adapter.decode(self._kokoro, example.plan, offsets)
            )
            if number % 3 < 2:
                differences.append((spectra - example.spectra)[:, example.is_speech])
        smooth = COSINES[:TIMBRE_TERMS]
        self._timbre = smooth.T @ smooth @ torch.hstack(differences).mean(1, keepdim=True)
        latents = torch.hstack([latent for latent, _, _ in self._renders])
        self._imitator.scale.fill_(nn.functional.leaky_relu(latents, 0.1).std())
        for _ in range(FIRST_IMITATIONS):
            self._imitate()

    def step(self, number: int, count: int, weights: Mapping[str, float]) -> dict[str, float]:
        """Learn from one sentence, as step `number` of `count`. Returns each loss."""
        place = self._random.randrange(len(self._examples))
        example = self._examples[place]
        offsets = self.adapter(example.transcription, example.plan)
        latent = self.adapter.decode(self._kokoro, example.plan, offsets)
        spectra = self._imitator(latent, example.plan.f0) - self._timbre
        if number % STEPS_PER_RENDER == 0:
            self._render(example, latent)
        if place not in self._heard:
            self._heard[place] = self._ear.hear(example.spectra).bfloat16()
        heard, wanted = self._ear.hear(spectra), self._heard[place].float()
        losses = {
            "envelope": envelope(spectra - example.spectra)[:, example.is_speech].abs().mean(),
            "recogniser": 1 - nn.functional.cosine_similarity(heard, wanted, dim=2).mean(),
            "offset": offsets[:AXES].square().mean(),
        }
        self._adapting.zero_grad()
        total = sum(weights[name] * loss for name, loss in losses.items())
        total.backward(inputs=list(self.adapter.parameters()))
        nn.utils.clip_grad_norm_(self.adapter.parameters(), 1.0)
        rate = LEARNING_RATE * min((number + 1) / 30, 1 - number / count)
        self._adapting.param_groups[0]["lr"] = rate
        self._adapting.step()
        self._imitating.param_groups[0]["lr"] = LEARNING_RATE / 10 + rate / 2
        return {name: loss.item() for name, loss in losses.items()} | {"imitator": self._imitate()}

    def _render(self, example: Example, latent: Tensor) -> Tensor:
        samples = self._kokoro.generate(latent, torch.from_numpy(example.plan.f0))
        spectra = log_mel(samples, SAMPLE_RATE, example.spectra.shape[1])
        self._renders.append((latent.detach(), example.plan.f0, spectra))
        return spectra

    def _imitate(self) -> float:
        recency = self._random.random() ** 0.7
        latent, f0, spectra = self._renders[int(recency * len(self._renders))]
        loss = (self._imitator(latent, f0) - spectra).abs().mean()
        self._imitating.zero_grad()
        loss.backward()
        self._imitating.step()
        return loss.item()
