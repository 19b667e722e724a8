"""Runs in a package's own virtual environment, and serves its environment as lines of JSON.

It uses no code of Covertune, so the peers' figures do not rest on the bridge.
"""

import json
import os
import random
import runpy
import sys
from typing import Any

import gymnasium
import numpy as np


def make(name: str, args: list[str]) -> Any:
    kind, _, target = name.partition(":")
    given = {key: json.loads(text) for key, _, text in (arg.partition("=") for arg in args)}
    if kind == "py":
        file, _, factory = target.partition(":")
        return runpy.run_path(file)[factory](**given)
    return gymnasium.make(target, disable_env_checker=True, **given)


def flat(observation: Any) -> list[float]:
    parts = observation if isinstance(observation, tuple) else [observation]
    return [float(number) for part in parts for number in np.ravel(part)]


def answer(env: Any, request: dict[str, Any]) -> dict[str, Any]:
    if "seed" in request:
        random.seed(request["seed"])
        np.random.seed(request["seed"])
        return {"observation": flat(env.reset(seed=request["seed"])[0])}
    action = np.array(request["action"], env.action_space.dtype)
    signals = {"effort": float(np.square(action, dtype=float).sum())}
    observation, reward, terminated, truncated, info = env.step(action)
    signals |= {f"reward[{i}]": number for i, number in enumerate(flat(reward))}
    signals["cost"] = float(info.get("cost", 0))
    ends = [bool(terminated), bool(truncated)]
    return {"observation": flat(observation), "signals": signals, "ends": ends}


def main() -> None:
    out = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    env = make(sys.argv[1], sys.argv[2:])
    bounds = {"low": flat(env.action_space.low), "high": flat(env.action_space.high)}
    print(json.dumps(bounds), file=out, flush=True)
    for line in sys.stdin:
        print(json.dumps(answer(env, json.loads(line))), file=out, flush=True)


if __name__ == "__main__":
    main()
