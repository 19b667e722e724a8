"""Runs the paper's baselines, SLSQP and constrained Bayesian optimization, on P1 to P8.

Prints one CSV row a run, as it ends. Example:

    python benchmarks/paper_baselines.py gp --budget 100 --seeds 5
"""

import argparse
import csv
import math
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import optuna
from numpy.typing import NDArray
from scipy.optimize import minimize

Vector = NDArray[np.float64]
Function = Callable[[Vector], tuple[float, Vector]]

HALF_WIDTH = 10.0
GAP_TOLERANCE = 0.1
CONSTRAINT_TOLERANCE = 1e-5
BOWL_CENTER = np.array([-3.0, -3.0])
BOWL_RADIUS = 10.0


def branin(x: Vector) -> tuple[float, Vector]:
    bend, slope, wave = 5.1 / (4 * math.pi**2), 5 / math.pi, 10 * (1 - 1 / (8 * math.pi))
    valley = x[1] - bend * x[0] ** 2 + slope * x[0] - 6
    along = 2 * valley * (slope - 2 * bend * x[0]) - wave * math.sin(x[0])
    return valley**2 + wave * math.cos(x[0]) + 10, np.array([along, 2 * valley])


def modified_branin(x: Vector) -> tuple[float, Vector]:
    value, gradient = branin(x)
    tilt = np.array([20.0, -30.0])
    return value + float(tilt @ x), gradient + tilt


def bowl(x: Vector) -> tuple[float, Vector]:
    offset = x - BOWL_CENTER
    return (float(offset @ offset) - BOWL_RADIUS**2) / 2, offset


def inverted_bowl(x: Vector) -> tuple[float, Vector]:
    value, gradient = bowl(x)
    return -value, -gradient


def sine_quadratic(x: Vector) -> tuple[float, Vector]:
    phase = float(x @ x) / 10
    return math.sin(phase), math.cos(phase) * x / 5


@dataclass(frozen=True)
class Problem:
    name: str
    objective: Function
    constraint: Function
    starts: dict[str, Vector]
    minimum: float


def problems() -> list[Problem]:
    corner = np.array([5.5, -9.0])
    in_bowl = BOWL_CENTER + BOWL_RADIUS / (2 * math.sqrt(2))
    ring = np.full(2, math.sqrt(20 * math.pi / 3))
    # A constraint, its infeasible and feasible starts, and the modified Branin's minimum under it.
    rows = [
        (sine_quadratic, -math.sqrt(2) * ring, ring, -359.068258),
        (modified_branin, corner, np.array([0.0, 10.0]), -359.068258),
        (inverted_bowl, in_bowl, corner, -359.068258),
        (bowl, corner, in_bowl, -245.203943),
    ]
    result = []
    for i, (constraint, infeasible, feasible, minimum) in enumerate(rows):
        starts = {"infeasible": infeasible, "feasible": feasible}
        result.append(Problem(f"P{2 * i + 1}", branin, constraint, starts, 0.397887))
        result.append(Problem(f"P{2 * i + 2}", modified_branin, constraint, starts, minimum))
    return result


@dataclass
class Oracle:
    """Counts as the paper does: one evaluation gives both values and both gradients at a point."""

    problem: Problem
    values: dict[bytes, tuple[float, float]] = field(default_factory=dict)

    def __call__(self, x: Vector) -> tuple[tuple[float, Vector], tuple[float, Vector]]:
        objective, constraint = self.problem.objective(x), self.problem.constraint(x)
        self.values[x.tobytes()] = objective[0], constraint[0]
        return objective, constraint

    def summary(self) -> dict[str, object]:
        """Scores the best feasible point evaluated, which may be better than the last one."""
        errors = [
            objective - self.problem.minimum if constraint <= CONSTRAINT_TOLERANCE else math.inf
            for objective, constraint in self.values.values()
        ]
        hits = (i + 1 for i, error in enumerate(errors) if error <= GAP_TOLERANCE)
        return {
            "evaluations": len(errors),
            "infeasible": errors.count(math.inf),
            "error": f"{min(errors):.4g}",
            "within_0.1_at": next(hits, ""),
        }


def run_slsqp(oracle: Oracle, start: Vector, budget: int) -> None:
    minimize(
        lambda x: oracle(x)[0],
        start,
        jac=True,
        method="SLSQP",
        bounds=[(-HALF_WIDTH, HALF_WIDTH)] * 2,
        constraints={
            "type": "ineq",
            "fun": lambda x: -oracle(x)[1][0],
            "jac": lambda x: -oracle(x)[1][1],
        },
        options={"maxiter": budget},
    )


def run_gp(oracle: Oracle, start: Vector, budget: int, seed: int) -> None:
    names = ["x1", "x2"]

    def objective(trial: optuna.Trial) -> float:
        x = np.array([trial.suggest_float(name, -HALF_WIDTH, HALF_WIDTH) for name in names])
        (value, _), (constraint, _) = oracle(x)
        trial.set_constraint("constraint", float(constraint))
        return value

    sampler = optuna.samplers.GPSampler(seed=seed, deterministic_objective=True)
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial(dict(zip(names, start.tolist(), strict=True)))
    study.optimize(objective, n_trials=budget)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("method", choices=["slsqp", "gp"])
    parser.add_argument("--budget", type=int, default=400, help="GP trials or SLSQP iterations")
    parser.add_argument("--seeds", type=int, default=1, help="GP runs for each problem and start")
    args = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)

    # Even seeds go to one start and odd seeds to the other, so no two runs share random points.
    runs = [
        (problem, label, start, 2 * repeat + parity)
        for repeat in range(args.seeds if args.method == "gp" else 1)
        for problem in problems()
        for parity, (label, start) in enumerate(problem.starts.items())
    ]
    output = csv.writer(sys.stdout, lineterminator="\n")
    for i, (problem, label, start, seed) in enumerate(runs):
        oracle, began = Oracle(problem), time.process_time()
        row: dict[str, object] = {"problem": problem.name, "start": label}
        if args.method == "gp":
            run_gp(oracle, start, args.budget, seed)
            row["seed"] = seed
        else:
            run_slsqp(oracle, start, args.budget)
        row |= oracle.summary() | {"cpu_seconds": f"{time.process_time() - began:.3f}"}
        if i == 0:
            output.writerow(row.keys())
        output.writerow(row.values())
        sys.stdout.flush()


if __name__ == "__main__":
    main()
