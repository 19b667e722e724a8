"""Gives every generation of the Gym API one shape, and records what it returns as numbers.

A step is recorded as: reward, terminated, truncated, the number of signals, and a name's index
and a value for each signal.
"""

from __future__ import annotations

import inspect
import math
import random
from array import array
from typing import Any

import numpy as np

from .actions import actions_of
from .errors import ContractError, InputError
from .spaces import kind_of, read_space

MOST_ELEMENTS = 64
"""A larger array in info is taken for an image or the like, which would slow every step."""


def as_number(value: Any) -> float | None:
    """Returns the one real number that a value holds, be it an array's or a tensor's."""
    if isinstance(value, (float, int)):
        return value
    if hasattr(value, "item") and math.prod(getattr(value, "shape", ())) == 1:
        item = value.item()
        if isinstance(item, (float, int)):
            return item
    return None


def as_elements(value: Any) -> list[float]:
    """Returns the real numbers of a small array, list or tensor in row order, or else none."""
    if isinstance(value, (list, tuple)):
        size = len(value)
    elif isinstance(getattr(value, "shape", None), tuple):
        size = math.prod(value.shape)
    else:
        return []
    if size > MOST_ELEMENTS:
        return []
    try:
        numbers = np.asarray(value.tolist() if hasattr(value, "tolist") else value)
    except (ValueError, TypeError, RuntimeError):
        return []
    is_real = numbers.dtype.kind in "biuf" and numbers.size <= MOST_ELEMENTS
    return list(numbers.ravel().tolist()) if is_real else []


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


class Adapter:
    def __init__(self, env: Any, limit: int | None) -> None:
        for needed in ("observation_space", "action_space", "reset", "step"):
            if getattr(env, needed, None) is None:
                raise InputError(f"{env!r} is not an environment: it has no {needed}")
        self.env = env
        self.limit = limit
        self.steps = 0
        self.signals: dict[Any, int] = {}
        self.actions = actions_of(env.action_space)
        self.bounds = array("d")
        observations, self.flatten = read_space(env.observation_space, self.bounds)
        actions, _ = read_space(env.action_space, self.bounds)
        self.spaces = {
            "type": "spaces",
            "observations": observations,
            "actions": actions,
            "limit": limit or 0,
        }
        parameters = inspect.signature(env.reset).parameters.values()
        self.takes_seed = any(
            each.name == "seed" or (each.kind is each.VAR_KEYWORD and not self.has_seed_method())
            for each in parameters
        )

    def has_seed_method(self) -> bool:
        return callable(getattr(self.env, "seed", None))

    def observe(self, value: Any) -> Any:
        try:
            return self.flatten(value)
        except (ValueError, TypeError, LookupError) as error:
            raise ContractError(
                f"The observation {value!r:.200} is outside the observation space "
                f"{self.env.observation_space!r:.200} ({error!r})"
            ) from None

    def reset(self, seed: int) -> Any:
        self.steps = 0
        if self.takes_seed:
            result = self.env.reset(seed=seed)
        else:
            # Environments of the old API draw from their own seed() or from the global generators.
            random.seed(seed)
            np.random.seed(seed % 2**32)
            if self.has_seed_method():
                self.env.seed(seed % 2**32)
            result = self.env.reset()
        if not (isinstance(result, tuple) and len(result) == 2 and isinstance(result[1], dict)):
            return self.observe(result)
        try:
            return self.observe(result[0])
        except ContractError:
            if kind_of(self.env.observation_space) != "Tuple":
                raise
            return self.observe(result)  # A bare observation that looks like (observation, info).

    def step(self, action: list[float], out: array[float]) -> tuple[Any, float, bool]:
        """Appends the step up to its observation. Returns that, the reward and whether it ended."""
        result = self.env.step(self.actions.typed(action))
        if type(result) is not tuple or len(result) != 5:
            result = as_five_values(result)
        observation, reward, terminated, truncated, info = result
        if not isinstance(reward, float) and (reward := as_number(reward)) is None:
            raise ContractError(f"The reward must be one number, but is {result[1]!r:.200}")
        self.steps += 1
        terminated, truncated = bool(terminated), bool(truncated) or self.steps == self.limit
        record = [reward, terminated, truncated, 0]
        if isinstance(info, dict) and info:
            for key, value in info.items():
                number = value if isinstance(value, float) else as_number(value)
                if number is not None:
                    record += (self.signals.setdefault(key, len(self.signals)), number)
                else:
                    for i, element in enumerate(as_elements(value)):
                        name = f"{key}[{i}]"
                        record += (self.signals.setdefault(name, len(self.signals)), element)
            record[3] = len(record) // 2 - 2
        out.fromlist(record)
        return self.observe(observation), reward, terminated or truncated
