"""Runs a dense policy in plain NumPy against Gymnasium: run_policy.py POLICY.zip ID."""

import json
import sys
import zipfile
from collections.abc import Callable
from typing import Any

import gymnasium as gym
import numpy as np

ACTIVATIONS: dict[str, Callable[[Any], Any]] = {
    "IDENTITY": lambda x: x,
    "TANH": np.tanh,
    "RELU": lambda x: np.maximum(x, 0),
    "SIGMOID": lambda x: 0.5 + 0.5 * np.tanh(x / 2),
    "SOFTMAX": lambda x: np.exp(x - np.logaddexp.reduce(x)),
}


def act(policy: dict[str, Any], observation: Any) -> Any:
    x = observation * np.array(policy["input"]["scale"]) + policy["input"]["shift"]
    rest = np.array(policy["weights"])
    for layer in policy["layers"]:
        weights, rest = np.split(rest, [layer["outputs"] * layer["inputs"]])
        x = weights.reshape(layer["outputs"], layer["inputs"]) @ x
        if layer["bias"]:
            bias, rest = np.split(rest, [layer["outputs"]])
            x += bias
        x = ACTIVATIONS[layer["activation"]](x)
    x = x * policy["output"]["scale"] + policy["output"]["shift"]
    actions = policy["actions"]
    if "n" in actions:
        return actions["start"] + int(np.argmax(x))
    low, high = np.array([actions["low"], actions["high"]], float)
    return np.clip(x, low, high).astype(np.float32)


with zipfile.ZipFile(sys.argv[1]) as file:
    policy = json.loads(file.read("covertune.json"))
if "extraInputs" in policy:
    sys.exit("This policy observes a budget or the time: see docs/budgets.md for its inputs.")
if "actionMask" in policy or {"parts", "integer"} & set(policy["actions"]):
    sys.exit("This policy has a mask, parts or whole numbers: see docs/export.md to run it.")
env = gym.wrappers.FlattenObservation[Any, Any](gym.make(sys.argv[2]))
observation, _ = env.reset(seed=0)
total, over = 0.0, False
while not over:
    observation, reward, terminated, truncated, _ = env.step(act(policy, observation))
    total += float(reward)
    over = terminated or truncated
print(total)
