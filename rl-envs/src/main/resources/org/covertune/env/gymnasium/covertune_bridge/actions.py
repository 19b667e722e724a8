"""All that depends on the kind of an action space, in one class a kind.

Java sees an action as a flat list: a Box's numbers, a Discrete's choice, or its parts' in turn.
"""

from __future__ import annotations

import copy
import math
from array import array
from collections import OrderedDict
from collections.abc import Callable
from itertools import accumulate
from typing import Any, Protocol

import numpy as np

from .channel import Header
from .errors import InputError
from .spaces import KINDS_IN_WORDS, bounds_of, choices_of, describe_parts, kind_of, parts_of

WHOLE = 0
"""In place of a float's size in bits, as in Rounding.java."""


class Actions(Protocol):
    outputs: int
    """How many of a policy's outputs it takes."""

    bits: list[int]
    """For each number of an action, the size of the float that holds it, or WHOLE."""

    def describe(self, bounds: array[float]) -> Header:
        """Returns the space for Java, and appends its boxes' bounds."""

    def choose(self, outputs: Any) -> list[float]:
        """Returns the action for a policy's outputs, as Java's Actions.decode does."""

    def flat(self, value: Any) -> list[float]:
        """Returns the action nearest to a controller's, or raises if that is of another kind."""

    def typed(self, action: list[float]) -> Any:
        """Returns the action in the type and shape of its space's samples."""


class DiscreteActions:
    def __init__(self, count: int, start: int, whole: Callable[[int], Any] = int) -> None:
        self.outputs, self.start, self.bits, self.whole = count, start, [WHOLE], whole

    def describe(self, bounds: array[float]) -> Header:
        return {"kind": "Discrete", "n": self.outputs, "start": self.start}

    def choose(self, outputs: Any) -> list[float]:
        scores = outputs.tolist()
        return [math.nan if math.isnan(sum(scores)) else self.start + scores.index(max(scores))]

    def flat(self, value: Any) -> list[float]:
        choice = float(np.asarray(value).item())
        if choice not in range(self.start, self.start + self.outputs) and not math.isnan(choice):
            raise ValueError("no such choice")
        return [choice]

    def typed(self, action: list[float]) -> Any:
        return self.whole(int(action[0]))


class BoxActions:
    """Also a MultiBinary, which is a Box of the integers 0 and 1."""

    def __init__(self, space: Any) -> None:
        self.dtype, self.shape = space.dtype, space.shape
        self.low, self.high = bounds_of(space)
        self.safe_low, self.safe_high = float(self.low.max()), float(self.high.min())
        self.is_whole = self.dtype.kind != "f"
        self.is_plain = not self.is_whole and len(self.shape) == 1
        self.is_scalar = not self.shape and isinstance(sample_of(space), np.generic)
        self.outputs = len(self.low)
        self.bits = [WHOLE if self.is_whole else 8 * self.dtype.itemsize] * self.outputs

    def describe(self, bounds: array[float]) -> Header:
        bounds.extend([*self.low, *self.high])
        return {"kind": "Box", "size": self.outputs, "integer": self.is_whole}

    def choose(self, outputs: Any) -> list[float]:
        action: list[float] = (np.rint(outputs) if self.is_whole else outputs).tolist()
        # Looking is much cheaper than clipping, which is seldom needed.
        for value in action:
            if not self.safe_low <= value <= self.safe_high:
                action = np.minimum(np.maximum(action, self.low), self.high).tolist()
                break
        return action

    def flat(self, value: Any) -> list[float]:
        # NumPy would take None for NaN.
        numbers = np.asarray(value).astype(float, casting="same_kind")
        return self.choose(numbers.reshape(self.outputs))

    def typed(self, action: list[float]) -> Any:
        if self.is_plain:
            return np.array(action, self.dtype)
        values = np.rint(action) if self.is_whole else action
        shaped = np.array(values, self.dtype).reshape(self.shape)
        return shaped[()] if self.is_scalar else shaped


class PartedActions:
    """A Dict, a Tuple or a MultiDiscrete. `join` makes its value from those of its parts."""

    def __init__(
        self, kind: str, parts: dict[Any, Actions], join: Callable[[list[Any]], Any]
    ) -> None:
        self.kind, self.keys, self.parts, self.join = kind, [*parts], [*parts.values()], join
        self.outputs = sum(part.outputs for part in self.parts)
        self.bits = [size for part in self.parts for size in part.bits]
        self.output_slices = slices([part.outputs for part in self.parts])
        self.number_slices = slices([len(part.bits) for part in self.parts])

    def describe(self, bounds: array[float]) -> Header:
        return describe_parts(self.kind, self.keys, [part.describe(bounds) for part in self.parts])

    def choose(self, outputs: Any) -> list[float]:
        pairs = zip(self.parts, self.output_slices, strict=True)
        return [number for part, own in pairs for number in part.choose(outputs[own])]

    def flat(self, value: Any) -> list[float]:
        if self.kind == "Dict":
            value = [value[key] for key in self.keys]
        pairs = zip(self.parts, value.ravel() if hasattr(value, "ravel") else value, strict=True)
        return [number for part, own in pairs for number in part.flat(own)]

    def typed(self, action: list[float]) -> Any:
        pairs = zip(self.parts, self.number_slices, strict=True)
        return self.join([part.typed(action[own]) for part, own in pairs])


def slices(sizes: list[int]) -> list[slice]:
    return [slice(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]


def score_indices(actions: Actions) -> list[int]:
    """Returns the outputs that are the scores of choices, for each of which a mask has a number."""
    if isinstance(actions, PartedActions):
        pairs = zip(actions.parts, actions.output_slices, strict=True)
        return [own.start + index for part, own in pairs for index in score_indices(part)]
    return [*range(actions.outputs)] if isinstance(actions, DiscreteActions) else []


def sample_of(space: Any) -> Any:
    """Shows the type of a space's values, which differs between versions; None if it has no sample.

    A copy draws it, as the environment may use the space's own generator.
    """
    try:
        return copy.deepcopy(space).sample()
    except Exception:
        return None


def actions_of(space: Any) -> Actions:
    kind = kind_of(space)
    if kind in ("Box", "MultiBinary") and math.prod(space.shape):
        return BoxActions(space)
    if kind == "Discrete":
        sample = sample_of(space)
        whole = type(sample) if isinstance(sample, (int, np.integer)) else np.int64
        return DiscreteActions(*choices_of(space)[0], whole)
    if kind == "MultiDiscrete":
        return PartedActions(
            "Tuple",
            {i: DiscreteActions(*each) for i, each in enumerate(choices_of(space))},
            lambda values: np.array(values, space.dtype).reshape(space.shape),
        )
    if kind in ("Dict", "Tuple") and space.spaces:
        parts = {key: actions_of(part) for key, part in parts_of(space)}
        if kind == "Tuple":
            return PartedActions(kind, parts, tuple)
        mapping = OrderedDict if isinstance(sample_of(space), OrderedDict) else dict
        return PartedActions(kind, parts, lambda values: mapping(zip(parts, values, strict=True)))
    raise InputError(
        f"A policy cannot act in {space!r}. Use {KINDS_IN_WORDS}, and let a "
        "gymnasium.ActionWrapper turn that into your action."
    )
