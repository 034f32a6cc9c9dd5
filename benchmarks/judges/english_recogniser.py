"""Transcribes English with wav2vec 2.0, which has no language model to guess with."""

import numpy as np
import torch
from transformers import Wav2Vec2ForCTC, Wav2Vec2Processor

from benchmarks.judges.recogniser import SAMPLE_RATE, standardise

MODEL = "facebook/wav2vec2-base-960h"


class EnglishRecogniser:
    def __init__(self) -> None:
        self.processor = Wav2Vec2Processor.from_pretrained(MODEL)
        self.model = Wav2Vec2ForCTC.from_pretrained(MODEL).eval()

    @torch.no_grad()
    def logits(self, samples: np.ndarray, sample_rate: int) -> torch.Tensor:
        audio = standardise(samples, sample_rate)
        inputs = self.processor(audio, sampling_rate=SAMPLE_RATE, return_tensors="pt")
        return self.model(inputs.input_values).logits[0]

    def transcribe(self, samples: np.ndarray, sample_rate: int) -> str:
        return self.processor.decode(self.logits(samples, sample_rate).argmax(-1))
