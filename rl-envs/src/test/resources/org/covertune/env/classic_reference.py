"""Prints real Gymnasium episodes of the classic tasks as JSON, for the built-in ones to match."""

import json
import sys

import gymnasium as gym
import numpy as np

# Pushing along a speed reaches the goals, the walls and the speed limits.
SPEED = {"MountainCar": 1, "Pendulum": 2, "CartPole": 3, "Acrobot": 5}


def episode(env, speed, seed):
    random = np.random.default_rng(seed)
    observation, _ = env.reset(seed=seed)
    steps = []
    start = observation.tolist()
    while not (steps and (steps[-1]["terminated"] or steps[-1]["truncated"])):
        push = np.sign(observation[speed]) if seed % 2 else 0
        level = push + random.uniform(-1.2, 1.2)
        if isinstance(env.action_space, gym.spaces.Discrete):
            action = int(np.clip((level + 1) / 2, 0, 0.99) * env.action_space.n)
        else:
            action = (level * env.action_space.high).astype(np.float32)
        state = [float(x) for x in env.unwrapped.state]
        observation, reward, terminated, truncated, _ = env.step(action)
        steps.append(
            {
                "state": state,
                "action": np.ravel(action).tolist(),
                "observation": observation.tolist(),
                "reward": float(reward),
                "terminated": terminated,
                "truncated": truncated,
            }
        )
    return {"seed": seed, "start": start, "steps": steps}


env = gym.make(sys.argv[1], **json.loads(sys.argv[2]))
speed = next(index for name, index in SPEED.items() if sys.argv[1].startswith(name))
space = env.observation_space
seeds = [*range(18), 2**32 + 5, 2**63 - 1]
reference = {
    "low": space.low.tolist(),
    "high": space.high.tolist(),
    "episodes": [episode(env, speed, seed) for seed in seeds],
}
print(json.dumps(reference))
