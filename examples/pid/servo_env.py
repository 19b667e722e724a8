"""The same servo as a Gymnasium environment, for `covertune train`."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box
from servo import MOST_VOLTS, STEPS, Servo


class ServoEnv(gymnasium.Env[Any, Any]):
    def __init__(self, inertia: float = 1.0) -> None:
        self.inertia = inertia
        self.observation_space = Box(np.array([-4, -20]), np.array([4, 20]), dtype=np.float64)
        self.action_space = Box(-MOST_VOLTS, MOST_VOLTS, (1,), np.float64)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self.servo, self.steps = Servo(seed or 0, self.inertia), 0
        return np.array(self.servo.observe()), {}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        reward, joules = self.servo.step(float(action[0]))
        self.steps += 1
        observation = np.array(self.servo.observe())
        return observation, reward, False, self.steps == STEPS, {"joules": joules}
