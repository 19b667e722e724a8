"""Answers each trial with the return of Stable-Baselines3's PPO after a short training."""

import json
import sys

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.evaluation import evaluate_policy

STEPS = 2048

torch.set_num_threads(1)
for line in sys.stdin:
    trial = json.loads(line)
    params = trial["params"]
    activation = getattr(torch.nn, params.pop("activation"))
    model = PPO(
        "MlpPolicy",
        "CartPole-v1",
        n_steps=256,
        policy_kwargs={"activation_fn": activation},
        seed=trial["trial"],
        **params,
    ).learn(STEPS)
    mean, _ = evaluate_policy(model, make_vec_env("CartPole-v1", seed=trial["trial"]), 5)
    print(json.dumps({"trial": trial["trial"], "objective": mean}))
