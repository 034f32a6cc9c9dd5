"""Rewrites Kokoro's quantised ONNX graph in floating point, and cuts it into stages."""

from collections.abc import Sequence

import numpy as np
import onnx
from onnx import helper, numpy_helper


def dequantise(model: onnx.ModelProto) -> None:
    """Replace integer convolutions and products, which are slower and add noise, in place.

    The quantiser's pattern is `operation [+ bias] -> cast -> * (input scale * weight scale)`.
    The nodes that this leaves unused go when a stage is extracted.
    """
    graph = model.graph
    constants = {tensor.name: tensor for tensor in graph.initializer}
    producer = {name: node for node in graph.node for name in node.output}
    consumer = {name: node for node in graph.node for name in node.input}

    def value(name: str) -> np.ndarray:
        return numpy_helper.to_array(constants[name]).astype(np.float32)

    for node in list(graph.node):
        if node.op_type not in ("ConvInteger", "MatMulInteger"):
            continue
        bias = []
        step = consumer[node.output[0]]
        if step.op_type == "Add":
            source = producer[step.input[1]]
            while source.op_type != "Div":
                source = producer[source.input[0]]
            bias = [source.input[0]]
            step = consumer[step.output[0]]
        rescale = consumer[step.output[0]]
        (scale,) = (name for name in producer[rescale.input[1]].input if name in constants)
        weights = (value(node.input[1]) - value(node.input[3])) * value(scale)
        weights_name = f"{node.input[1]}_float"
        if weights_name not in constants:
            constants[weights_name] = numpy_helper.from_array(weights, weights_name)
            graph.initializer.append(constants[weights_name])
        replacement = helper.make_node(
            node.op_type.removesuffix("Integer"),
            [producer[node.input[0]].input[0], weights_name, *bias],
            list(rescale.output),
        )
        replacement.attribute.extend(node.attribute)
        rescale.CopyFrom(replacement)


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


def extract(model: onnx.ModelProto, inputs: dict[str, Sequence], outputs: Sequence[str]) -> bytes:
    """The serialised part of `model` between tensors. `inputs` gives each one's shape."""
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
    stage = helper.make_model(graph, opset_imports=model.opset_import, ir_version=model.ir_version)
    return stage.SerializeToString()
