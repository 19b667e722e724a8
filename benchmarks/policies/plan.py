"""Which settings each peer may choose from, and how many runs each cell can afford."""

from dataclasses import dataclass

from .tasks import Task

FIRST_TUNING_SEED = 500
"""Reported runs have the seeds from 0."""

SIGMAS = {"cma": (0.1, 0.4), "ars": (0.03, 0.15)}
"""First steps, as a share of half the box's width."""


@dataclass(frozen=True)
class Setting:
    starts: int
    sigma: float | None


def settings(peer: str, task: Task, budget: int) -> list[Setting]:
    starts: tuple[int, ...]
    if task.is_slow:
        starts = (1,) if task.name == "swimmer" else (1, 2)
    elif budget == task.budget:
        starts = (1, 2, 4) if budget < 200 else (2, 4, 10)
    elif peer == "tpe":
        # TPE's time a trial grows with the trials, so it gets no more than 625 of them.
        starts = (2, 6) if budget < 2000 else (8, 20)
    else:
        starts = (1, 3, 8)
    return [Setting(count, sigma) for count in starts for sigma in SIGMAS.get(peer, (None,))]


def tuned_on(peer: str, task: Task, budget: int) -> tuple[str, int]:
    """Returns the peer and budget whose tuning a cell takes: its own, unless that is too slow."""
    return "tpe" if peer == "gp" else peer, task.budget if task.is_slow else budget


def tuning_seeds(peer: str, task: Task, budget: int) -> range:
    if task.is_slow:
        count = 2 if task.name == "swimmer" else 4
    elif budget == task.budget:
        count = 6 if peer == "tpe" else 10
    else:
        count = 3 if peer == "tpe" else 5
    return range(FIRST_TUNING_SEED, FIRST_TUNING_SEED + count)


def reported_seeds(method: str, task: Task, budget: int) -> range:
    small = budget == task.budget
    if method == "gp":
        return range(3 if small else 0)
    if method == "ppo":
        return range(1 if small else 0)
    if task.name == "swimmer":
        return range(6 if small else 3)
    if task.is_slow:
        return range(10 if small else 3)
    if method == "tpe" and not small:
        return range(10 if task.name == "mountain-car" else 5)
    return range(50 if task.name == "mountain-car" and method != "tpe" else 20)
