"""Environments that show how they are closed, seeded and given their actions."""

import contextlib
import ctypes
import os
import signal
import sys
import time
from pathlib import Path

import gymnasium as gym
import numpy as np
from gymnasium import spaces


class Rig(gym.Env):
    """Writes a file when its close() has run to the end."""

    observation_space = spaces.Box(-1, 1, (2,))
    action_space = spaces.Box(-1, 1, (1,))

    def __init__(self, path, step="quick", close="quick"):
        self.path, self.stepping, self.closing = Path(path), step, close
        if step == "text":
            self.action_space = spaces.Text(3)

    def reset(self, *, seed=None, options=None):
        return np.zeros(2), {}

    def step(self, action):
        if self.stepping == "deaf":
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        if self.stepping in ("hang", "deaf"):
            print("hanging")
            ctypes.PyDLL(None).sleep(60)
        if self.stepping == "swallow":
            with contextlib.suppress(KeyboardInterrupt):
                time.sleep(0.05)
        return np.zeros(2), 0.0, False, False, {}

    def close(self):
        if self.closing == "raise":
            raise RuntimeError("the valve is stuck")
        if self.closing == "crash":
            os._exit(3)
        time.sleep({"quick": 0, "slow": 0.3, "hang": 60}[self.closing])
        print("parking")
        self.path.write_text("parked")


class Torch(Rig):
    """Observes what it drew from PyTorch when it was made, and at its reset."""

    def __init__(self, path, lazily=False):
        sys.path.insert(0, path)
        self.made = 0 if lazily else self.draw()

    def draw(self):
        import torch

        return torch.default_generator.draw()

    def reset(self, *, seed=None, options=None):
        return np.array([self.made, self.draw()]), {}

    def close(self):
        pass


def types_of(value):
    if isinstance(value, dict):
        return type(value), [(key, types_of(part)) for key, part in value.items()]
    if isinstance(value, tuple):
        return tuple, [*map(types_of, value)]
    return type(value), getattr(value, "dtype", None), np.shape(value)


class Typed(gym.Env):
    """Fails unless each part of its action has the type of a sample's."""

    observation_space = Rig.observation_space

    def __init__(self):
        narrow = {} if gym.__version__.startswith("0.") else {"dtype": np.int8}
        self.action_space = spaces.Dict(
            choice=spaces.Discrete(3, start=-1),
            parts=spaces.Tuple(
                (
                    spaces.Discrete(2, **narrow),
                    spaces.Box(0, 3, (), np.int32),
                    spaces.Box(0, 1, ()),
                    spaces.Box(0, 1, (1, 2), np.float16),
                    spaces.MultiBinary(2),
                    spaces.MultiDiscrete([2, 3], np.int16),
                )
            ),
        )

    def reset(self, *, seed=None, options=None):
        return np.zeros(2), {}

    def step(self, action):
        assert types_of(action) == types_of(self.action_space.sample()), types_of(action)
        return np.zeros(2), action["choice"], True, False, {}
