"""Small plants that each have one difficulty, and a simple rule that a policy should match."""

import math
import random
from typing import Any

import gymnasium as gym
import numpy as np

Step = tuple[Any, float, bool, bool, dict[str, Any]]


def box(low: Any, high: Any) -> gym.spaces.Box:
    return gym.spaces.Box(np.array(low, float), np.array(high, float), dtype=np.float64)


def share(drive: float) -> float:
    """An action from 0 to 1."""
    return 0.5 + 0.5 * math.tanh(drive)


class Plant(gym.Env[Any, Any]):
    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self.t = 0
        return self.start(seed), {}

    def start(self, seed: int | None) -> Any:
        """Returns the first observation."""
        raise NotImplementedError


class Gantry(Plant):
    """A sparse goal: the head is charged 1 for each step away from it."""

    observation_space = gym.spaces.Dict(
        {key: box([-1, -1], [1, 1]) for key in ("observation", "achieved_goal", "desired_goal")}
    )
    action_space = box([-1, -1], [1, 1])

    def observe(self) -> dict[str, Any]:
        return {"observation": self.head, "achieved_goal": self.head, "desired_goal": self.goal}

    def start(self, seed: int | None) -> Any:
        places = self.np_random.uniform(-0.7, 0.7, (2, 2))
        self.head: Any = places[0]
        self.goal: Any = places[1]
        return self.observe()

    def step(self, action: Any) -> Step:
        self.head = np.clip(self.head + 0.1 * action, -1, 1)
        self.t += 1
        is_there = bool(np.linalg.norm(self.head - self.goal) < 0.05)
        return self.observe(), is_there - 1.0, False, self.t == 50, {}

    def rule(self, seen: Any) -> Any:
        return np.tanh(5 * (seen["desired_goal"] - seen["achieved_goal"]))


class CleanRoom(Plant):
    """Large offsets: a fan holds a room 15 Pa above the corridor, on two absolute gauges."""

    observation_space = box([0, 0], [200_000, 200_000])
    action_space = box([0], [1])

    def start(self, seed: int | None) -> Any:
        self.corridor = 101_325 + self.np_random.uniform(-10, 10)
        self.room = self.corridor + self.np_random.uniform(-15, 45)
        return np.array([self.room, self.corridor])

    def step(self, action: Any) -> Step:
        leak = 0.02 * (self.room - self.corridor)
        self.room += 8 * (action[0] - 0.45) - leak + self.np_random.normal(0, 0.3)
        self.t += 1
        error = abs(self.room - self.corridor - 15)
        return np.array([self.room, self.corridor]), -error, False, self.t == 50, {}

    def rule(self, seen: Any) -> Any:
        return share(-0.02 - 0.25 * (seen[0] - seen[1] - 15))


class Follower(Plant):
    """Tiny values: it pays for an action of 0.8 x, and shows a billionth of x."""

    UNIT = 1e-9
    observation_space = box([-np.inf], [np.inf])
    action_space = box([-1], [1])

    def start(self, seed: int | None) -> Any:
        self.x = self.np_random.uniform(-1, 1)
        return np.array([self.UNIT * self.x])

    def step(self, action: Any) -> Step:
        error = abs(action[0] - 0.8 * self.x)
        self.t += 1
        return self.start(None), -error, False, self.t == 12, {}

    def rule(self, seen: Any) -> Any:
        return 0.8 * seen / self.UNIT


class Sump(Plant):
    """A high gain: the level must stay at 0 under a random inflow, whose mean is observed."""

    observation_space = box([-10, 0], [10, 1])
    action_space = box([0], [1])

    def start(self, seed: int | None) -> Any:
        self.level, self.inflow = self.np_random.uniform([-2, 0.2], [2, 0.8]).tolist()
        return np.array([self.level, self.inflow])

    def step(self, action: Any) -> Step:
        rise = 0.5 * (self.inflow - action[0]) + self.np_random.normal(0, 0.05)
        self.level = min(10, max(-10, self.level + rise))
        self.t += 1
        return np.array([self.level, self.inflow]), -abs(self.level), False, self.t == 50, {}

    def rule(self, seen: Any) -> Any:
        return share(2.2 * (seen[1] - 0.5) + 4 * seen[0])


