"""Times the critic beside RLtools' SAC on the pendulum, on one core.

OPENBLAS_NUM_THREADS=1 python benchmarks/critic_speed.py

RLtools compiles itself, for which it needs g++ and a BLAS, such as Debian's libopenblas-dev.
"""

import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.wrappers import RescaleAction
from rltools import SAC

JAVA = str(Path(__file__).resolve().parent / "java")
GOAL = -150
STEPS = 200
STARTS = 100
SEEDS = 3
MOST_STEPS = 10_000


class Timed(gym.Wrapper[Any, Any, Any, Any]):
    """Adds up the CPU time of its steps, which does not count against RLtools."""

    seconds = 0.0

    def step(self, action: Any) -> Any:
        started = time.process_time()
        result = super().step(action)
        Timed.seconds += time.process_time() - started
        return result


def pendulum() -> gym.Env[Any, Any]:
    return RescaleAction(gym.make("Pendulum-v1"), np.float32(-1), np.float32(1))


def mean_return(state: Any) -> float:
    total, env = 0.0, pendulum()
    for start in range(STARTS):
        observation, _ = env.reset(seed=start)
        for _ in range(STEPS):
            observation, reward, *_ = env.step(state.action(observation))
            total += float(reward)
    return total / STARTS


def theirs(seed: int) -> tuple[float, float, float]:
    """Returns the microseconds of an update, and the seconds and episodes to the goal."""

    def seeded() -> Timed:
        env = Timed(pendulum())
        env.reset(seed=1000 + seed)
        return env

    state = SAC(seeded, enable_evaluation=False, STEP_LIMIT=MOST_STEPS).State(seed)
    seconds, steps = 0.0, 0
    while steps < MOST_STEPS and (steps < 10 * STEPS or mean_return(state) < GOAL):
        started = time.process_time() - Timed.seconds
        for _ in range(2 * STEPS):
            state.step()
        seconds += time.process_time() - Timed.seconds - started
        steps += 2 * STEPS
    return 1e6 * seconds / steps, seconds, steps / STEPS


def ours(strategy: str, policy: str, episodes: int, *settings: str) -> list[float]:
    """Returns the medians of a run's seconds, and of the episodes and seconds to the goal."""
    words = ["taskset", "-c", "0", JAVA, "--add-modules=jdk.incubator.vector"]
    words += ["-XX:LoopUnrollLimit=400", *(f"-Dcovertune.critic.{each}" for each in settings)]
    words += ["org.covertune.benchmark.PendulumBenchmark", strategy, policy, str(episodes)]
    printed = subprocess.check_output([*words, str(SEEDS), str(GOAL)], text=True)
    return medians([[float(word) for word in line.split()] for line in printed.splitlines()])


def medians(runs: Iterable[Sequence[float]]) -> list[float]:
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def main() -> None:
    update, seconds, episodes = medians(theirs(seed) for seed in range(SEEDS))
    print(
        f"RLtools: {update:.0f} us an update; {GOAL} after {episodes:g} episodes, {seconds:.1f} s"
    )
    # The ratio caps each round's updates. Two episodes are random, and the last runs the result.
    ratio, rounds = 15, 5
    settings = ("batch=100", "updates=100000", f"ratio={ratio}")
    seconds, *_ = ours("critic", "mlp:64,64", rounds + 3, *settings)
    print(f"critic: {1e6 * seconds / (rounds * ratio * STEPS):.0f} us an update")
    # Like theirs, a run has a budget of MOST_STEPS, and is timed until its policy is good enough.
    for strategy, policy in ("critic", "mlp:32"), ("auto", "mlp:8"):
        _, episodes, seconds = ours(strategy, policy, MOST_STEPS // STEPS)
        print(f"{strategy}: {GOAL} after {episodes:g} episodes, {seconds:.1f} s")


if __name__ == "__main__":
    main()
