"""Runs a dense policy, as PolicyMessage.java writes it.

The numbers are each layer's weights and biases, and then the outputs' scales and shifts, unless
these change nothing. The observation's scaling is folded into the first layer.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from .channel import Header

Function = Callable[[Any], Any]
Layer = tuple[Any, Any, str]
"""The weights, with a row for each output, the biases, and the name of the activation."""


def softmax(scores: Any) -> Any:
    weights = np.exp(scores - scores.max(axis=0))
    return weights / weights.sum(axis=0)


ACTIVATIONS: dict[str, Function | None] = {
    "IDENTITY": None,
    "TANH": np.tanh,
    "RELU": lambda x: np.maximum(x, 0.0),
    "SIGMOID": lambda x: 0.5 + 0.5 * np.tanh(0.5 * x),
    "SOFTMAX": softmax,
}


def chain(layers: list[Layer]) -> Function:
    """If the biases are columns, the function takes and gives a column for each of a batch."""
    steps = [(weights.dot, bias, ACTIVATIONS[activation]) for weights, bias, activation in layers]

    def network(x: Any) -> Any:
        for multiply, bias, activation in steps:
            x = multiply(x) + bias
            if activation:
                x = activation(x)
        return x

    return network


def read_network(header: Header, numbers: array[float]) -> Function:
    """Returns the function from a flat observation to the policy's outputs."""
    rest, size = np.frombuffer(numbers), header["inputs"]
    layers = []
    for outputs, activation in header["layers"]:
        end = outputs * size
        layers.append((rest[:end].reshape(outputs, size), rest[end : end + outputs], activation))
        rest, size = rest[end + outputs :], outputs
    network, scale, shift = chain(layers), rest[:size], rest[size:]
    return (lambda x: network(x) * scale + shift) if len(rest) else network
