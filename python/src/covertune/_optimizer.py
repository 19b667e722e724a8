"""Ask and tell for functions."""

from __future__ import annotations

import json
import math
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import Command
from ._engine import Remote
from ._policy import StrPath
from ._records import Result, Verification
from ._wire import Message, document, floats

RESERVED = ("trial", "objective", "feasible", "best", "bound", "failed")


class Trial:
    """A point to evaluate. In `x`, a choice is its index."""

    __slots__ = ("_line", "_names", "_point", "number", "x")

    number: int
    x: NDArray[np.float64]

    def __init__(self, asked: Message, names: list[str]) -> None:
        self.number, self._line, self._names = asked["trial"], asked.get("line"), names
        # A function may well change the array that it is given.
        self._point = asked["x"]
        self.x = self._point.copy()

    @property
    def params(self) -> dict[str, Any]:
        """The point by name, with whole numbers as int and choices as text."""
        if self._line is None:
            return dict(zip(self._names, self._point.tolist(), strict=True))
        return dict(json.loads(self._line)["params"])

    def __repr__(self) -> str:
        return f"Trial({self.number}, {self.params})"


class Optimizer:
    """Optimizes a function that you evaluate, and bounds the optimum.

        optimizer = covertune.Optimizer([(-5, 5), (-5, 5)], budget=60)
        for trial in optimizer:
            optimizer.tell(trial, f(trial.x))
        print(optimizer.result().best)

    Args:
        variables: A (lower, upper) for each variable, a dict of them by name, or variables as in
            a problem file. It may also be a whole problem, as a dict or a file's path.
        constraints: The names of the functions that must be at most 0, or their entries as in a
            problem file.
        gradients: Whether you tell gradients.
        lipschitz: The Lipschitz constant of the objective's gradient.
        study: A file that stores every trial. The same call resumes it.
        settings: Any other key of a problem file, such as budget=100 or gap_tolerance=0.01.

    Threads may share it.
    """

    def __init__(
        self,
        variables: Any,
        *,
        constraints: Sequence[str | Mapping[str, Any]] | None = None,
        gradients: bool | None = None,
        lipschitz: float | None = None,
        direction: str | None = None,
        noisy: bool | None = None,
        study: StrPath | None = None,
        **settings: Any,
    ) -> None:
        objective = {"lipschitz": lipschitz, "direction": direction, "noisy": noisy}
        objective = {key: value for key, value in objective.items() if value is not None}
        if constraints is not None:
            listed = [constraints] if isinstance(constraints, str) else constraints
            settings["constraints"] = [{"name": c} if isinstance(c, str) else c for c in listed]
        if gradients is not None:
            settings["gradients"] = (
                "given" if gradients is True else gradients or "finite-difference"
            )
        request = {"call": "optimizer", "study": None if study is None else os.path.abspath(study)}
        if isinstance(variables, (str, os.PathLike)):
            if settings or objective:
                raise ValueError(f"Put {[*settings, *objective]} into {variables}, or pass a dict.")
            request["file"] = os.path.abspath(variables)
        else:
            problem = {**as_problem(variables), **settings}
            if objective:
                problem["objective"] = {**problem.get("objective", {}), **objective}
            request["json"] = document(problem)
        self._remote = Remote(request)
        self.problem: dict[str, Any] = self._remote.description["problem"]
        """The problem with every setting, as a problem file has it."""
        self._names = [each["name"] for each in self.problem["variables"]]

    @overload
    def ask(self) -> Trial: ...
    @overload
    def ask(self, count: int) -> list[Trial]: ...
    def ask(self, count: int | None = None) -> Trial | list[Trial]:
        """Returns the next trial, or a list of up to `count`, which is empty if there is none."""
        trials = self._ask(1 if count is None else operator.index(count))
        if count is not None:
            return trials
        if not trials:
            raise RuntimeError(
                f"The run is done ({self.result().status}). Check `done` before you ask."
                if self.done
                else "There is no further trial until the pending ones are told."
            )
        return trials[0]

    def _ask(self, count: int | None) -> list[Trial]:
        """With no count, the next batch."""
        return [Trial(asked, self._names) for asked in self._remote.ask(count)["trials"]]

    def _replay(self, x: ArrayLike) -> Trial:
        """Repeats an ask that gave this point."""
        reply = self._remote.call({"call": "replay", "x": floats(x, "the point")})
        return Trial(reply["trial"], self._names)

    def __iter__(self) -> Iterator[Trial]:
        """Asks for one trial at a time, as long as there is one."""
        while trials := self._ask(1):
            yield trials[0]

    def tell(
        self,
        trial: Trial | ArrayLike,
        value: ArrayLike | None = None,
        gradient: ArrayLike | None = None,
        *,
        constraints: ArrayLike = (),
        constraint_gradients: ArrayLike | None = None,
        failed: str | None = None,
    ) -> None:
        """Reports the result of a trial, or of any point x. A NaN counts as a failure.

        Args:
            value: The objective's value, or a list if there are several objectives.
            constraint_gradients: One row for each constraint.
            failed: The reason that there is no result.
        """
        request: Message = {"call": "tell"}
        if isinstance(trial, Trial):
            request["trial"], request["x"] = trial.number, trial._point
            if gradient is not None and self.problem["gradients"] != "given":
                raise ValueError("The optimizer takes no gradients. Make it with gradients=True.")
        else:
            request["x"] = floats(trial, "the point").ravel()
        if failed is not None:
            request["failed"] = str(failed)
        else:
            values = floats(value, "the value").ravel()
            request["objectives"] = len(values)
            others = floats(constraints, "the constraints' values")
            request["values"] = np.append(values, others) if others.size else values
            if gradient is not None:
                request["gradients"] = self._gradients(gradient, constraint_gradients)
        self._remote.call(request)

    def _gradients(self, gradient: ArrayLike, others: ArrayLike | None) -> Any:
        first = floats(gradient, "the gradient").reshape(1, -1)
        if others is None:
            return first
        rest = floats(others, "the constraints' gradients")
        if not first.size or rest.size % first.size:
            raise ValueError(
                f"The constraints' gradients have the shape {rest.shape}, and the objective's has "
                f"{first.size} numbers. Give a row of one number a variable for each function."
            )
        return np.vstack([first, rest.reshape(-1, first.size)])

    @property
    def done(self) -> bool:
        """Whether the run is optimal or infeasible, or has spent its budget."""
        known = self._remote.done
        return self.result().status != "running" if known is None else known

    @property
    def pending(self) -> list[Trial]:
        """The trials that were asked for and not told."""
        trials = self._remote.call({"call": "pending"})["trials"]
        return [Trial(asked, self._names) for asked in trials]

    def result(self) -> Result:
        """Returns the best point, the bound and the status, from everything told so far."""
        return Result(self._remote.call({"call": "result"})["result"])

    @property
    def history(self) -> list[dict[str, Any]]:
        """One row for each told trial, which `pandas.DataFrame` takes."""
        goals = [each["name"] for each in self.problem.get("objectives", [])]
        limits = [each["name"] for each in self.problem["constraints"]]
        taken = {*RESERVED}

        def columns(names: list[str], kind: str) -> list[str]:
            own = [f"{kind} {name}" if name in taken else name for name in names]
            taken.update(own)
            return own

        variables = dict(zip(self._names, columns(self._names, "variable"), strict=True))
        functions = (columns(goals, "objective") or ["objective"]) + columns(limits, "constraint")
        rows = []
        for told in self._remote.call({"call": "history"})["rows"]:
            params = Trial(told, self._names).params
            row = {"trial": told["trial"]}
            row.update((column, params.get(name)) for name, column in variables.items())
            values = [math.nan] * len(functions)
            if "failed" not in told:
                values = told["objectives"].tolist() + told["constraints"].tolist()
            row.update(zip(functions, values, strict=True))
            best, bound = told["standing"].tolist()
            row.update(feasible=told["feasible"], best=best, bound=bound, failed=told.get("failed"))
            rows.append(row)
        return rows

    def set_budget(self, budget: int) -> None:
        """A run that has spent its budget goes on with a larger one."""
        self._remote.call({"call": "budget", "budget": operator.index(budget)})
        self.problem["budget"] = budget

    def write_certificate(self, path: StrPath) -> None:
        """Writes the proof of a proven result, which `verify` checks."""
        self._remote.call({"call": "certificate", "path": os.path.abspath(path)})

    def write_report(self, path: StrPath, title: str = "Optimization") -> None:
        """Writes one HTML file that works offline."""
        self._remote.call({"call": "report", "path": os.path.abspath(path), "title": title})

    def close(self) -> None:
        """Frees it. A study offers its untold trials again."""
        self._remote.close()

    def __enter__(self) -> Optimizer:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def as_problem(variables: Any) -> dict[str, Any]:
    """A whole problem has the defaults of a file. Variables alone are told without gradients."""
    if isinstance(variables, Mapping) and "variables" in variables:
        return dict(variables)
    if hasattr(variables, "lb"):
        variables = [*zip(*np.broadcast_arrays(variables.lb, variables.ub), strict=True)]
    if isinstance(variables, Mapping):
        named = [*variables.items()]
    elif np.iterable(variables):
        named = [(f"x{i}", each) for i, each in enumerate(variables)]
    else:
        raise ValueError(f"The bounds are {variables!r}. Give a (lower, upper) for each variable.")
    return {
        "variables": [as_variable(name, each) for name, each in named],
        "gradients": "finite-difference",
    }


def as_variable(name: str, given: Any) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return {"name": name, **given}
    items = [*given] if np.iterable(given) else [given]
    if items and not isinstance(given, str) and all(isinstance(each, str) for each in items):
        return {"name": name, "choices": items}
    if len(items) != 2 or any(each is None for each in items):
        raise ValueError(
            f"The bounds of {name} are {given!r}. Give a finite (lower, upper) for each variable."
        )
    return {"name": name, "lower": items[0], "upper": items[1]}


def verify(path: StrPath) -> Verification:
    """Checks a certificate without trusting the solver. The answer is true if its claim follows."""
    return Verification(json.loads(Command().run("verify", [path], {"json": True}).output))
