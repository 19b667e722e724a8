"""Runs ONNX policies: `rows MODEL...` for the JSON rows beside each, or `play MODEL ID`."""

import json
import sys
from pathlib import Path

import numpy as np
import onnx
import onnxruntime


def load(model):
    onnx.checker.check_model(model, full_check=True)
    session = onnxruntime.InferenceSession(model)
    typed = {"tensor(float)": np.float32, "tensor(double)": np.float64}[
        session.get_inputs()[0].type
    ]
    return lambda rows: session.run(["action"], {"observation": typed(rows)})[0]


def play(act, env_id):
    import gymnasium as gym

    env, returns = gym.make(env_id), []
    for seed in range(5):
        observation, _ = env.reset(seed=seed)
        total, ended = 0.0, False
        while not ended:
            action = act([observation])[0]
            is_box = isinstance(env.action_space, gym.spaces.Box)
            observation, reward, *ends, _ = env.step(action if is_box else int(action[0]))
            total, ended = total + reward, any(ends)
        returns.append(total)
    return returns


if sys.argv[1] == "play":
    print(json.dumps(play(load(sys.argv[2]), sys.argv[3])))
else:
    actions = [load(m)(json.loads(Path(m + ".json").read_text())).tolist() for m in sys.argv[2:]]
    print(json.dumps(actions))
