"""Runs Kokoro-82M in stages, so that what it plans can be changed before it is voiced.

symbols ─ plan ─▶ content, F0, energy ─ decoder ─▶ latent ─ generate ─▶ samples
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import openvino
import torch
from huggingface_hub import hf_hub_download

from unitsel.errors import UnitselError
from voices.recipe.graph import approximate_squared_sines, extract
from voices.recipe.interpreter import Interpreter

MODEL = "onnx-community/Kokoro-82M-v1.0-ONNX"
SAMPLE_RATE = 24_000
FRAME = 300  # samples per value of F0 and energy
FRAME_RATE = SAMPLE_RATE // FRAME
CHANNELS = 512  # of the content and of the latent
MOST_SYMBOLS = 509
LOWEST_VOICED_F0 = 60.0

# Tensors of the ONNX graph.
DURATIONS = "/encoder/Clip_output_0"
CONTENT = "/encoder/MatMul_1_output_0"
F0 = "/encoder/F0_proj/Conv_output_0"
ENERGY = "/encoder/N_proj/Conv_output_0"
LATENT = "/decoder/decoder/decode.3/Div_4_output_0"
EXCITATION = "/decoder/decoder/generator/Concat_3_output_0"
SPECTRUM = "/decoder/decoder/generator/conv_post/Conv_output_0"


@dataclass(frozen=True)
class Plan:
    """What the model means to say. Item i sounds from frame `edges[i]` to `edges[i + 1]`."""

    edges: np.ndarray
    f0: np.ndarray  # (frames,) in hertz, and near 0 where voiceless
    energy: np.ndarray  # (frames,)
    content: np.ndarray  # (CHANNELS, frames / 2)


class Kokoro:
    """The model, speaking in one style."""

    def __init__(self, style: np.ndarray, threads: int = 1) -> None:
        self.style = style[None]
        tokenizer = Path(hf_hub_download(MODEL, "tokenizer.json")).read_bytes()
        self._vocabulary = json.loads(tokenizer)["model"]["vocab"]
        model = onnx.load(hf_hub_download(MODEL, "onnx/model.onnx"))
        approximate_squared_sines(model)
        torch.set_num_threads(threads)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")

        def stage(inputs: dict[str, Sequence], *outputs: str) -> onnxruntime.InferenceSession:
            part = extract(model, inputs, outputs).SerializeToString()
            return onnxruntime.InferenceSession(part, options)

        curve, wide, style_shape = [1, 1, None], [1, CHANNELS, None], [1, 256]
        text: dict[str, Sequence] = {"input_ids": [1, None], "style": style_shape, "speed": [1]}
        self._planner = stage(text, DURATIONS, CONTENT, F0, ENERGY)
        self._source = stage({F0: curve}, EXCITATION)
        self._waveform = stage({SPECTRUM: [1, 22, None]}, "waveform")
        planned = {CONTENT: wide, F0: curve, ENERGY: curve, "style": style_shape}
        self._decoder = Interpreter(extract(model, planned, [LATENT]))
        # Nearly all the work is here. In bfloat16, which OpenVINO would choose where it can, it
        # takes a third less time and loses 0.4 of predicted naturalness.
        inputs = {LATENT: wide, EXCITATION: [1, 22, None], "style": style_shape}
        core = openvino.Core()
        self._generator = core.compile_model(
            core.read_model(extract(model, inputs, [SPECTRUM]).SerializeToString()),
            "CPU",
            {
                "INFERENCE_NUM_THREADS": threads,
                "ENABLE_CPU_PINNING": False,
                "INFERENCE_PRECISION_HINT": "f32",
            },
        )

    def plan(self, symbols: str, speed: float) -> Plan:
        """Predict the content and prosody of `symbols`. The plan's items are the symbols."""
        if unknown := set(symbols) - self._vocabulary.keys():
            raise UnitselError(f"Kokoro has no symbol {min(unknown)!r}")
        if len(symbols) > MOST_SYMBOLS:
            raise UnitselError(f"Kokoro reads at most {MOST_SYMBOLS} symbols at once")
        inputs = {
            "input_ids": np.array([[0, *map(self._vocabulary.get, symbols), 0]], np.int64),
            "style": self.style,
            "speed": np.array([speed], np.float32),
        }
        durations, content, f0, energy = self._planner.run(None, inputs)
        # The model sounds each symbol during the frames that it gives to the one before.
        ends = 2 * np.cumsum(durations.ravel().astype(int))
        edges = np.array([ends[0] - 3, *ends[:-2]]) - 1
        return Plan(edges, f0.ravel(), energy.ravel(), content[0])

    def decode(self, content: torch.Tensor, f0: torch.Tensor, energy: torch.Tensor) -> torch.Tensor:
        """The latent, (CHANNELS, frames), with gradients. Each channel is normalised over time."""
        inputs = {CONTENT: content[None], F0: f0[None, None], ENERGY: energy[None, None]}
        return self._decoder.run({**inputs, "style": torch.from_numpy(self.style)})[0]

    def generate(self, latent: torch.Tensor, f0: torch.Tensor) -> np.ndarray:
        (excitation,) = self._source.run(None, {F0: f0.numpy()[None, None]})
        inputs = {LATENT: latent.detach().numpy()[None], EXCITATION: excitation}
        spectrum = self._generator({**inputs, "style": self.style})[0]
        return self._waveform.run(None, {SPECTRUM: spectrum})[0].ravel()
