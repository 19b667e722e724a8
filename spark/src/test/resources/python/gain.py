"""A controller for Drift, which needs a neighbouring module."""

from typing import ClassVar

from plant import GAIN


class Gain:
    parameters: ClassVar = [
        {"name": "kp", "lower": 0, "upper": 3, "start": 0.2},
        {"name": "bias", "lower": -1, "upper": 1, "start": 0},
    ]

    def __init__(self, kp, bias):
        self.kp, self.bias = kp, bias

    def __call__(self, observation):
        return self.bias - GAIN * self.kp * observation[0]
