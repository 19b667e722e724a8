"""Each method spends a function's budget, from the suite's start, and returns its answer."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import cma
import numpy as np
import optuna
import pybobyqa
from scipy.optimize import NonlinearConstraint, minimize

from ..pipe_optimizer import PipeOptimizer
from .cases import TOLERANCE, BudgetSpentError, Case, Function

Answer = Sequence[float]

MOST_GP_TRIALS = 200
MOST_GP_WORK = 600
"""Optuna's GP is left out past these: its trials, and those times its number of functions."""


@cache
def server() -> PipeOptimizer:
    return PipeOptimizer()


def covertune(function: Function) -> Answer:
    """It is not told of the noise."""

    def evaluate(x: list[float]) -> dict[str, Any]:
        value, limits = function(x)
        return {"objective": value, "constraints": limits}

    problem = {
        "variables": [
            {
                "name": f"x{i}",
                "lower": function.lower[i],
                "upper": function.upper[i],
                "type": "integer" if i < function.integers else "real",
            }
            for i in range(function.case.dimension)
        ],
        "constraints": [{"name": f"g{k}"} for k in range(function.constraints)],
        "gradients": "finite-difference",
        "constraintTolerance": TOLERANCE,
        "start": function.start,
        "budget": function.case.budget,
    }
    best = server().optimize(problem, evaluate)["best"]
    return best["x"] if best else function.start


def with_optuna(is_gp: bool, function: Function) -> Answer:
    def objective(trial: optuna.Trial) -> float:
        x = [
            trial.suggest_int(f"x{i}", int(low), int(high))
            if i < function.integers
            else trial.suggest_float(f"x{i}", low, high)
            for i, (low, high) in enumerate(zip(function.lower, function.upper, strict=True))
        ]
        value, limits = function(x)
        trial.set_user_attr("limits", limits)
        return value

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    limits = (lambda trial: trial.user_attrs["limits"]) if function.constraints else None
    sampler = (
        optuna.samplers.GPSampler(
            seed=0, deterministic_objective=not function.is_noisy, constraints_func=limits
        )
        if is_gp
        else optuna.samplers.TPESampler(seed=0, multivariate=True, constraints_func=limits)
    )
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial({f"x{i}": value for i, value in enumerate(function.start)})
    study.optimize(objective, n_trials=function.case.budget)
    return function.best_x


def pycma(function: Function) -> Answer:
    """Restarts if it stops. Under noise it answers with its mean."""
    evaluate = cache(function)

    def objective(x: Sequence[float]) -> float:
        return (evaluate if function.constraints else function)(tuple(x))[0]

    answer = function.start
    with suppress(BudgetSpentError):
        function(function.start)
        for seed in range(1, function.case.budget):
            options = {
                "bounds": [function.lower, function.upper],
                "CMA_stds": np.subtract(function.upper, function.lower),
                "integer_variables": list(range(function.integers)),
                "seed": seed,
                "verbose": -9,
            }
            search = cma.CMAEvolutionStrategy(function.start, 0.2, options)
            penalized = cma.ConstrainedFitnessAL(
                objective, lambda x: evaluate(tuple(x))[1], logging=0
            )
            fitness = penalized if function.constraints else objective
            while not search.stop():
                points = search.ask()
                search.tell(points, [fitness(point) for point in points])
                if function.constraints:
                    penalized.update(search)
                answer = search.result.xfavorite
    return answer


def starts(function: Function) -> list[Answer]:
    """The suite's start, and random ones for a local method that ends early."""
    shape = (function.case.budget, function.case.dimension)
    return [
        function.start,
        *np.random.default_rng(0).uniform(function.lower, function.upper, shape),
    ]


def bobyqa(function: Function) -> Answer:
    np.random.seed(0)
    result = pybobyqa.solve(
        lambda x: function(x)[0],
        np.array(function.start),
        bounds=(np.array(function.lower), np.array(function.upper)),
        maxfun=function.case.budget,
        objfun_has_noise=True,
        scaling_within_bounds=True,
        do_logging=False,
    )
    return list(result.x)


def cobyqa(function: Function) -> Answer:
    """An objective and the constraints at one point are one evaluation. Every width is 10."""
    evaluate = cache(function)
    limits = NonlinearConstraint(lambda x: evaluate(tuple(x))[1], -np.inf, 0)
    with suppress(BudgetSpentError):
        for start in starts(function):
            minimize(
                lambda x: evaluate(tuple(x))[0],
                start,
                method="COBYQA",
                bounds=list(zip(function.lower, function.upper, strict=True)),
                constraints=[limits] if function.constraints else [],
                options={"initial_tr_radius": 2.0, "feasibility_tol": TOLERANCE},
            )
    return function.best_x


METHODS: dict[str, Callable[[Function], Answer]] = {
    "covertune": covertune,
    "tpe": partial(with_optuna, False),
    "gp": partial(with_optuna, True),
    "cma": pycma,
    "bobyqa": bobyqa,
    "cobyqa": cobyqa,
}


def applies(method: str, case: Case) -> bool:
    if method == "gp":
        work = case.budget * (1 + Function(case).constraints)
        return case.budget <= MOST_GP_TRIALS and work <= MOST_GP_WORK
    if method == "bobyqa":
        return case.suite == "bbob-noisy"
    return method != "cobyqa" or case.suite != "bbob-mixint"
