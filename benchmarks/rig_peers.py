"""Optuna's GP sampler and SafeOpt on the rigs of RigBenchmark, from the same hand-set gains.

Usage: rig_peers.py optuna|safeopt RIG,RIG SEEDS

Each runs 60 episodes, once all on one seed and once on fresh seeds, and is scored after 30 and 60.
Both get the logarithms of the return and the cost. SafeOpt needs an environment of its own:
pip install safeopt==0.16 GPy==1.13.2 matplotlib 'numpy<2'
"""

import collections.abc
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

BUDGETS = (30, 60)
JAVA = shlex.split(os.environ.get("BENCHMARK_JAVA", str(Path(__file__).with_name("java"))))


class Rig:
    def __init__(self, name: str) -> None:
        words = [*JAVA, "org.covertune.benchmark.rig.RigServer", name]
        self.java = subprocess.Popen(
            words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.lower, self.upper, self.start = self.read().reshape(-1, 3).T
        self.seeds: Iterator[int] = iter(())
        self.episodes: list[Any] = []

    def read(self) -> Any:
        assert self.java.stdout
        return np.array(self.java.stdout.readline().split(), float)

    def call(self, seed: int, gains: Any) -> Any:
        print(seed, *gains, file=self.java.stdin, flush=True)
        return self.read()

    def run(self, gains: Any) -> tuple[float, float]:
        """Returns what to maximize, and what to keep at or above 0."""
        self.episodes.append(self.call(next(self.seeds), gains))
        earned, cost, _ = self.episodes[-1]
        return -np.log(-earned), -np.log(max(cost, 0.01))


def by_optuna(rig: Rig, seed: int, repeats: bool) -> Iterator[Any]:
    """Yields its best gains after each episode."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.GPSampler(
        seed=seed,
        n_startup_trials=5,
        deterministic_objective=repeats,
        constraints_func=lambda trial: [trial.user_attrs["excess"]],
    )
    study = optuna.create_study(direction="maximize", sampler=sampler)
    study.enqueue_trial({str(i): gain for i, gain in enumerate(rig.start)})
    best, most = rig.start, -np.inf
    while True:
        trial = study.ask()
        bounds = enumerate(zip(rig.lower, rig.upper, strict=True))
        gains = [trial.suggest_float(str(i), low, high) for i, (low, high) in bounds]
        value, room = rig.run(gains)
        trial.set_user_attr("excess", -room)
        study.tell(trial, value)
        if room >= 0 and value > most:
            best, most = gains, value
        yield best


def by_safeopt(rig: Rig, seed: int, repeats: bool) -> Iterator[Any]:
    """Its candidates lie about the start, on the scales on which Covertune moves the gains."""
    vars(collections)["Sequence"] = collections.abc.Sequence
    vars(np).update(bool=bool, float=float, int=int)
    import GPy
    import safeopt

    knees = np.maximum(abs(rig.start) / 2, (rig.upper - rig.lower) / 20)
    low, here, high = (np.arcsinh(each / knees) for each in (rig.lower, rig.start, rig.upper))
    draw = np.random.default_rng(seed)
    steps = draw.normal(size=(2000, len(here))) * draw.uniform(0.05, 1, (2000, 1))
    points = np.vstack([here, np.clip(here + steps, low, high)])
    first, room = rig.run(rig.start)
    processes = [
        GPy.models.GPRegression(
            here[None],
            np.array([[value]]),
            GPy.kern.Matern52(len(here), variance=variance, lengthscale=1.5),
            noise_var=1e-3 if repeats else 0.05,
        )
        for value, variance in ((0, 0.25), (room, 1))
    ]
    search = safeopt.SafeOpt(processes, points, fmin=[-np.inf, 0], beta=2)
    while True:
        best = search.get_maximum() if len(rig.episodes) > 1 else None
        yield rig.start if best is None else knees * np.sinh(best[0])
        try:
            point = search.optimize()
        except OSError:  # It knows no safe point, not even the start.
            point = here
        value, room = rig.run(knees * np.sinh(point))
        search.add_new_data_point(point, np.array([[value - first, room]]))


def main(peer: str, names: str, seeds: str) -> None:
    for name in names.split(","):
        rig = Rig(name)
        for repeats in (True, False):
            rows: dict[int, list[list[float]]] = {budget: [] for budget in BUDGETS}
            for seed in range(int(seeds)):
                rig.episodes = []
                rig.seeds = (10**6 + 100 * seed + (0 if repeats else i) for i in range(100))
                search = (by_optuna if peer == "optuna" else by_safeopt)(rig, seed, repeats)
                for used, gains in zip(range(1, max(BUDGETS) + 1), search, strict=False):
                    if used in rows:
                        rows[used].append([*rig.call(-1, gains)[:2], *np.max(rig.episodes, 0)[1:]])
            for budget, own in rows.items():
                earned, cost, worst, crashed = np.transpose(own)
                print(
                    f"{peer} {name} {'one seed' if repeats else 'fresh seeds'} {budget}: "
                    f"median {np.median(earned):.2f} holds {np.sum(cost <= 1)}/{seeds} "
                    f"worst episode: median {np.median(worst):.2f} crashed {crashed.sum():.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
