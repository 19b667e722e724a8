"""The CPU time of a trial on each kind of search space, beside Optuna's GP sampler. From the root:

OMP_NUM_THREADS=1 python -m benchmarks.trial_cost
"""

import argparse
import math
import random
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import optuna

from .pipe_optimizer import Json, PipeOptimizer
from .policies.tables import print_table

WINDOW = 100
"""A time is the mean of so many trials."""

SIZE = 4
"""The variables that apply at a point, besides a choice."""

CENTERS = [(0.9, 0.7, 0.6, 0.8), (0.1, 0.2, 0.9, 0.4), (0.5, 0.1, 0.1, 0.9), (0.3, 0.9, 0.4, 0.1)]

MOST_GP_OBJECTIVES = 2
"""With four, a trial of Optuna's GP takes seconds and gigabytes."""

KINDS = ["pid", "lead", "lqr"]


@dataclass(frozen=True)
class Case:
    """The function takes the values that apply, and gives no objectives where it fails."""

    problem: Json
    function: Callable[[list[Any]], list[float]]


def variables(prefix: str = "x", **keys: Any) -> list[Json]:
    return [{"name": f"{prefix}{i}", "lower": 0, "upper": 1, **keys} for i in range(SIZE)]


def bowls(x: list[float], count: int) -> list[float]:
    return [sum((a - b) ** 2 for a, b in zip(x, c, strict=True)) for c in CENTERS[:count]]


def front(count: int) -> Json:
    return {"variables": variables(), "objectives": [{"name": f"f{k}"} for k in range(count)]}


def noisy(values: list[float]) -> list[float]:
    return [value * random.lognormvariate(0, 0.5) for value in values]


CASES = {
    "A region that fails": Case(
        {"variables": variables()}, lambda x: [] if sum(x) > 2 else bowls(x, 1)
    ),
    "Three branches": Case(
        {
            "variables": [
                {"name": "kind", "choices": KINDS},
                *(each for kind in KINDS for each in variables(kind, when={"kind": kind})),
            ]
        },
        lambda x: [0.1 * KINDS.index(x[0]) + bowls(x[1:], 1)[0]],
    ),
    "Steps under a row": Case(
        {"variables": variables(step=0.01), "linear": [{"coefficients": [1] * SIZE, "upper": 2}]},
        lambda x: bowls(x, 1),
    ),
    "Wide noise": Case({"variables": variables()}, lambda x: noisy(bowls(x, 1))),
    "Two noisy objectives": Case(front(2), lambda x: noisy(bowls(x, 2))),
    "Four objectives": Case(front(4), lambda x: bowls(x, 4)),
}


def covertune(server: PipeOptimizer, case: Case, trials: int) -> list[float]:
    """The CPU seconds of each trial."""
    problem = {**case.problem, "gradients": "finite-difference", "budget": trials}
    answer = server.request({"problem": problem})
    while "status" not in answer:
        values = case.function(list(answer["params"].values()))
        objective = values if len(values) > 1 else next(iter(values), None)
        answer = server.request({"trial": answer["trial"], "objective": objective})
    seconds: list[float] = answer["trialCpuSeconds"]
    return seconds


def gp(case: Case) -> float:
    """The mean CPU seconds of its first trials. It knows no row, and a failure is a poor value."""

    def objective(trial: optuna.Trial) -> list[float]:
        x = [
            trial.suggest_categorical(each["name"], each["choices"])
            if "choices" in each
            else trial.suggest_float(each["name"], 0, 1, step=each.get("step"))
            for each in case.problem["variables"]
            if each.get("when", {}).items() <= trial.params.items()
        ]
        return case.function(x) or [max(bowls([0] * SIZE, 1))]

    directions = ["minimize"] * len(case.problem.get("objectives", [0]))
    if len(directions) > MOST_GP_OBJECTIVES:
        return math.nan
    study = optuna.create_study(sampler=optuna.samplers.GPSampler(seed=0), directions=directions)
    started = time.process_time()
    study.optimize(objective, n_trials=WINDOW)
    return (time.process_time() - started) / WINDOW


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ends", type=int, nargs="+", default=[WINDOW, 1000, 5000])
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    options = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    random.seed(0)
    server = PipeOptimizer()
    gp(next(iter(CASES.values())))  # Loads PyTorch.
    rows = []
    for name in options.cases:
        covertune(server, CASES[name], 2 * WINDOW)  # Warms the JVM up.
        ours = covertune(server, CASES[name], max(options.ends))
        means = [gp(CASES[name]), *(sum(ours[e - WINDOW : e]) / WINDOW for e in options.ends)]
        rows.append([name, *(f"{1e3 * mean:.3g}" for mean in means)])
    header = [f"Optuna's GP, to {WINDOW}", *(f"To {end}" for end in options.ends)]
    print_table(["CPU milliseconds a trial", *header], rows)


if __name__ == "__main__":
    main()
