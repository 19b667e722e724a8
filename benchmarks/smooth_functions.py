"""Compares auto with DIRECT, multi-start SLSQP and Optuna's TPE on GKLS functions."""

import argparse
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from statistics import median

import numpy as np
import optuna
from gkls import GKLS
from pipe_optimizer import Json, PipeOptimizer
from scipy.optimize import direct, minimize

# Variables, the global minimum's distance from the bowl's vertex, its basin's radius, the budget.
CLASSES = {
    "2 simple": (2, 0.90, 0.20, 400),
    "2 hard": (2, 0.90, 0.10, 1000),
    "3 simple": (3, 0.66, 0.20, 1000),
    "3 hard": (3, 0.90, 0.20, 2000),
    "4 simple": (4, 0.66, 0.20, 4000),
}
MINIMUM = -1.0
TOLERANCE = 0.01


class Stop(Exception):
    """Ends a peer's run."""


class Counted:
    """A differentiable GKLS function that notes the first evaluation near its minimum."""

    def __init__(self, shape: tuple[int, float, float, int], number: int) -> None:
        self.dimension, distance, radius, self.budget = shape
        self.function = GKLS(
            self.dimension,
            10,
            [-1, 1],
            MINIMUM,
            global_dist=distance,
            global_radius=radius,
            gen=number,
        )
        self.bounds = [(-1.0, 1.0)] * self.dimension
        self.calls = 0
        self.solved_at = float("inf")

    def value(self, x: Sequence[float]) -> float:
        self.calls += 1
        value = float(self.function.get_d_f(list(x)))
        if value <= MINIMUM + TOLERANCE:
            self.solved_at = min(self.solved_at, self.calls)
        return value

    def gradient(self, x: Sequence[float]) -> list[float]:
        return list(self.function.get_d_grad(list(x)))

    def value_for_peer(self, x: Sequence[float]) -> float:
        if self.calls >= min(self.budget, self.solved_at):
            raise Stop
        return self.value(x)


def run_auto(covertune: PipeOptimizer, f: Counted, seed: int, gap: float) -> Json:
    problem = {
        "variables": [{"name": f"x{i}", "lower": -1, "upper": 1} for i in range(f.dimension)],
        "budget": f.budget,
        "gapTolerance": gap,
        "seed": seed,
    }
    return covertune.optimize(
        problem, lambda x: {"objective": {"value": f.value(x), "gradient": f.gradient(x)}}
    )


def run_direct(f: Counted, locally_biased: bool) -> None:
    # An exception does not pass through DIRECT's compiled code, so it stops by its own limits.
    direct(
        f.value,
        f.bounds,
        maxfun=f.budget,
        maxiter=f.budget,
        locally_biased=locally_biased,
        vol_tol=0,
        len_tol=0,
    )
    if f.solved_at > f.budget:
        f.solved_at = float("inf")


def run_slsqp(f: Counted, seed: int) -> None:
    rng = np.random.default_rng(seed)
    with suppress(Stop):
        while True:
            start = rng.uniform(-1, 1, f.dimension)
            minimize(
                f.value_for_peer, start, jac=f.gradient, bounds=f.bounds, method="SLSQP", tol=1e-3
            )


def step_times(covertune: PipeOptimizer, shape: tuple[int, float, float, int]) -> str:
    f = Counted((*shape[:3], 400), 1)
    result = run_auto(covertune, f, 0, 0)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    start = time.perf_counter()
    study.optimize(
        lambda trial: f.value([trial.suggest_float(f"x{i}", -1, 1) for i in range(f.dimension)]),
        n_trials=400,
    )
    theirs = (time.perf_counter() - start) / 400
    ours = result["seconds"] / result["evaluations"]
    return f"auto {1e3 * ours:.3f} ms, TPE {1e3 * theirs:.2f} ms: 1/{theirs / ours:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", type=int, default=100, help="how many of each class")
    parser.add_argument("--first", type=int, default=1, help="the first one's generator seed")
    arguments = parser.parse_args()
    numbers = range(arguments.first, arguments.first + arguments.functions)
    covertune = PipeOptimizer()
    methods: dict[str, Callable[[Counted, int], object]] = {
        "auto, gap 0": lambda f, seed: run_auto(covertune, f, seed, 0),
        "auto, gap 0.001": lambda f, seed: run_auto(covertune, f, seed, 1e-3),
        "DIRECT": lambda f, _: run_direct(f, locally_biased=False),
        "DIRECT-L": lambda f, _: run_direct(f, locally_biased=True),
        "multi-start SLSQP": run_slsqp,
    }
    for name, shape in CLASSES.items():
        print(f"{name}, budget {shape[3]}")
        for method, run in methods.items():
            counts, wrong = [], 0
            for number in numbers:
                f = Counted(shape, number)
                result = run(f, number)
                counts.append(f.solved_at)
                stopped = isinstance(result, dict) and result["status"] == "optimal"
                wrong += stopped and f.solved_at > f.budget
            solved = sum(count <= shape[3] for count in counts)
            note = f", {wrong} estimated 'optimal' wrongly" if "auto" in method else ""
            print(f"  {method}: {solved} solved, median {median(counts)}{note}", flush=True)
        print(f"  own time a step over 400: {step_times(covertune, shape)}", flush=True)


if __name__ == "__main__":
    main()
