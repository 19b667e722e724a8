"""The published environments, and what each method may choose from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import rules


@dataclass(frozen=True)
class Task:
    name: str
    packages: tuple[str, ...]
    env: str
    policy: str
    episodes: int
    rule: Callable[[Any, float, float], Any]
    grid: tuple[tuple[float, ...], tuple[float, ...]]
    """The values of the rule's two settings."""
    args: tuple[str, ...] = ()
    objective: str | None = None
    limit: tuple[str, str, float] | None = None
    """A signal, a relation and a bound for the mean of its sum."""
    penalties: tuple[float, ...] = (0,)
    """The weights of that signal in SAC's reward."""

    def words(self) -> list[str]:
        """The arguments of `covertune train`."""
        words = [self.env, *(word for arg in self.args for word in ("--env-arg", arg))]
        if self.objective:
            words += ["--objective", self.objective]
        words += [word for limit in self.constraints for word in ("--constraint", limit)]
        return [*words, "--policy", self.policy, "--episodes", str(self.episodes)]

    @property
    def constraints(self) -> tuple[str, ...]:
        return ("sum({}) {} {:g}".format(*self.limit),) if self.limit else ()

    @property
    def sign(self) -> int:
        """1 if less of the limited signal is better, and else -1."""
        return -1 if self.limit and self.limit[1] == ">=" else 1

    def excess(self, total: float) -> float:
        return self.sign * (total - self.limit[2]) if self.limit else 0


TASKS = {
    task.name: task
    for task in (
        Task(
            "motor",
            ("gym-electric-motor==3.0.3",),
            "gym:gym_electric_motor:Cont-CC-PermExDc-v0",
            "linear",
            50,
            rules.motor,
            ((0.3, 0.5, 0.7, 0.9), (1, 1.1, 1.2, 1.3)),
            args=("max_episode_steps=200",),
        ),
        Task(
            "ball",
            ("bullet-safety-gym==1.4.0",),
            "gym:bullet_safety_gym:SafetyBallCircle-v0",
            "mlp:8",
            50,
            rules.ball,
            ((4, 5, 6, 7), (3, 5, 7, 9)),
            limit=("cost", "<=", 25),
            penalties=(1, 5),
        ),
        Task(
            "storage",
            ("building-energy-storage-simulation==0.9.0", "setuptools<81"),
            "py:examples/storage_env.py:two_days",
            "mlp:8",
            100,
            rules.storage,
            ((0, 5, 10, 15, 20), (0, 10, 20, 30)),
        ),
        Task(
            "reacher",
            ("gymnasium[mujoco]==1.4.0",),
            "gym:Reacher-v5",
            "mlp:8",
            100,
            rules.reacher,
            ((4, 8, 12, 16), (0.01, 0.02, 0.04, 0.08)),
            limit=("effort", "<=", 0.5),
            penalties=(0, 2),
        ),
        Task(
            "reservoir",
            ("mo-gymnasium==1.3.3",),
            "gym:mo_gymnasium:water-reservoir-v0",
            "mlp:8",
            50,
            rules.reservoir,
            ((45, 50, 55, 60), (0, 5, 10, 20)),
            args=("normalized_action=true",),
            objective="reward[0]",
            limit=("reward[1]", ">=", -1050),
            penalties=(0.3, 1),
        ),
    )
}
