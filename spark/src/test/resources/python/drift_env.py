"""An environment that needs a package and a data file, and logs where each instance runs."""

import os
from pathlib import Path

import gymnasium as gym
from parts.clock import STEPS
from plant import GAIN


class Drift(gym.Env):
    observation_space = gym.spaces.Box(-10, 10, (1,))
    action_space = gym.spaces.Box(-1, 1, (1,))

    def __init__(self, log, fragile=False):
        self.fragile = fragile
        self.target = float((Path(__file__).parent / "target.txt").read_text())
        with open(log, "a") as file:
            print(os.getpid(), __file__, file=file)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.x, self.steps = self.np_random.normal(size=1), 0
        return self.x, {}

    def step(self, action):
        if self.fragile:
            raise RuntimeError("the boiler burst")
        self.x = self.x + GAIN * action
        self.steps += 1
        return (
            self.x,
            -abs(self.x[0] - self.target),
            False,
            self.steps == STEPS,
            {"cost": action**2},
        )
