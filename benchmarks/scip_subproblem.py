"""One covering subproblem, solved from scratch by SCIP."""

from dataclasses import dataclass
from typing import Any

from pipe_optimizer import Json
from pyscipopt import Model, quicksum


@dataclass(frozen=True)
class Solution:
    """The minimum lies between `lower` and `upper`; both are infinite if nothing is feasible."""

    lower: float
    upper: float
    seconds: float
    finished: bool


def lower_curvature(function: Json) -> float:
    for key in ("strongConvexity", "minCurvature"):
        if key in function:
            return float(function[key])
    return -float(function["lipschitz"])


def solve(
    problem: Json, evaluations: list[Json], *, lifted: bool, tolerance: float, time_limit: float
) -> Solution:
    """Minimizes the objective's cuts under the constraints' cuts.

    As the paper states it, each cut is a quadratic constraint. `lifted` hands SCIP the first step
    of Covertune's own method: one variable for |x|^2, which makes every cut linear.
    """
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": tolerance})
    model.setParams({"limits/absgap": tolerance, "numerics/feastol": tolerance})
    x = [model.addVar(lb=v["lower"], ub=v["upper"]) for v in problem["variables"]]
    level = model.addVar(lb=None)
    squared = quicksum(xi * xi for xi in x)
    if lifted:
        lift = model.addVar()
        model.addCons(lift == squared)
        squared = lift

    def distance(point: list[float]) -> Any:
        return squared + quicksum(q * q - 2 * q * xi for q, xi in zip(point, x, strict=True))

    def cut(point: list[float], sample: Json, function: Json) -> Any:
        rise = quicksum(g * (xi - q) for g, xi, q in zip(sample["gradient"], x, point, strict=True))
        return sample["value"] + rise + lower_curvature(function) / 2 * distance(point)

    for told in evaluations:
        model.addCons(cut(told["x"], told["objective"], problem["objective"]) <= level)
        for sample, function in zip(told["constraints"], problem["constraints"], strict=True):
            model.addCons(cut(told["x"], sample, function) <= 0)
    for row in problem.get("linear", []):
        total = quicksum(a * xi for a, xi in zip(row["coefficients"], x, strict=True))
        model.addCons(total <= row["upper"])
    for ball in problem.get("balls", []):
        model.addCons(distance(ball["center"]) <= ball["radius"] ** 2)
    model.setObjective(level)
    model.optimize()
    status, seconds = model.getStatus(), model.getSolvingTime()
    if status == "infeasible":
        return Solution(float("inf"), float("inf"), seconds, True)
    return Solution(model.getDualbound(), model.getPrimalbound(), seconds, status != "timelimit")
