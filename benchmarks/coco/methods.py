"""Each method spends a function's budget, from the suite's start, and returns its answer."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import cma
import cma.fitness_models
import numpy as np
import optuna
import pybobyqa
from optuna.samplers import BaseSampler
from scipy.optimize import NonlinearConstraint, minimize

from ..pipe_optimizer import PipeOptimizer
from .cases import TOLERANCE, BudgetSpentError, Case, Function

Answer = Sequence[float]

MOST_GP_WORK = 300
GP_STRIDE = 3
"""Optuna's GP runs on every third case of those whose trials times functions are within this."""

MOST_GP_FRONT_TRIALS = 200
GP_FRONT_STRIDE = 3
"""With two objectives it runs on every third case of those that are held aside and this short."""

MOST_TPE_TRIALS = 300
"""Under constraints, where a longer run of Optuna's TPE takes up to a minute."""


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
    if function.objectives > 1:
        problem["objectives"] = [{"name": f"f{k}"} for k in range(function.objectives)]
    result = server().optimize(problem, evaluate)
    function.seconds_elsewhere = result["cpuSeconds"]
    return result["best"]["x"] if result["best"] else function.start


def limits_of(function: Function) -> Callable[[optuna.trial.FrozenTrial], Any] | None:
    return (lambda trial: trial.user_attrs["limits"]) if function.constraints else None


def gp(function: Function) -> BaseSampler:
    return optuna.samplers.GPSampler(
        seed=0, deterministic_objective=not function.is_noisy, constraints_func=limits_of(function)
    )


def tpe(function: Function, *, multivariate: bool) -> BaseSampler:
    return optuna.samplers.TPESampler(
        seed=0, multivariate=multivariate, constraints_func=limits_of(function)
    )


def nsga(function: Function, *, generations: int) -> BaseSampler:
    population = max(4, function.case.budget // generations)
    return optuna.samplers.NSGAIISampler(seed=0, population_size=population)


def with_optuna(sampler: Callable[..., BaseSampler], function: Function, **options: Any) -> Answer:
    def objective(trial: optuna.Trial) -> Any:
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
    study = optuna.create_study(
        sampler=sampler(function, **options), directions=["minimize"] * function.objectives
    )
    study.enqueue_trial({f"x{i}": value for i, value in enumerate(function.start)})
    study.optimize(objective, n_trials=function.case.budget)
    return function.best_x


def pycma(function: Function, *, sigma: float, surrogate: bool = False) -> Answer:
    """Restarts if it stops. Under noise it answers with its mean. A surrogate makes it lq-CMA."""
    evaluate = cache(function)

    def objective(x: Sequence[float]) -> float:
        return float((evaluate if function.constraints else function)(tuple(x))[0])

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
            search = cma.CMAEvolutionStrategy(function.start, sigma, options)
            penalized = cma.ConstrainedFitnessAL(
                objective, lambda x: evaluate(tuple(x))[1], logging=0
            )
            fitness = penalized if function.constraints else objective
            modelled = cma.fitness_models.SurrogatePopulation(fitness)
            while not search.stop():
                points = search.ask()
                search.tell(points, modelled(points) if surrogate else list(map(fitness, points)))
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


def bobyqa(function: Function, *, points: int | None, is_global: bool) -> Answer:
    """In its mode for noise, which restarts. `points` a variable, or else a full quadratic's."""
    np.random.seed(0)
    result = pybobyqa.solve(
        lambda x: function(x)[0],
        np.array(function.start),
        bounds=(np.array(function.lower), np.array(function.upper)),
        maxfun=function.case.budget,
        npt=points and points * function.case.dimension + 1,
        rhobeg=0.2 if points else None,
        objfun_has_noise=True,
        seek_global_minimum=is_global,
        scaling_within_bounds=True,
        do_logging=False,
    )
    return list(result.x)


def cobyqa(function: Function, *, radius: float) -> Answer:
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
                options={"initial_tr_radius": radius, "feasibility_tol": TOLERANCE},
            )
    return function.best_x


Method = Callable[[Function], Answer]

METHODS: dict[str, dict[str, Method]] = {
    "covertune": {"default": covertune},
    "tpe": {
        "multivariate": partial(with_optuna, tpe, multivariate=True),
        "independent": partial(with_optuna, tpe, multivariate=False),
    },
    "gp": {"default": partial(with_optuna, gp)},
    "nsga": {f"{n} generations": partial(with_optuna, nsga, generations=n) for n in (5, 10, 20)},
    "cma": {
        "step 0.2": partial(pycma, sigma=0.2),
        "step 0.1": partial(pycma, sigma=0.1),
        "step 0.2, surrogate": partial(pycma, sigma=0.2, surrogate=True),
    },
    "bobyqa": {
        "full model": partial(bobyqa, points=None, is_global=False),
        "2d+1 points": partial(bobyqa, points=2, is_global=False),
        "2d+1 points, global": partial(bobyqa, points=2, is_global=True),
    },
    "cobyqa": {
        "radius 2": partial(cobyqa, radius=2.0),
        "radius 1": partial(cobyqa, radius=1.0),
    },
}
"""Each method's settings, of which the tuning cases choose one for each suite."""


def applies(method: str, suite: str) -> bool:
    if suite == "bbob-biobj" or method == "nsga":
        return suite == "bbob-biobj" and method in ("covertune", "tpe", "gp", "nsga")
    if method == "bobyqa":
        return suite == "bbob-noisy"
    return method != "cobyqa" or suite != "bbob-mixint"


def sample(method: str, cases: list[Case]) -> list[Case]:
    """The cases that a method runs."""
    if method == "gp" and any(c.suite == "bbob-biobj" for c in cases):
        short = [c for c in cases if c.is_held_aside and c.budget <= MOST_GP_FRONT_TRIALS]
        return short[::GP_FRONT_STRIDE]
    if method == "gp":
        cheap = [c for c in cases if c.budget * (1 + Function(c).constraints) <= MOST_GP_WORK]
        return cheap[::GP_STRIDE]
    if method == "tpe":
        return [c for c in cases if c.suite != "bbob-constrained" or c.budget <= MOST_TPE_TRIALS]
    return cases
