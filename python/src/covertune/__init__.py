"""Tunes small control policies, and other expensive functions, under constraints.

    run = covertune.train(env, policy="mlp:8", constraints=["sum(kwh) <= 85"], episodes=40)
    action, state = run.policy.predict(observation)

The searches run in a Java process, which the first call that needs it starts.
"""

import importlib
from types import ModuleType

from ._actor import Actor
from ._minimize import MinimizeResult, minimize
from ._optimizer import Optimizer, Trial, verify
from ._policy import Policy
from ._records import (
    Assessment,
    Comparison,
    Point,
    Result,
    TrainingStatus,
    Validation,
    Verification,
)
from ._run import Front, FrontPoint, NotMetError, Run, load
from ._session import AskedEpisode, TrainingSession
from ._training import compare, evaluate, front, train

__all__ = [
    "Actor",
    "AskedEpisode",
    "Assessment",
    "Comparison",
    "Front",
    "FrontPoint",
    "MinimizeResult",
    "NotMetError",
    "Optimizer",
    "Point",
    "Policy",
    "Result",
    "Run",
    "TrainingSession",
    "TrainingStatus",
    "Trial",
    "Validation",
    "Verification",
    "compare",
    "evaluate",
    "front",
    "load",
    "minimize",
    "train",
    "verify",
]


def __getattr__(name: str) -> ModuleType | str:
    """Leaves the imports that these two need to those who use them."""
    if name == "optuna":
        return importlib.import_module(".optuna", __name__)
    if name == "__version__":
        return str(importlib.import_module("importlib.metadata").version(__name__))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
