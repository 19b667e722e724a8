"""Environments with each kind of action, observation and reward that the bridge takes."""

import random

import gymnasium as gym
import numpy as np
from gymnasium import spaces

AT_IMPORT = np.random.uniform()


class Base(gym.Env):
    observation_space = spaces.Box(0, 1, (1,))
    action_space = spaces.Box(0, 1, (1,))

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.steps = 0
        return self.observe(), self.info()

    def step(self, action):
        assert self.action_space.contains(action), repr(action)
        self.action, reward = action, self.reward(action)
        self.steps += 1
        return self.observe(), reward, False, self.steps == 5, self.info()

    def observe(self):
        return np.float32([self.steps / 5])

    def reward(self, action):
        return 0.0

    def info(self):
        return {}


class Everything(Base):
    """Reports the numbers of the action that it received, and their effort."""

    action_space = spaces.Dict(
        {
            "a": spaces.Box(-1, 1, (2, 1), np.float16),
            "b": spaces.MultiDiscrete([[2, 3]], start=[[0, 5]]),
            "c": spaces.Tuple((spaces.MultiBinary(2), spaces.Discrete(3, start=-1))),
            "d": spaces.Box(-3, 3, (1,), np.int64),
            "e": spaces.Box(0, 2, (), np.float32),
        }
    )

    def info(self):
        if not self.steps:
            return {}
        a, b, (switches, choice), d, e = self.action.values()
        numbers = [np.ravel(part).astype(float) for part in (a, b, switches, choice, d, e)]
        squares = sum(float(numbers[i] @ numbers[i]) for i in (0, 2, 4, 5))
        return {"got": np.concatenate(numbers), "squares": squares}


class Machines(Base):
    """Pays 1, 2 or 3 for a machine, and fails if that one is busy. `where` the mask is given."""

    action_space = spaces.Discrete(3)

    def __init__(self, where):
        self.where = where
        if where == "observation":
            self.observation_space = spaces.Dict(
                action_mask=spaces.MultiBinary(3), time=Base.observation_space
            )

    def observe(self):
        self.mask = np.int8(np.arange(3) != self.np_random.integers(3))
        time = super().observe()
        return {"action_mask": self.mask, "time": time} if self.where == "observation" else time

    def reward(self, action):
        assert self.mask[action], "busy"
        return action + 1.0

    def info(self):
        given = {"info": self.mask, "parts": (self.mask[:1], self.mask[1:]), "short": [1, 1]}
        return {"action_mask": given[self.where]} if self.where in given else {}

    def action_masks(self):
        return self.mask.astype(bool) if self.where == "method" else None


class MaskedParts(Base):
    """Gives its mask's parts in another order than its space has them."""

    action_space = spaces.Dict(a=spaces.Discrete(2), b=spaces.Box(0, 1), c=spaces.Discrete(3))

    def info(self):
        return {"action_mask": {"c": np.int8([0, 0, 1]), "b": None, "a": [True, False]}}


class Labelled(Base):
    observation_space = spaces.Dict(
        level=spaces.Tuple((spaces.Text(4), Base.observation_space)),
        queue=spaces.Dict(jobs=spaces.Sequence(spaces.Discrete(2))),
    )

    def observe(self):
        return {"level": ("hold", super().observe()), "queue": {"jobs": ()}}


class OnlyText(Base):
    observation_space = spaces.Text(4)


class TwoRewards(Base):
    def reward(self, action):
        return np.array([action[0], -(action[0] ** 2)])


class GlobalDice(Base):
    def __init__(self):
        self.offset = AT_IMPORT + random.random()

    def reward(self, action):
        return -abs(action[0] - np.random.uniform() * random.random()) + self.offset


class OwnDice(Base):
    def reward(self, action):
        return np.random.default_rng().uniform()
