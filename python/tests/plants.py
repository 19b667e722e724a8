"""Small environments for the tests."""

import numpy as np
from support import need

gym = need("gymnasium")
spaces = gym.spaces


class Tank(gym.Env):
    """A level to hold at 1, with a pump that costs energy."""

    def __init__(self, leak=0.1):
        self.leak = leak
        self.observation_space = spaces.Box(-4, 4, (2,))
        self.action_space = spaces.Box(0, 1, (1,))

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.level, self.steps = self.np_random.uniform(0, 1), 0
        return self.observe(), {}

    def step(self, action):
        self.level += 0.4 * float(action[0]) - self.leak * self.level
        self.steps += 1
        info = {"kwh": float(action[0])}
        return self.observe(), -abs(self.level - 1), False, self.steps == 12, info

    def observe(self):
        return np.float32([self.level - 1, self.steps / 12])


class Echo(gym.Env):
    """Takes any spaces. Its reward depends on every number of the action, and where it stands."""

    def __init__(self, observations, actions, has_mask=False):
        self.observation_space, self.action_space, self.has_mask = observations, actions, has_mask

    def reset(self, *, seed=None, options=None):
        self.observation_space.seed(seed)
        self.steps = 0
        return self.observe()

    def step(self, action):
        assert action in self.action_space
        assert not self.has_mask or self.mask[action]
        numbers = spaces.flatten(self.action_space, action).astype(float)
        self.steps += 1
        reward = float(np.cos(self.steps + np.arange(len(numbers))) @ numbers)
        observation, info = self.observe()
        return observation, reward, False, self.steps == 6, info

    def observe(self):
        self.mask = np.arange(4) % 2 == self.steps % 2
        return self.observation_space.sample(), {"action_mask": self.mask} if self.has_mask else {}
