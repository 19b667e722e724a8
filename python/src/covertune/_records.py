"""The JSON of the command line as objects, with meanReturn spelled mean_return."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

USERS_KEYS = ("params", "args")

BRIEF = reprlib.Repr()
BRIEF.maxlist, BRIEF.maxdict, BRIEF.maxstring, BRIEF.maxother = 4, 20, 200, 1000


class Record:
    """Has an attribute for every key, also for those that no annotation lists."""

    _kinds: ClassVar[Mapping[str, type[Record]]] = {}

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._json = fields
        for key, value in fields.items():
            name = re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), key)
            vars(self)[name] = value if key in USERS_KEYS else self._convert(name, value)

    def _convert(self, name: str, value: Any) -> Any:
        if isinstance(value, dict):
            return self._kinds.get(name, Record)(value)
        if isinstance(value, list):
            is_vector = name in ("x", "parameters")
            return np.array(value) if is_vector else [self._convert(name, each) for each in value]
        return value

    def to_dict(self) -> dict[str, Any]:
        """Returns it as the command prints it with --json."""
        return dict(self._json)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._json == other._json

    def __repr__(self) -> str:
        shown = (f"{key}={BRIEF.repr(each)}" for key, each in vars(self).items() if key[0] != "_")
        return f"{type(self).__name__}({', '.join(shown)})"


class Assessment(Record):
    """What a validation shows of one constraint."""

    name: str
    verdict: Literal["met", "unclear", "violated"]
    limit: float
    mean: float | None
    standard_error: float | None
    bound: float | None
    share: float | None
    values: list[float | None]


class Validation(Record):
    """How a policy did on unseen seeds."""

    _kinds: ClassVar = {"constraints": Assessment}

    episodes: int
    failed_episodes: int
    mean_return: float
    standard_error: float
    returns: list[float | None]
    constraints: list[Assessment]


class Judged(Record):
    _kinds: ClassVar = {"validation": Validation}


class Comparison(Record):
    """How two policies did on the same seeds."""

    difference: float
    """The second's mean return less the first's."""
    standard_error: float
    better: Literal["A", "B"] | None


class TrainingStatus(Record):
    """Where a session stands."""

    _kinds: ClassVar = {"validation": Validation, "front": Judged}

    status: Literal["running", "budget-exhausted"]
    episodes: int
    budget: int
    pending: list[int]
    training_return: float | None
    params: dict[str, Any] | None
    validation: Validation | None


class Point(Record):
    """An evaluated point. With several objectives, `objective` is a list."""

    trial: int
    x: NDArray[np.float64]
    params: dict[str, Any]
    objective: Any
    constraints: list[float]


class Result(Record):
    """Where an optimization stands. It has `lower_bound`, or `upper_bound` if it maximizes."""

    _kinds: ClassVar = dict.fromkeys(("best", "start", "unconfirmed", "front"), Point)

    status: Literal["running", "optimal", "infeasible", "budget-exhausted"]
    certificate: Literal["proven", "estimated", "void"]
    best: Point | None
    front: list[Point]
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    evaluations: int
    contradictions: list[str]


class Verification(Record):
    """What a check of a certificate found. It has `objection` unless it is `verified`."""

    verified: bool
    objection: str

    def __bool__(self) -> bool:
        return self.verified
