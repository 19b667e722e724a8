"""A task of the DeepMind Control Suite as TD-MPC2 runs it: 500 steps, each of two actions alike."""

import os
from typing import Any

import gymnasium as gym
import numpy as np

os.environ.setdefault("MUJOCO_GL", "disable")

REPEATS = 2


def _flat(step: Any) -> Any:
    return np.concatenate([np.ravel(part) for part in step.observation.values()]).astype(np.float32)


class ControlTask(gym.Env[Any, Any]):
    def __init__(self, name: str) -> None:
        from dm_control import suite  # It reads MUJOCO_GL when it is imported.

        domain, task = name.split("-", 1)
        self.env = suite.load({"cup": "ball_in_cup"}.get(domain, domain), task.replace("-", "_"))
        self.action_space = gym.spaces.Box(-1, 1, self.env.action_spec().shape)
        self.observation_space = gym.spaces.Box(-np.inf, np.inf, _flat(self.env.reset()).shape)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self.env.task.random.seed(int(self.np_random.integers(2**31)))
        return _flat(self.env.reset()), {}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        # A few tasks have other bounds than -1 and 1.
        spec = self.env.action_spec()
        scaled = spec.minimum + (action + 1) / 2 * (spec.maximum - spec.minimum)
        steps = [self.env.step(scaled) for _ in range(REPEATS)]
        return _flat(steps[-1]), sum(step.reward for step in steps), False, steps[-1].last(), {}