class Sledge(Plant):
    """One reward at the end, for standing still at the mark after 40 steps."""

    observation_space = box([-6, -3, -1], [6, 3, 1])
    action_space = box([-1], [1])

    def start(self, seed: int | None) -> Any:
        self.place, self.mark = self.np_random.uniform(-1, 1, 2).tolist()
        self.speed = 0.0
        return np.array([self.place, self.speed, self.mark])

    def step(self, action: Any) -> Step:
        self.speed += 0.15 * (action[0] - 0.4 * self.speed)
        self.place = min(6, max(-6, self.place + 0.15 * self.speed))
        self.t += 1
        is_over = self.t == 40
        reward = -abs(self.place - self.mark) - abs(self.speed) if is_over else 0.0
        return np.array([self.place, self.speed, self.mark]), reward, is_over, False, {}

    def rule(self, seen: Any) -> Any:
        return math.tanh(0.8 * (seen[2] - seen[0]) - 1.2 * seen[1])


class Greenhouse(Plant):
    """Long episodes: a year of hours, in which the inside must stay at 20 degrees."""

    observation_space = box([-20, -20], [70, 30])
    action_space = box([0], [1])

    def start(self, seed: int | None) -> Any:
        self.inside, self.phase = self.np_random.uniform([15, 0], [25, 6.28]).tolist()
        self.outside = 5.0
        return np.array([self.inside, self.outside])

    def step(self, action: Any) -> Step:
        self.inside += 4 * action[0] - 0.1 * (self.inside - self.outside)
        self.t += 1
        self.outside = 5 + 8 * math.sin(self.t / 1394 + self.phase) + 4 * math.sin(self.t / 3.82)
        reward = -abs(self.inside - 20) / 100
        return np.array([self.inside, self.outside]), reward, False, self.t == 8760, {}

    def rule(self, seen: Any) -> Any:
        return share(0.1 * (20 - seen[0]) - 0.055 * seen[1])


class Servo(Plant):
    """One step of delay, in a DC servo with friction and backlash. It sees a PID's three terms."""

    TOP = np.array([4.0, 20, 4])
    TICK = 2 * math.pi / 2048
    observation_space = box(-TOP, TOP)
    action_space = box([-12], [12])

    def observe(self) -> Any:
        error = self.mark - round(self.load / self.TICK) * self.TICK
        rate = (error - self.error) / 0.02 if self.t else 0
        self.error: float = error
        self.integral += 0.02 * error
        return np.clip([error, rate, self.integral], -self.TOP, self.TOP)

    def start(self, seed: int | None) -> Any:
        draws = random.Random(seed)
        self.mark: float = draws.choice([-1, 1]) * draws.uniform(0.5, 1.5)
        self.bias = draws.uniform(-0.5, 0.5)
        self.load: float = 0
        self.integral: float = 0
        self.shaft = self.speed = self.delayed = 0.0
        return self.observe()

    def step(self, action: Any) -> Step:
        volts, self.delayed, joules = self.delayed, float(action[0]), 0.0
        for _ in range(2):
            current = (volts - 0.5 * self.speed) / 2
            joules += 0.01 * max(0, volts * current)
            drag = 1.2 * math.tanh(self.speed / 0.1) + 0.5 * self.speed
            self.speed += 0.01 * (16 * current - drag + 4 * self.bias)
            self.shaft += 0.01 * self.speed
            self.load = min(self.shaft + 0.01, max(self.shaft - 0.01, self.load))
        self.t += 1
        return self.observe(), -abs(self.mark - self.load), False, self.t == 100, {"joules": joules}

    def rule(self, seen: Any) -> Any:
        return 4 * seen[0] + 0.3 * seen[1] + 0.5 * seen[2]
