"""Environments that bend the Gym API, or fail, in each way that the bridge must handle."""

import ctypes
import os
import subprocess
import sys
import time
from collections import OrderedDict
from types import SimpleNamespace

import gymnasium as gym
import numpy as np
from gymnasium import spaces

print("printed on import")


class Counter(gym.Env):
    """Observes its seed and its step, and is rewarded with its action."""

    observation_space = spaces.Box(-100, 100, (2,))
    action_space = spaces.Box(-1, 1, (1,))

    def reset(self, *, seed=None, options=None):
        self.start, self.steps = seed % 100, 0
        return self.observe(), {}

    def observe(self):
        return np.array([self.start, self.steps], np.float32)

    def step(self, action):
        assert self.action_space.contains(action), repr(action)
        self.steps += 1
        return self.observe(), np.ravel(action)[0], False, self.steps == 3, {}


class Hostile:
    def __getattr__(self, name):
        raise RuntimeError(name)


class Untidy(Counter):
    def step(self, action):
        print("printed by Python")
        os.write(1, b"written to the descriptor\xff\n")
        libc = ctypes.CDLL(None)
        libc.puts(b"printed by C")
        libc.fflush(None)
        assert sys.stdin.read() == ""
        observation, _, _, truncated, _ = super().step(action)
        info = {
            "float32": np.float32(0.5),
            "int64": np.int64(2),
            "flag": np.True_,
            "single": np.array([3.0]),
            7: 7,
            "text": "4",
            "numpy text": np.str_("4"),
            "none": None,
            "vector": np.array([[4], [5]], np.float32),
            "list": [6, True],
            "image": np.zeros((8, 9)),
            "ragged": [[1], [2, 3]],
            "words": ["1", "2"],
            "nested": {"a": 1},
            "object": object(),
            "order": SimpleNamespace(item="water", shape=(1,), tolist=None),
            "hostile": Hostile(),
            "among numbers": [1, Hostile()],
            "huge": 10**400,
            "complex": 1j,
        }
        return list(observation), np.array([0.25], np.float32), np.False_, np.bool_(truncated), info


class OldApi:
    observation_space = Counter.observation_space
    action_space = Counter.action_space

    def seed(self, seed):
        self.start = seed

    def reset(self):
        self.steps = 0
        return np.array([self.start, np.random.rand()])

    def step(self, action):
        self.steps += 1
        info = {"TimeLimit.truncated": True} if self.steps == 2 else {}
        return np.zeros(2), 1, self.steps == 2 or action[0] > 0, info


class Safety(Counter):
    def step(self, action):
        observation, reward, terminated, truncated, _ = super().step(action)
        return observation, reward, np.float32(1.5), terminated, truncated, {"other": 2}


gym.register("Safety-v0", Safety, max_episode_steps=2)


class Nested(gym.Env):
    """Is rewarded with its action, and reports Gymnasium's own flattening as signals."""

    action_space = spaces.Discrete(3, start=-1)
    observation_space = spaces.Dict(
        {
            "z": spaces.Discrete(3, start=1),
            "a": spaces.Tuple((spaces.Box(-1, 1, (2, 2)), spaces.MultiBinary(2))),
            "m": spaces.Dict(
                OrderedDict(
                    y=spaces.MultiDiscrete([2, 3], start=[0, 5]), x=spaces.Box(0, 1, shape=())
                )
            ),
        }
    )

    def reset(self, *, seed=None, options=None):
        self.observation_space.seed(seed)
        return self.observation_space.sample(), {}

    def step(self, action):
        assert self.action_space.contains(action)
        observation = self.observation_space.sample()
        flat = spaces.flatten(self.observation_space, observation)
        return observation, action, False, False, dict(enumerate(flat))


class Faulty(Counter):
    """Goes wrong at the second step of seed 13."""

    def __init__(self, fault, child=False):
        self.fault = fault
        if child:
            self.child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])

    def step(self, action):
        observation, reward, *rest = super().step(action)
        if (self.start, self.steps) != (13, 2):
            return observation, reward, *rest
        match self.fault:
            case "raise":
                raise RuntimeError("the boiler burst")
            case "exit":
                sys.exit(3)
            case "crash":
                print("last words")
                ctypes.string_at(0)
            case "hang":
                print("hanging")
                ctypes.PyDLL(None).sleep(60)  # Holds the interpreter's lock.
            case "reward":
                reward = float("nan")
            case "observation":
                observation[1] = np.nan
            case "size":
                observation = np.zeros(5)
            case "no reward":
                reward = None
            case "nothing":
                return None
        return observation, reward, *rest


class Slow(Counter):
    def step(self, action):
        time.sleep(0.1)
        observation, reward, *_ = super().step(action)
        return observation, reward, False, False, {}


class Closing(Counter):
    def __init__(self, path, count, ratio, flag, items):
        self.path, self.args = path, (count, ratio, flag, items)

    def close(self):
        with open(self.path, "w") as file:
            file.write(repr(self.args))


def needs_package():
    import no_such_simulator

    return no_such_simulator.make()


def with_text_actions():
    env = Counter()
    env.action_space = spaces.Text(3)
    return env
