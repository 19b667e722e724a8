"""Drives Gymnasium's mountain car with trained parameters: run_mountain_car.py DIR."""

import sys
from pathlib import Path

import gymnasium as gym
import numpy as np

t1, t2, t3, t4, t5 = np.load(Path(sys.argv[1]) / "parameters.npy")
env = gym.make("MountainCarContinuous-v0")
(position, velocity), _ = env.reset(seed=0)
total, over = 0.0, False
while not over:
    force = np.tanh(t3 * np.tanh(t1 * position) + t4 * np.tanh(t2 * velocity) + t5)
    (position, velocity), reward, terminated, truncated, _ = env.step(np.array([force], np.float32))
    total += float(reward)
    over = terminated or truncated
print(total)
