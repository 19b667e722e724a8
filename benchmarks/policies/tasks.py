"""The tasks, their budgets and how many runs each gets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Task:
    name: str
    env: str
    policy: str
    budget: int
    """The small budget in episodes. The large one is ten times this."""
    gymnasium_id: str
    constraints: tuple[str, ...] = ()
    penalty: float = 0.0
    """What CMA-ES and ARS subtract from the return for each unit of violation."""
    scaling_episodes: int = 0
    """What the trainer spends to scale unbounded observations. Every method pays it."""
    validation_episodes: int = 100

    @property
    def budgets(self) -> tuple[int, int]:
        return self.budget, 10 * self.budget

    @property
    def is_slow(self) -> bool:
        return self.env.startswith("gym:")


TASKS = {
    task.name: task
    for task in (
        Task(
            "mountain-car", "mountain-car", "default", 110, "MountainCarContinuous-v0", penalty=100
        ),
        Task(
            "pendulum", "pendulum", "mlp:4", 500, "Pendulum-v1", ("sum(effort) <= 60",), penalty=5
        ),
        Task(
            "cart-pole",
            "cart-pole",
            "linear",
            100,
            "CartPole-v1",
            ("max(obs[0]) <= 0.25", "min(obs[0]) >= -0.25"),
            penalty=500,
            scaling_episodes=4,
        ),
        Task("acrobot", "acrobot", "linear", 100, "Acrobot-v1"),
        Task(
            "inverted-pendulum",
            "gym:InvertedPendulum-v5",
            "linear",
            40,
            "InvertedPendulum-v5",
            scaling_episodes=4,
            validation_episodes=10,
        ),
        Task(
            "swimmer",
            "gym:Swimmer-v5",
            "linear",
            30,
            "Swimmer-v5",
            scaling_episodes=4,
            validation_episodes=4,
        ),
    )
}
