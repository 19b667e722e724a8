"""A simple controller for each task: from a flat observation and its settings to an action."""

import math
from typing import Any

import numpy as np


def motor(observation: Any, gain: float, feedforward: float) -> Any:
    """Proportional control of the current, on top of a voltage that follows the speed."""
    speed, _, current, _, _, reference = observation
    return [gain * (reference - current) + feedforward * speed]


def ball(observation: Any, radius: float, speed: float) -> Any:
    """Steers toward a clockwise velocity along a circle."""
    position, velocity = 10 * observation[:2], 5 * observation[2:4]
    distance = np.linalg.norm(position)
    outward = position / distance
    wanted = speed * np.array([outward[1], -outward[0]]) + 2 * (radius - distance) * outward
    force = wanted - velocity
    return force / max(1, np.abs(force).max())


def storage(observation: Any, cheap: float, dear: float) -> Any:
    """Stores the solar surplus, buys while power is cheap, and covers the load while it is dear."""
    _, load, solar, price = observation
    if price < cheap:
        return [1]
    return [(solar - load) / 20 if solar > load or price > dear else 0]


def reacher(observation: Any, gain: float, damping: float) -> Any:
    """Pulls the fingertip to the target through the transposed Jacobian, and damps the joints."""
    first = math.atan2(observation[2], observation[0])
    second = first + math.atan2(observation[3], observation[1])
    forearm = 0.11 * np.array([-math.sin(second), math.cos(second)])
    arm = 0.1 * np.array([-math.sin(first), math.cos(first)]) + forearm
    return -gain * np.array([arm, forearm]) @ observation[8:10] - damping * observation[6:8]


def reservoir(observation: Any, release: float, level: float) -> Any:
    """Releases a fixed amount, and all that stands above a level."""
    stored = float(observation[0])
    forced = max(0, stored - 100)
    return [(max(release, stored - level) - forced) / max(1e-9, stored - forced)]
