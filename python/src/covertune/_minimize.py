"""`minimize`, with SciPy's conventions."""

from __future__ import annotations

import inspect
import math
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._optimizer import Optimizer, as_problem
from ._policy import StrPath
from ._records import Result
from ._wire import floats

CURVATURE = ("lipschitz", "strong_convexity", "min_curvature", "max_curvature", "everywhere")
BUDGETS = ("maxfev", "maxfun", "maxiter")
WAIT_SECONDS = 0.2


class MinimizeResult(dict[str, Any]):
    """A dict whose keys are also attributes, as SciPy's OptimizeResult is."""

    x: NDArray[np.float64]
    """The best feasible point, or NaNs if none was found."""
    fun: float
    success: bool
    status: int
    """0 for success, 1 if the gap is still open, 2 for no feasible point, 99 if stopped."""
    message: str
    nfev: int
    lower_bound: float
    """No feasible point is lower. It is -inf if nothing is known."""
    gap: float
    certificate: str
    """proven if the bound follows from your constants, and otherwise estimated or void."""
    history: list[dict[str, Any]]
    details: Result

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __repr__(self) -> str:
        shown = (key for key in self if key not in ("history", "details"))
        return "\n".join(f"{key:>12}: {self[key]}" for key in shown)


class Band:
    """lower <= fun(x) <= upper, as functions that must be at most 0."""

    def __init__(self, given: Any, index: int, lipschitz: float | None, probe: Any) -> None:
        self.args: tuple[Any, ...] = ()
        self.jac: Any
        curvature = {"lipschitz": lipschitz}
        if isinstance(given, Mapping):
            unknown = given.keys() - {"type", "fun", "jac", "args", *CURVATURE}
            if unknown or given.get("type") not in ("ineq", "eq") or "fun" not in given:
                raise ValueError(
                    f"constraints[{index}] needs a 'type' of 'ineq' or 'eq' and a 'fun'. It may "
                    f"also have 'jac', 'args' and {', '.join(map(repr, CURVATURE))}."
                )
            self.fun, self.jac, self.args = given["fun"], given.get("jac"), given.get("args", ())
            lower, upper = 0, 0 if given["type"] == "eq" else np.inf
            curvature.update((key, given[key]) for key in CURVATURE if key in given)
        elif hasattr(given, "fun") and hasattr(given, "lb"):
            self.fun, self.jac, lower, upper = given.fun, given.jac, given.lb, given.ub
        else:
            raise ValueError(
                f"constraints[{index}] is {given!r:.200}. Give {{'type': 'ineq', 'fun': f}} for "
                "f(x) >= 0, a NonlinearConstraint or a LinearConstraint."
            )
        # As in SciPy, one more call finds out how many values the function has.
        self.size = np.broadcast(lower, upper).size
        if np.ndim(lower) == np.ndim(upper) == 0:
            self.size = np.size(self.fun(probe.copy(), *self.args))
        self.rows, self.signs, self.limits = sides(lower, upper, self.size)
        self.entries = [
            {"name": f"c{index}" + (f"_{i}" if len(self.rows) > 1 else "")}
            | (curvature if sign > 0 else mirrored(curvature))
            for i, sign in enumerate(self.signs)
        ]

    def values(self, x: Any) -> Any:
        values = floats(self.fun(x.copy(), *self.args), "a constraint's value").ravel()
        if len(values) != self.size:
            raise ValueError(f"A constraint gave {len(values)} values in place of {self.size}.")
        return self.signs * values[self.rows] - self.limits

    def gradients(self, x: Any) -> Any:
        rows = floats(dense(self.jac(x.copy(), *self.args)), "a constraint's jac")
        if rows.size != self.size * len(x):
            raise ValueError(
                f"A constraint's jac has the shape {rows.shape} in place of {(self.size, len(x))}."
            )
        return self.signs[:, None] * rows.reshape(self.size, len(x))[self.rows]


