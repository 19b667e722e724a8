"""Translates the environments that do not speak Gymnasium's API."""

from __future__ import annotations

import inspect
from typing import Any

from .errors import ContractError
from .wrappers import layers_of

OLD_API_MEND = (
    "Let reset take seed and options and return (observation, info), and let step return "
    "(observation, reward, terminated, truncated, info)."
)


def takes_seed(env: Any) -> bool:
    """In the old API a reset has no seed, or swallows it while seed() does the work."""
    layers = layers_of(env)
    for layer in layers:
        parameters = inspect.signature(layer.reset).parameters
        if "seed" in parameters:
            return True
        if all(each.kind is not each.VAR_KEYWORD for each in parameters.values()):
            return False
    return not callable(getattr(layers[-1], "seed", None))


def as_five_values(result: Any) -> tuple[Any, ...]:
    """Translates what step returns in the old API and in Safety-Gymnasium."""
    size = len(result) if isinstance(result, (tuple, list)) else 0
    info = dict(result[-1]) if size and isinstance(result[-1], dict) else {}
    if size == 4:
        truncated = info.pop("TimeLimit.truncated", False)
        return *result[:2], result[2] and not truncated, truncated, info
    if size == 5:
        return tuple(result)
    if size == 6:
        return *result[:2], *result[3:5], {**info, "cost": result[2]}
    raise ContractError(
        "step must return (observation, reward, terminated, truncated, info), "
        f"but returned {result!r:.200}"
    )
