"""Stable-Baselines3's PPO with its own default network and no constraints, for context."""

import statistics

import gymnasium
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import StopTrainingOnMaxEpisodes

from .tasks import Task
from .trials import FIRST_TRAINING_SEED


def train_and_validate(task: Task, episodes: int, seed: int, unseen: range) -> float:
    """Returns the mean return of the trained policy's deterministic actions."""
    model = PPO("MlpPolicy", task.gymnasium_id, seed=FIRST_TRAINING_SEED + seed, device="cpu")
    model.learn(10**9, callback=StopTrainingOnMaxEpisodes(episodes))
    returns = []
    with gymnasium.make(task.gymnasium_id) as env:
        for start in unseen:
            observation, _ = env.reset(seed=start)
            total, done = 0.0, False
            while not done:
                action, _ = model.predict(observation, deterministic=True)
                observation, reward, terminated, truncated, _ = env.step(action)
                total += float(reward)
                done = terminated or truncated
            returns.append(total)
    return statistics.mean(returns)
