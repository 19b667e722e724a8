"""A simulated servo, and the PID that runs it today. It needs no packages."""

import math
import random
from collections.abc import Sequence
from typing import Any, ClassVar

SECONDS_A_STEP = 0.02
STEPS = 100
MOST_VOLTS = 12.0


class Pid:
    """Made anew for each episode, so it may keep state."""

    parameters: ClassVar[list[dict[str, Any]]] = [
        {"name": "kp", "lower": 0, "upper": 15, "start": 3},
        {"name": "kd", "lower": 0, "upper": 2, "start": 0.2},
        {"name": "ki", "lower": 0, "upper": 10, "start": 1},
    ]

    def __init__(self, kp: float, kd: float, ki: float) -> None:
        self.kp, self.kd, self.ki = kp, kd, ki
        self.integral = 0.0

    def __call__(self, observation: Sequence[float]) -> float:
        error, rate = observation
        self.integral += SECONDS_A_STEP * error
        return self.kp * error + self.kd * rate + self.ki * self.integral


class Servo:
    """A motor with friction that turns a load to a mark. Its amplifier is one step late."""

    def __init__(self, seed: int, inertia: float = 1.0) -> None:
        draw = random.Random(seed)
        self.error = draw.choice([-1, 1]) * draw.uniform(0.7, 1.3)
        self.load = draw.uniform(-1, 1)
        self.inertia, self.speed, self.volts = inertia, 0.0, 0.0

    def observe(self) -> list[float]:
        return [self.error, -self.speed]

    def step(self, volts: float) -> tuple[float, float]:
        """Returns the reward, and the joules that were drawn."""
        amperes = (self.volts - 0.5 * self.speed) / 2
        joules = SECONDS_A_STEP * max(0.0, self.volts * amperes)
        torque = 16 * amperes - math.tanh(self.speed / 0.1) - 0.5 * self.speed + self.load
        self.speed += SECONDS_A_STEP * torque / self.inertia
        self.error -= SECONDS_A_STEP * self.speed
        self.volts = volts
        return -abs(self.error), joules
