"""Runs Kokoro-82M in two steps, so that its prosody can be changed before it is voiced."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import openvino

from unitsel.errors import UnitselError
from voices.recipe.graph import approximate_squared_sines, dequantise, extract

SAMPLE_RATE = 24_000
FRAME = 300  # samples per value of F0 and energy
MOST_SYMBOLS = 509

# Tensors of the ONNX graph.
EMBEDDINGS = "/encoder/text_encoder/embedding/Gather_output_0"
DURATIONS = "/encoder/Clip_output_0"
CONTENT = "/encoder/MatMul_1_output_0"
F0 = "/encoder/F0_proj/Conv_output_0"
ENERGY = "/encoder/N_proj/Conv_output_0"
EXCITATION = "/decoder/decoder/generator/Concat_3_output_0"
SPECTRUM = "/decoder/decoder/generator/conv_post/Conv_output_0"


@dataclass(frozen=True)
class Plan:
    """What the model means to say. Symbol i sounds from frame `edges[i]` to `edges[i + 1]`."""

    edges: np.ndarray
    f0: np.ndarray  # in hertz, and near 0 where voiceless
    energy: np.ndarray
    content: np.ndarray
    style: np.ndarray


class Kokoro:
    """The model in a folder of model.onnx, config.json and voices/NAME.bin."""

    def __init__(self, folder: Path, threads: int = 1) -> None:
        self._folder = folder
        self._vocabulary = json.loads(self._read("config.json"))["vocab"]
        model = onnx.load_from_string(self._read("model.onnx"))
        dequantise(model)
        approximate_squared_sines(model)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads

        def stage(inputs: dict[str, Sequence], *outputs: str) -> onnxruntime.InferenceSession:
            return onnxruntime.InferenceSession(extract(model, inputs, outputs), options)

        curve, style = [1, 1, None], [1, 256]
        text: dict[str, Sequence] = {"tokens": [1, None], "style": style, "speed": [None]}
        self._embedder = stage({"tokens": [1, None]}, EMBEDDINGS)
        self._planner = stage({**text, EMBEDDINGS: [1, None, 512]}, DURATIONS, CONTENT, F0, ENERGY)
        self._source = stage({F0: curve}, EXCITATION)
        self._waveform = stage({SPECTRUM: [1, 22, None]}, "audio")
        # Nearly all the work is here, and OpenVINO does it in bfloat16 on a CPU that has it.
        # The stages around it handle phase, which needs full precision.
        inputs = {CONTENT: [1, 512, None], F0: curve, ENERGY: curve, EXCITATION: [1, 22, None]}
        core = openvino.Core()
        decoder = core.read_model(extract(model, {**inputs, "style": style}, [SPECTRUM]))
        self._decoder = core.compile_model(
            decoder, "CPU", {"INFERENCE_NUM_THREADS": threads, "ENABLE_CPU_PINNING": False}
        )

    def _read(self, name: str) -> bytes:
        try:
            return (self._folder / name).read_bytes()
        except OSError as error:
            raise UnitselError(f"cannot read {self._folder / name}: {error.strerror}") from error

    def blend(self, speakers: Mapping[str, float], row: int) -> np.ndarray:
        """Mix speakers. Each has a row of numbers for every length of utterance."""
        rows = [
            np.frombuffer(self._read(f"voices/{name}.bin"), "<f4").reshape(-1, 256)[row]
            for name in speakers
        ]
        return np.average(rows, axis=0, weights=list(speakers.values())).astype(np.float32)

    def plan(
        self,
        symbols: str,
        style: np.ndarray,
        speeds: Sequence[float],
        mixtures: Mapping[str, Mapping[str, float]],
    ) -> Plan:
        """Predict the prosody of `symbols`, each said at its own speed.

        A symbol in `mixtures` sounds like a weighted sum of symbols.
        """
        if unknown := set(symbols) - self._vocabulary.keys():
            raise UnitselError(f"Kokoro has no symbol {min(unknown)!r}")
        if len(symbols) > MOST_SYMBOLS:
            raise UnitselError(f"Kokoro reads at most {MOST_SYMBOLS} symbols at once")
        embeddings = self._embed(symbols)
        for position, symbol in enumerate(symbols, 1):
            if parts := mixtures.get(symbol):
                embeddings[0, position] = list(parts.values()) @ self._embed(parts)[0, 1:-1]
        inputs = {
            "tokens": self._tokens(symbols),
            EMBEDDINGS: embeddings,
            "style": style[None],
            "speed": np.array([1, *speeds, 1], np.float32),
        }
        durations, content, f0, energy = self._planner.run(None, inputs)
        # The model sounds each symbol during the frames that it gives to the one before.
        ends = 2 * np.cumsum(durations.ravel().astype(int))
        edges = np.array([ends[0] - 4, *ends[:-2]]) + 1
        return Plan(edges, f0.ravel(), energy.ravel(), content, style)

    def _tokens(self, symbols: Iterable[str]) -> np.ndarray:
        return np.array([[0, *(self._vocabulary[symbol] for symbol in symbols), 0]], np.int64)

    def _embed(self, symbols: Iterable[str]) -> np.ndarray:
        return self._embedder.run(None, {"tokens": self._tokens(symbols)})[0]

    def voice(self, plan: Plan) -> np.ndarray:
        f0 = plan.f0.astype(np.float32)[None, None]
        (excitation,) = self._source.run(None, {F0: f0})
        inputs = {
            CONTENT: plan.content,
            F0: f0,
            ENERGY: plan.energy[None, None],
            EXCITATION: excitation,
            "style": plan.style[None],
        }
        return self._waveform.run(None, {SPECTRUM: self._decoder(inputs)[0]})[0].ravel()
