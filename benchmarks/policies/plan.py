"""Which settings each peer may choose from, and how many runs each cell can afford."""

import math
from dataclasses import dataclass, replace

from .tasks import Task

OURS = ("auto", "evolution")
DEEP = ("sac", "dqn", "ppo")
SEARCHES = ("cma", "tpe", "gp", "ars", "random")

FIRST_TUNING_SEED = 500
"""Reported runs have the seeds from 0."""

SIGMAS = {"cma": (0.1, 0.4), "ars": (0.03, 0.15)}
"""First steps, as a share of half the box's width."""

HEADLINE_CASES = {
    ("pendulum", 16),
    ("pendulum-60", 40),
    ("pendulum-40", 2000),
    ("mountain-car", 20),
    ("mountain-car", 110),
    ("mountain-car", 2000),
    ("cart-pole", 20),
    ("acrobot", 30),
    ("mountain-car-discrete", 40),
    ("inverted-pendulum", 20),
    ("double-pendulum", 500),
    ("swimmer", 30),
}
"""A run of `auto` is long, so it has ten in these and three in other cases."""

DISCRETE = ("CartPole-v1", "Acrobot-v1", "MountainCar-v0")


@dataclass(frozen=True)
class Setting:
    starts: int
    sigma: float | None


@dataclass(frozen=True)
class DeepSetting:
    penalty: float
    exploring_steps: int
    """Over these DQN's share of random actions falls to 5%."""


def is_small(task: Task, budget: int) -> bool:
    return budget < (300 if task.is_slow else 1000)


def settings(peer: str, task: Task, budget: int) -> list[Setting]:
    starts: tuple[int, ...]
    if task.name == "swimmer" or budget < 20:
        starts = (1,)
    elif task.is_slow or budget < 100:
        starts = (1, 2)
    elif is_small(task, budget):
        starts = (1, 2, 4) if budget < 200 else (2, 4, 10)
    elif peer == "tpe":
        starts = (2, 6) if budget < 1250 else (8, 20)
    else:
        starts = (1, 3, 8)
    return [Setting(count, sigma) for count in starts for sigma in SIGMAS.get(peer, (None,))]


def afforded(peer: str, setting: Setting, budget: int) -> Setting:
    """TPE's time a trial grows with the trials, so it gets no more than 625 of them."""
    least = math.ceil(budget / 625) if peer == "tpe" else 1
    return replace(setting, starts=max(least, setting.starts))


def deep_settings(method: str, task: Task) -> list[DeepSetting]:
    exploring = (500, 5000) if method == "dqn" else (0,)
    return [DeepSetting(weight, steps) for weight in task.step_penalties for steps in exploring]


def tuned_on(peer: str, task: Task, budget: int) -> tuple[str, int]:
    """Returns the peer and budget whose tuning a cell takes: its own, unless that is too slow."""
    if task.is_slow and not is_small(task, budget):
        budget = max(each for each in task.budgets if is_small(task, each))
    return "tpe" if peer == "gp" else peer, budget


def tuning_seeds(peer: str, task: Task, budget: int) -> range:
    if peer in DEEP:
        count = 1
    elif task.is_slow:
        count = 2 if task.name == "swimmer" else 4
    elif is_small(task, budget):
        count = 6 if peer == "tpe" else 10
    else:
        count = 3 if peer == "tpe" else 5
    return range(FIRST_TUNING_SEED, FIRST_TUNING_SEED + count)


def reported_seeds(method: str, task: Task, budget: int) -> range:
    """Empty where the method does not apply, or costs too much."""
    small = is_small(task, budget)
    if method in DEEP:
        applies = method == "ppo" or (method == "dqn") == (task.gymnasium_id in DISCRETE)
        runs = 1 if method == "sac" and task.name in ("swimmer", "lander") else 3
        return range(runs if applies and task.budgets[0] <= 100 else 0)
    if method == "gp":
        return range(3 if budget <= 110 else 0)
    if method == "auto":
        return range(10 if (task.name, budget) in HEADLINE_CASES else 3)
    if small and not task.is_slow:
        return range(10)
    if task.is_slow:
        return range(10 if small else 3)
    return range(5 if method == "tpe" else 10)
