"""Registered ids with wrappers. As a script, prints a plain loop's episodes: ID LIMIT."""

import json
import sys

import gymnasium as gym
import numpy as np


class Clock(gym.Env):
    observation_space = gym.spaces.Box(0, 100, (1,))
    action_space = gym.spaces.Discrete(2)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.time = self.np_random.uniform()
        return np.float32([self.time]), {}

    def seed(self, seed):
        """Many packages keep this from the old API. Before 1.0, wrappers show it as their own."""

    def step(self, action):
        self.time += 1
        return np.float32([self.time]), 1.0 + action, False, False, {}


class FourValues(Clock):
    def step(self, action):
        return *super().step(action)[:3], {}


class Unseeded(Clock):
    def reset(self):
        return np.float32([0])


class SixValues(Clock):
    def step(self, action):
        observation, reward, *rest = super().step(action)
        return observation, reward, 0.5, *rest


class FrameSkip(gym.Wrapper):
    def step(self, action):
        total = 0.0
        for _ in range(4):
            observation, reward, terminated, truncated, info = self.env.step(action)
            total += reward
            if terminated or truncated:
                break
        return observation, total, terminated, truncated, info


class LateFine(gym.Wrapper):
    def step(self, action):
        observation, reward, terminated, truncated, info = self.env.step(action)
        return observation, reward - 5 * truncated, terminated, truncated, info


for name, wrapper in [("Skipped-v0", FrameSkip), ("Fined-v0", LateFine)]:
    gym.register(name, Clock, max_episode_steps=20, additional_wrappers=(wrapper.wrapper_spec(),))
gym.register("Clock-v0", Clock, max_episode_steps=4)
for old in (FourValues, Unseeded, SixValues):
    gym.register(f"{old.__name__}-v0", old, max_episode_steps=3)


def skipped():
    return gym.make("Skipped-v0")


def normalized():
    return gym.wrappers.NormalizeObservation(gym.make("Pendulum-v1", max_episode_steps=5))


def normalized_rewards():
    return gym.wrappers.NormalizeReward(gym.make("Pendulum-v1", max_episode_steps=5))


def frozen():
    env = normalized()
    env.update_running_mean = False
    return env


def play(env, seed):
    """Takes the actions 0 and 1 in turn."""
    steps = [env.reset(seed=seed)[0].tolist()]
    ended = False
    while not ended:
        action = len(steps) % 2
        is_box = isinstance(env.action_space, gym.spaces.Box)
        observation, *rest, _ = env.step(np.float32([action]) if is_box else action)
        steps.append([*observation.tolist(), *map(float, rest)])
        ended = any(rest[1:])
    return steps


if __name__ == "__main__":
    made = gym.make(sys.argv[1], max_episode_steps=int(sys.argv[2]) or None)
    print(json.dumps([step for seed in (1, 2) for step in play(made, seed)]))
