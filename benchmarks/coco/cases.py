"""A function of a COCO suite with a budget, and the score of a method's answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cocoex
import numpy as np

from .hypervolume import hypervolume

GROUPS = {
    "bbob-noisy": {106: "moderate noise", 121: "severe noise", 130: "severe noise, multimodal"},
    "bbob-mixint": {
        5: "separable",
        9: "moderate conditioning",
        14: "ill-conditioned",
        19: "multimodal",
        24: "multimodal, weak structure",
    },
    "bbob-constrained": {18: "separable", 42: "ill-conditioned", 54: "multimodal"},
    "bbob-biobj": {
        19: "first is separable",
        34: "first has moderate conditioning",
        45: "first is ill-conditioned",
        55: "both multimodal",
    },
}
"""For each suite, the number of each group's last function."""

SIZES = {"bbob-mixint": (5, 10), "bbob-biobj": (2, 3, 5, 3, 2, 5, 10)}
"""The numbers of variables that a suite's functions have in turn, if not the usual ones."""

FRONT_BOUND = 5.0
"""Both optima of a `bbob-biobj` function lie within this, though the suite allows 100."""

TOLERANCE = 1e-6
"""How far above 0 a constraint may be, for every method."""

DRAWS = 2001
"""A noisy function's score is the median of so many values at the answer."""


class BudgetSpentError(Exception):
    """Ends a peer's run."""


@dataclass(frozen=True)
class Case:
    suite: str
    function: int
    dimension: int
    instance: int
    budget: int

    @property
    def group(self) -> str:
        return next(name for last, name in GROUPS[self.suite].items() if self.function <= last)

    @property
    def is_held_aside(self) -> bool:
        """Whether no instance of its function has a part in choosing defaults or settings."""
        return (self.function + self.function // 3) % 3 != 0


def cases(suite: str, per_variable: int, *, tuning: bool) -> list[Case]:
    """Each function has one size. Defaults are chosen on every third, in another instance."""
    first = 101 if suite == "bbob-noisy" else 1
    sizes = SIZES.get(suite, (2, 5, 10, 3, 5))
    functions = range(first, max(GROUPS[suite]) + 1)
    sized = ((f, sizes[f % len(sizes)]) for f in functions)
    every = [Case(suite, f, size, 1 if tuning else 2, per_variable * size) for f, size in sized]
    return [case for case in every if not (tuning and case.is_held_aside)]


class Function:
    """Counts evaluations, and remembers the best feasible one. Constraints come with each."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._suite = cocoex.Suite(case.suite, f"instances: {case.instance}", "")
        self._problem = self._suite.get_problem_by_function_dimension_instance(
            case.function, case.dimension, case.instance
        )
        self.lower: list[float] = self._problem.lower_bounds.tolist()
        self.upper: list[float] = self._problem.upper_bounds.tolist()
        self.objectives: int = self._problem.number_of_objectives
        if self.objectives > 1:
            self.lower, self.upper = [-FRONT_BOUND] * case.dimension, [FRONT_BOUND] * case.dimension
        self.start: list[float] = self._problem.initial_solution.tolist()
        self.integers: int = self._problem.number_of_integer_variables
        self.constraints: int = self._problem.number_of_constraints
        self.is_noisy = case.suite == "bbob-noisy"
        self.evaluations = 0
        self.seconds_elsewhere: float | None = None  # CPU time in another process.
        self.best = math.inf
        self.best_x: list[float] = self.start
        self.pairs: list[list[float]] = []

    def __call__(self, x: Sequence[float]) -> tuple[Any, list[float]]:
        """The objective, which is a list if there are two, and the constraints."""
        if self.evaluations == self.case.budget:
            raise BudgetSpentError
        self.evaluations += 1
        point = np.clip(x, self.lower, self.upper)
        if self.objectives > 1:
            self.pairs.append(self._problem(point).tolist())
            return self.pairs[-1], []
        value = float(self._problem(point))
        limits = self._problem.constraint(point).tolist() if self.constraints else []
        if value < self.best and max(limits, default=0) <= TOLERANCE:
            self.best, self.best_x = value, point.tolist()
        return value, limits

    def score(self, answer: Sequence[float]) -> float:
        """Less is better. Without noise it is the best evaluation, whatever the answer."""
        if self.objectives > 1:
            return -hypervolume(self._problem, self.pairs)
        if not self.is_noisy:
            return self.best
        point = np.clip(answer, self.lower, self.upper)
        fresh = Function(self.case)  # Starts the noise anew, so every answer gets the same draws.
        return float(np.median([fresh._problem(point) for _ in range(DRAWS)]))
