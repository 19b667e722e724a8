"""Prints the mean return of doing nothing, or of an environment's `rule`, on the first seeds.

Usage: anchor.py nothing|rule EPISODES ENV [KEY=VALUE ...]

It runs in a task's own interpreter, and uses no code of Covertune.
"""

import random
import statistics
import sys
from typing import Any

import gymnasium
import numpy as np

from ..published.host import make


def episode(env: Any, has_rule: bool, seed: int) -> float:
    random.seed(seed)
    np.random.seed(seed)
    space, (seen, _) = env.action_space, env.reset(seed=seed)
    total, is_over = 0.0, False
    while not is_over:
        if isinstance(space, gymnasium.spaces.Discrete):
            action: Any = space.start
        else:
            wanted = env.rule(seen) if has_rule else 0
            action = np.clip(wanted, space.low, space.high).astype(space.dtype)
        seen, reward, terminated, truncated, _ = env.step(action)
        total += float(np.ravel(reward)[0])
        is_over = terminated or truncated
    return total


def main() -> None:
    controller, episodes, name, *args = sys.argv[1:]
    env = make(name, args)
    returns = [episode(env, controller == "rule", seed) for seed in range(int(episodes))]
    print(f"\n{statistics.mean(returns)}", flush=True)


if __name__ == "__main__":
    main()
