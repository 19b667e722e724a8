"""Times plain Gymnasium loops for RolloutBenchmark, a request a line on standard input."""

import json
import math
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import gymnasium as gym
import numpy as np

Policy = Callable[[Any], Any]


def numpy_policy(dense: dict[str, Any], space: Any) -> Policy:
    """A dense policy as one would write it in NumPy, less every step that changes nothing."""
    scale, shift = np.array(dense["input"]["scale"]), np.array(dense["input"]["shift"])
    layers = []
    for layer in dense["layers"]:
        bias = np.array(layer["bias"])
        weights = np.array(layer["weights"]).reshape(len(bias), -1)
        layers.append((weights * scale, bias + weights @ shift, layer["activation"] == "TANH"))
        scale, shift = np.ones(len(bias)), np.zeros(len(bias))
    scale, shift = np.array(dense["output"]["scale"]), np.array(dense["output"]["shift"])
    discrete = isinstance(space, gym.spaces.Discrete)
    scaled = bool((scale != 1).any() or shift.any())

    def act(x: Any) -> Any:
        for weights, bias, squashed in layers:
            x = weights.dot(x) + bias
            if squashed:
                x = np.tanh(x)
        if discrete:
            return int(x.argmax())
        return (x * scale + shift if scaled else x).astype(np.float32)

    return act


def scalar_policy(t1: float, t2: float, t3: float, t4: float, t5: float) -> Policy:
    """The five-parameter mountain-car policy in plain floats, which is the quickest in Python."""

    def act(observation: Any) -> Any:
        position, velocity = observation.tolist()
        force = math.tanh(t3 * math.tanh(t1 * position) + t4 * math.tanh(t2 * velocity) + t5)
        return np.array([force], np.float32)

    return act


def run(env: Any, policy: Policy, episodes: int) -> dict[str, float]:
    steps, total = 0, 0.0
    start = time.perf_counter()
    for seed in range(episodes):
        observation, _ = env.reset(seed=seed)
        terminated = truncated = False
        while not (terminated or truncated):
            observation, reward, terminated, truncated, _ = env.step(policy(observation))
            total += reward
            steps += 1
    seconds = time.perf_counter() - start
    return {"steps": steps, "seconds": seconds, "meanReturn": float(total) / episodes}


def main() -> None:
    make = cache(gym.make)
    for line in sys.stdin:
        request = json.loads(line)
        env = make(request["id"])
        if "scalar" in request:
            policy = scalar_policy(*request["scalar"])
        else:
            policy = numpy_policy(request["dense"], env.action_space)
        print(json.dumps(run(env, policy, request["episodes"])), flush=True)


if __name__ == "__main__":
    main()
