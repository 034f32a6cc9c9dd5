"""Runs the few ONNX operations of Kokoro's decoder in PyTorch, which gives it gradients."""

from collections.abc import Callable, Mapping
from typing import Any

import onnx
import torch
from onnx import helper, numpy_helper
from torch import Tensor
from torch.nn import functional

# Convolutions are three times as fast in bfloat16 where the processor has it.
PRECISION = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32


def _convolve(x: Tensor, weight: Tensor, bias: Tensor | None = None, **given: Any) -> Tensor:
    """As one matrix product, since oneDNN prepares a convolution anew for each length."""
    (stride,), (padding, _) = given["strides"], given["pads"]
    windows = functional.pad(x[0], (padding, padding)).to(weight.dtype)
    windows = windows.unfold(1, weight.shape[2], stride).transpose(1, 2).flatten(0, 1)
    product = (weight.flatten(1) @ windows).float()
    return (product if bias is None else product + bias[:, None])[None]


def _upsample(x: Tensor, weight: Tensor, bias: Tensor, **given: Any) -> Tensor:
    return functional.conv_transpose1d(
        x, weight, bias, given["strides"], given["pads"][0], given["output_padding"], given["group"]
    )


def _slice(x: Tensor, start: Tensor, end: Tensor, axis: Tensor, *_: Tensor) -> Tensor:
    return x[(slice(None),) * int(axis) + (slice(int(start), int(end)),)]


OPERATIONS: dict[str, Callable[..., Tensor]] = {
    "Add": torch.add,
    "Sub": torch.sub,
    "Mul": torch.mul,
    "Div": torch.div,
    "Sqrt": torch.sqrt,
    "Conv": _convolve,
    "ConvTranspose": _upsample,
    "Slice": _slice,
    "Concat": lambda *parts, axis: torch.cat(parts, axis),
    "Gemm": lambda x, weight, bias, **_: functional.linear(x, weight, bias),
    "LeakyRelu": lambda x, alpha: functional.leaky_relu(x, alpha),
    "ReduceMean": lambda x, axis, keepdims: x.mean(int(axis), bool(keepdims)),
    "Reshape": lambda x, shape, **_: x.reshape(shape.tolist()),
    "Resize": lambda x, scales, **_: x.repeat_interleave(int(scales[2]), 2),
    "Squeeze": lambda x, axis: x.squeeze(int(axis)),
    "Unsqueeze": lambda x, axis: x.unsqueeze(int(axis)),
}


class Interpreter:
    def __init__(self, model: onnx.ModelProto) -> None:
        self._graph = model.graph
        self._constants = {
            tensor.name: torch.tensor(numpy_helper.to_array(tensor))
            for tensor in model.graph.initializer
        }
        for node in model.graph.node:
            # F0 is in hertz, too large a number for bfloat16.
            if node.op_type == "Conv" and self._constants[node.input[1]].shape[1] > 1:
                self._constants[node.input[1]] = self._constants[node.input[1]].to(PRECISION)

    def run(self, inputs: Mapping[str, Tensor]) -> Tensor:
        values = {**self._constants, **inputs}
        for node in self._graph.node:
            given = {each.name: helper.get_attribute_value(each) for each in node.attribute}
            operands = [values[name] for name in node.input if name]
            values[node.output[0]] = OPERATIONS[node.op_type](*operands, **given)
        return values[self._graph.output[0].name]