def sides(lower: Any, upper: Any, size: int) -> tuple[Any, Any, Any]:
    """Returns rows, signs and limits, such that sign * value[row] <= limit for each."""
    limits = np.concatenate([np.broadcast_to(upper, size), -np.broadcast_to(lower, size)])
    kept = np.flatnonzero(limits != np.inf)
    return kept % size, np.where(kept < size, 1.0, -1.0), limits[kept]


def mirrored(curvature: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the curvature of minus the function."""
    least = [curvature[key] for key in ("min_curvature", "strong_convexity") if key in curvature]
    most = curvature.get("max_curvature")
    return {
        "lipschitz": curvature["lipschitz"],
        "everywhere": curvature.get("everywhere"),
        "min_curvature": None if most is None else -most,
        "max_curvature": -max(least) if least else None,
    }


def dense(matrix: Any) -> Any:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def linear_rows(constraint: Any) -> list[dict[str, Any]]:
    matrix = np.atleast_2d(floats(dense(constraint.A), "a LinearConstraint's A"))
    return [
        {"coefficients": sign * matrix[row], "upper": limit}
        for row, sign, limit in zip(*sides(constraint.lb, constraint.ub, len(matrix)), strict=True)
    ]


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    jac: Callable[..., Any] | bool | str | None = None,
    constraints: Any = (),
    lipschitz: float | Sequence[float | None] | None = None,
    *,
    x0: ArrayLike | None = None,
    args: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    certificate: StrPath | None = None,
    **settings: Any,
) -> MinimizeResult:
    """Finds the global minimum of an expensive function within bounds, and a lower bound on it.

    Args:
        fun: Is called as fun(x, *args). A NaN marks a point that has no value.
        bounds: A (lower, upper) for each variable, SciPy's Bounds, or what `Optimizer` takes.
        jac: The gradient's function, or True if `fun` returns the value and the gradient.
            Gradients are used only if each nonlinear constraint has one too.
        constraints: SciPy's dicts, where "ineq" means fun(x) >= 0, NonlinearConstraints, and
            LinearConstraints, which no trial leaves.
        lipschitz: The Lipschitz constant of the objective's gradient, or a list of it and one for
            each nonlinear constraint. With all of them, the bound is a proof.
        x0: The first point.
        tol: The gap at which the best point counts as optimal.
        callback: Is called after each batch with the best x, or with the result so far if its
            parameter is named intermediate_result. It may raise StopIteration.
        options: More settings. maxfev and maxiter are the budget, and disp prints the result.
        certificate: A file for the proof.
        settings: Those of `Optimizer`, such as budget=100, seed=1 or study="study.db".
    """
    args = args if isinstance(args, tuple) else (args,)
    settings.update({"budget" if key in BUDGETS else key: v for key, v in (options or {}).items()})
    is_shown = settings.pop("disp", False)
    if not (callable(jac) or jac in (None, True, False, "2-point", "3-point", "cs")):
        raise ValueError(f"jac is {jac!r:.200}. Give a function, True or None.")
    listed = [*constraints] if isinstance(constraints, (list, tuple)) else [constraints]
    nonlinear = [(i, c) for i, c in enumerate(listed) if c is not None and not hasattr(c, "A")]
    own, *others = np.ravel(np.array(lipschitz, object)).tolist()
    if others and len(others) != len(nonlinear):
        raise ValueError(
            f"lipschitz has {1 + len(others)} constants. Give the objective's, and one for each "
            f"of the {len(nonlinear)} nonlinear constraints."
        )
    if x0 is not None:
        x0 = settings["start"] = floats(x0, "x0").ravel()
        if hasattr(bounds, "lb"):
            bounds = [*zip(*np.broadcast_arrays(bounds.lb, bounds.ub, x0)[:2], strict=True)]
    problem = as_problem(bounds)
    if tol is not None:
        settings["gap_tolerance"] = tol
    rows = [row for each in listed if hasattr(each, "A") for row in linear_rows(each)]
    problem["linear"] = [*problem.get("linear", []), *settings.pop("linear", []), *rows]
    probe = x0
    if nonlinear and probe is None:
        with Optimizer(problem) as scout:
            probe = scout.ask().x
    constants = others or [None] * len(nonlinear)
    bands = [Band(c, i, each, probe) for (i, c), each in zip(nonlinear, constants, strict=True)]
    has_gradients = (jac is True or callable(jac)) and all(callable(each.jac) for each in bands)
    with Optimizer(
        problem,
        constraints=[entry for band in bands for entry in band.entries],
        gradients=has_gradients,
        lipschitz=own,
        **settings,
    ) as optimizer:
        batches, was_stopped = 0, False
        while not was_stopped and ((batch := optimizer._ask(None)) or not optimizer.done):
            if not batch:
                time.sleep(WAIT_SECONDS)  # Another process has the study's trials.
                continue
            for trial in batch:
                value, gradient = fun(trial.x.copy(), *args), None
                if jac is True:
                    value, gradient = value
                elif has_gradients and callable(jac):
                    gradient = jac(trial.x.copy(), *args)
                values = np.concatenate([each.values(trial.x) for each in bands]) if bands else ()
                slopes = None
                if has_gradients and bands:
                    slopes = np.vstack([each.gradients(trial.x) for each in bands])
                optimizer.tell(
                    trial,
                    value,
                    gradient if has_gradients else None,
                    constraints=values,
                    constraint_gradients=slopes,
                )
            batches += 1
            was_stopped = callback is not None and asks_to_stop(callback, optimizer)
        result = result_of(optimizer, was_stopped)
        result.update(njev=result.nfev * has_gradients, nit=batches, history=optimizer.history)
        if certificate is not None:
            try:
                optimizer.write_certificate(certificate)
            except (ValueError, OSError) as error:
                # The evaluations were expensive, so the result must not go with the error.
                warnings.warn(f"No certificate was written: {error}", RuntimeWarning, stacklevel=2)
    if is_shown:
        print(result)
    return result


def asks_to_stop(callback: Callable[..., Any], optimizer: Optimizer) -> bool:
    so_far = result_of(optimizer, was_stopped=False)
    try:
        if "intermediate_result" in inspect.signature(callback).parameters:
            return callback(intermediate_result=so_far) is True
        return callback(so_far.x) is True
    except StopIteration:
        return True


def result_of(optimizer: Optimizer, was_stopped: bool) -> MinimizeResult:
    result = optimizer.result()
    best = result.best
    if "lowerBound" not in result.to_dict():
        raise ValueError("minimize takes one objective to minimize. Use Optimizer for any other.")
    if result.status == "optimal":
        status, message = (
            0,
            f"The best point is optimal within the tolerance ({result.certificate}).",
        )
    elif result.status == "infeasible":
        status, message = 2, f"No point is feasible ({result.certificate})."
    elif was_stopped:
        status, message = 99, "The callback stopped the search."
    elif result.status == "running":
        status, message = 1, "The search is under way."
    elif best is None:
        failed = f"{result.failed_evaluations} of {result.evaluations} evaluations failed"
        status, message = 2, f"No feasible point was found within the budget; {failed}."
    elif optimizer.problem["gapTolerance"] is not None:
        status, message = 1, "The budget ended before the gap was within the tolerance."
    else:
        status, message = 0, "The budget is spent. The best point is not known to be optimal."
    return MinimizeResult(
        message=message,
        success=status == 0,
        status=status,
        fun=best.objective if best else math.nan,
        x=best.x if best else np.full(len(optimizer.problem["variables"]), math.nan),
        lower_bound=-math.inf if result.lower_bound is None else result.lower_bound,
        gap=math.inf if result.gap is None else result.gap,
        certificate=result.certificate,
        nfev=result.evaluations,
        details=result,
    )
