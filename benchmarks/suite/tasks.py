"""The suite's tasks. Those that are set aside are run only to report, and never to decide."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..policies import tasks as compared
from ..published import tasks as published
from .envs.linear_plant import LinearPlant

ENVS = "py:benchmarks/suite/envs"


@dataclass(frozen=True)
class Task:
    family: str
    name: str
    env: str
    episodes: int
    reference: float | None = None
    """The return that scores 1. None takes that of the task's rule."""
    floor: float | None = None
    """The return that scores 0. None takes that of doing nothing."""
    policy: str = "auto"
    args: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()
    objective: str | None = None
    validation: int = 100
    twin: str | None = None
    """The same environment for Gymnasium, if `env` is built in."""
    packages: tuple[str, ...] = ()
    """Those of a virtual environment of its own."""
    peers: tuple[int, ...] = ()
    """The published returns of `PEERS`."""
    is_set_aside: bool = False

    def words(self) -> list[str]:
        """The arguments of `covertune train`."""
        words = [self.env, "--policy", self.policy, "--episodes", str(self.episodes)]
        words += ["--validation-episodes", str(self.validation)]
        words += [word for arg in self.args for word in ("--env-arg", arg)]
        words += [word for limit in self.constraints for word in ("--constraint", limit)]
        return words + (["--objective", self.objective] if self.objective else [])


PEERS = ("SAC", "DreamerV3", "TD-MPC2")

# Mean returns after 100,000 steps, from the results of Hansen, Su and Wang, "TD-MPC2: Scalable,
# Robust World Models for Continuous Control", ICLR 2024.
CONTROL = {
    "cartpole-swingup": (835, 677, 839),
    "reacher-easy": (540, 872, 937),
    "cup-catch": (958, 870, 981),
    "finger-spin": (762, 328, 948),
    "cheetah-run": (310, 336, 519),
    "walker-walk": (708, 630, 962),
    "acrobot-swingup": (8, 101, 179),
    "cartpole-balance": (999, 913, 998),
    "cartpole-swingup-sparse": (0, 315, 0),
    "finger-turn-hard": (62, 190, 484),
    "hopper-hop": (0, 10, 14),
    "walker-stand": (341, 885, 981),
}
CONTROL_SET_ASIDE = {
    "cartpole-balance-sparse": (808, 971, 1000),
    "finger-turn-easy": (386, 228, 488),
    "fish-swim": (97, 122, 205),
    "hopper-stand": (2, 150, 28),
    "pendulum-swingup": (96, 699, 724),
    "quadruped-walk": (55, 46, 487),
    "reacher-hard": (161, 813, 414),
    "walker-run": (340, 245, 723),
}

# The budget, and Gymnasium's reward threshold. Walker2d has none, and takes Hopper's.
GYMNASIUM = {
    "Hopper-v5": (400, 3800),
    "HalfCheetah-v5": (100, 4800),
    "Reacher-v5": (100, -3.75),
    "LunarLanderContinuous-v3": (200, 200),
}
GYMNASIUM_SET_ASIDE = {
    "Walker2d-v5": (400, 3800),
    "Ant-v5": (100, 6000),
    "Pusher-v5": (200, 0),
    "LunarLander-v3": (200, 200),
    "BipedalWalker-v3": (200, 300),
}

BEST_KNOWN = {
    "Pendulum-v1": -134,
    "MountainCarContinuous-v0": 99.1,
    "CartPole-v1": 500,
    "Acrobot-v1": -80,
    "MountainCar-v0": -97,
    "InvertedPendulum-v5": 1000,
    "InvertedDoublePendulum-v5": 9360,
    "Swimmer-v5": 360,
    "LunarLanderContinuous-v3": 287,
}

QUICK = {
    *((f"plant-{number}", 30) for number in range(0, 12, 2)),
    *((name, 60) for name in ("CleanRoom", "Sump", "Sledge", "Servo")),
    ("pendulum", 16),
    ("mountain-car", 20),
    ("cart-pole", 20),
    ("reacher-easy", 100),
    ("LunarLanderContinuous-v3", 200),
}
"""Names and budgets for daily work. None is set aside."""


def _control() -> Iterator[Task]:
    for name, peers in (CONTROL | CONTROL_SET_ASIDE).items():
        yield Task(
            "control",
            name,
            f"{ENVS}/control_suite.py:ControlTask",
            100,
            reference=1000,
            floor=0,
            args=(f"name={name}",),
            validation=10,
            peers=peers,
            is_set_aside=name in CONTROL_SET_ASIDE,
        )


def _gymnasium() -> Iterator[Task]:
    for name, (episodes, threshold) in (GYMNASIUM | GYMNASIUM_SET_ASIDE).items():
        aside = name in GYMNASIUM_SET_ASIDE
        yield Task(
            "gymnasium", name, f"gym:{name}", episodes, threshold, validation=20, is_set_aside=aside
        )


def _comparison() -> Iterator[Task]:
    for task in compared.TASKS.values():
        for budget in task.budgets:
            yield Task(
                "comparison",
                task.name,
                task.env,
                budget,
                BEST_KNOWN[task.gymnasium_id],
                policy=task.policy,
                constraints=task.constraints,
                validation=task.validation_episodes,
                twin=f"gym:{task.gymnasium_id}",
            )


def _published() -> Iterator[Task]:
    for task in published.TASKS.values():
        yield Task(
            "published",
            task.name,
            task.env,
            task.episodes,
            policy=task.policy,
            args=task.args,
            constraints=task.constraints,
            objective=task.objective,
            packages=task.packages,
        )
    # These have no rule, so the reference is the most that their rewards allow.
    for name, env, most, steps, package in (
        ("highway", "highway_env:highway-fast-v0", 30, 30, "highway-env==1.12.2"),
        ("grid", "gym_anm:ANM6Easy-v0", 0, 96, "gym-anm==2.0.1"),
    ):
        yield Task(
            "published",
            name,
            f"gym:{env}",
            100,
            most,
            args=(f"max_episode_steps={steps}",),
            validation=20,
            packages=(package,),
        )


def _cases() -> Iterator[Task]:
    for name, episodes in {"Gantry": 300, "Follower": 30}.items():
        yield Task("cases", name, f"{ENVS}/plants.py:{name}", episodes)
    for name in ("CleanRoom", "Sump", "Sledge"):
        yield Task("cases", name, f"{ENVS}/plants.py:{name}", 60)
    yield Task("cases", "Greenhouse", f"{ENVS}/plants.py:Greenhouse", 20, validation=5)
    yield Task("cases", "Servo", f"{ENVS}/plants.py:Servo", 60, constraints=("sum(joules) <= 1.5",))


def _linear(count: int) -> Iterator[Task]:
    for number in range(count):
        limit = LinearPlant(number).limit
        yield Task(
            "linear",
            f"plant-{number}",
            f"{ENVS}/linear_plant.py:LinearPlant",
            30,
            args=(f"number={number}",),
            constraints=(f"sum(energy) <= {limit:.6g}",) if limit else (),
            is_set_aside=number % 2 == 1,
        )


def tasks(plants: int) -> list[Task]:
    """All of them, with so many linear plants."""
    return [*_control(), *_gymnasium(), *_linear(plants), *_cases(), *_published(), *_comparison()]
