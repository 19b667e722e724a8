"""A room to keep at 21 degrees, where electricity costs more in the evening."""

from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float32]
HOURS = 24


class HeaterEnv(gym.Env[Vector, Vector]):
    def __init__(self, outside: float = 5.0) -> None:
        self.outside = outside
        # The room's distance from 21 degrees, and the price of the coming hour.
        self.observation_space = gym.spaces.Box(
            np.array([-40, 0], np.float32), np.array([40, 4], np.float32)
        )
        self.action_space = gym.spaces.Box(0, 1, shape=(1,))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)  # Seeds self.np_random.
        self.temperature = self.np_random.uniform(17, 21)
        self.hour = 0
        return self.observe(), {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        power = float(action[0])
        cost = power * self.price()
        self.temperature += 2.5 * power - 0.1 * (self.temperature - self.outside)
        self.hour += 1
        reward = -abs(self.temperature - 21)
        return self.observe(), reward, False, self.hour == HOURS, {"cost": cost}

    def price(self) -> float:
        return 4.0 if 16 <= self.hour < 22 else 1.0

    def observe(self) -> Vector:
        return np.array([self.temperature - 21, self.price()], np.float32)
