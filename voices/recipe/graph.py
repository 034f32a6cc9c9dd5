"""Cuts Kokoro's ONNX graph into stages."""

from collections.abc import Sequence

import numpy as np
import onnx
from onnx import helper, numpy_helper


def approximate_squared_sines(model: onnx.ModelProto) -> None:
    """Replace each sin(x)² by a polynomial, in place: OpenVINO's sine is not vectorised."""
    graph = model.graph
    turns = np.linspace(0, 0.5, 200)
    cubic = np.polyfit(turns**2, (np.pi * np.sinc(turns)) ** 2, 3)
    for name, number in {"1/pi": 1 / np.pi, **{f"c{i}": c for i, c in enumerate(cubic)}}.items():
        graph.initializer.append(numpy_helper.from_array(np.array(number, np.float32), name))
    sines = {node.output[0]: node.input[0] for node in graph.node if node.op_type == "Sin"}
    nodes: list[onnx.NodeProto] = []

    def add(operation: str, *inputs: str) -> str:
        nodes.append(helper.make_node(operation, inputs, [f"sine{len(nodes)}"]))
        return nodes[-1].output[0]

    for node in graph.node:
        if node.op_type != "Pow" or node.input[0] not in sines:
            nodes.append(node)
            continue
        angle = add("Mul", sines[node.input[0]], "1/pi")
        angle = add("Sub", angle, add("Round", angle))
        square = add("Mul", angle, angle)
        total = "c0"
        for coefficient in ("c1", "c2", "c3"):
            total = add("Add", add("Mul", square, total), coefficient)
        nodes.append(helper.make_node("Mul", [square, total], list(node.output)))
    rewritten = onnx.GraphProto(node=nodes)
    graph.ClearField("node")
    graph.node.extend(rewritten.node)


def extract(
    model: onnx.ModelProto, inputs: dict[str, Sequence], outputs: Sequence[str]
) -> onnx.ModelProto:
    """The part of `model` between tensors. `inputs` gives each one's shape."""
    needed = set(outputs)
    nodes = []
    for node in reversed(model.graph.node):
        if any(name in needed and name not in inputs for name in node.output):
            nodes.append(node)
            needed.update(name for name in node.input if name)
    types = {tensor.name: tensor.type.tensor_type.elem_type for tensor in model.graph.input}
    graph = helper.make_graph(
        nodes[::-1],
        "stage",
        [
            helper.make_tensor_value_info(name, types.get(name, onnx.TensorProto.FLOAT), shape)
            for name, shape in inputs.items()
        ],
        [helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None) for name in outputs],
        [tensor for tensor in model.graph.initializer if tensor.name in needed],
    )
    return helper.make_model(graph, opset_imports=model.opset_import, ir_version=model.ir_version)
