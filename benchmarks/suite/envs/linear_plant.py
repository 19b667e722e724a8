"""Linear plants with quadratic costs, one for each number, whose best controller is known.

A number decides the dynamics, the noise, and the units, offsets and declared bounds of all that a
learner sees. A third of the plants limit their energy to what the regulator uses when energy costs
five times as much. That regulator is then the best one within the limit.
"""

from typing import Any

import gymnasium as gym
import numpy as np

STEPS = 50
DEARER = 5
REACH = 4
"""The action's bounds, in deviations of the regulator's first action, so that they seldom bind."""


class LinearPlant(gym.Env[Any, Any]):
    def __init__(self, number: int) -> None:
        draws = np.random.default_rng(number)
        states, actions = int(draws.integers(2, 7)), int(draws.integers(1, 3))
        coupling = np.eye(states) + 0.2 * draws.normal(size=(states, states))
        self.a = coupling * draws.uniform(0.9, 1.05) / np.abs(np.linalg.eigvals(coupling)).max()
        self.b = 0.3 * draws.normal(size=(states, actions))
        self.noise = draws.choice([0, 0.02, 0.1])
        self.price = 10 ** draws.uniform(-1.5, 0)
        is_limited = draws.random() < 1 / 3
        self.gain = self._regulator(self.price * (DEARER if is_limited else 1))
        self.limit = self._energy() if is_limited else None
        """On the mean of `sum(energy)`."""

        self.unit = 10 ** draws.uniform(-3, 3, states)
        self.offset = self.unit * draws.choice([0, 1], states) * 10 ** draws.uniform(0, 3, states)
        span = self.unit * 10 ** draws.uniform(1, 3, states) * draws.choice([1, np.inf])
        self.observation_space = _box(self.offset, span)
        self.action_unit = 10 ** draws.uniform(-2, 2, actions)
        self.reach = self.action_unit * REACH * np.linalg.norm(self.gain, axis=1)
        self.rest = self.reach * draws.choice([0, 1], actions)
        self.action_space = _box(self.rest, self.reach)
        self.reward_unit = 10 ** draws.uniform(-3, 3)

    def _regulator(self, price: float) -> Any:
        """The gain that solves the Riccati equation."""
        identity, prices = np.eye(len(self.a)), price * np.eye(self.b.shape[1])
        value = identity
        for _ in range(1_000):
            gain = np.linalg.solve(prices + self.b.T @ value @ self.b, self.b.T @ value @ self.a)
            value = identity + self.a.T @ value @ (self.a - self.b @ gain)
        return gain

    def _energy(self) -> float:
        identity, closed = np.eye(len(self.a)), self.a - self.b @ self.gain
        covariance, total = identity, 0.0
        for _ in range(STEPS):
            total += np.trace(self.gain @ covariance @ self.gain.T)
            covariance = closed @ covariance @ closed.T + self.noise**2 * identity
        return float(total)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self.x, self.t = self.np_random.normal(size=len(self.a)), 0
        return self.offset + self.unit * self.x, {}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        push = (action - self.rest) / self.action_unit
        energy = float(push @ push)
        self.x = self.a @ self.x + self.b @ push + self.np_random.normal(0, self.noise, len(self.x))
        self.t += 1
        reward = -self.reward_unit * float(self.x @ self.x + self.price * energy)
        return self.offset + self.unit * self.x, reward, False, self.t == STEPS, {"energy": energy}

    def rule(self, seen: Any) -> Any:
        return self.rest - self.action_unit * (self.gain @ ((seen - self.offset) / self.unit))


def _box(middle: Any, half: Any) -> gym.spaces.Box:
    return gym.spaces.Box(middle - half, middle + half, dtype=np.float64)
