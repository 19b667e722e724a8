"""Describes observation spaces to Java, and flattens their values as Gymnasium does."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from .channel import Header

Flatten = Callable[[Any], Any]

KINDS_IN_WORDS = "a Box, Discrete, MultiDiscrete or MultiBinary, or a Dict or Tuple of these"


def kind_of(space: Any) -> str:
    """Goes by class names, so that the spaces of the old gym package work too."""
    known = ("Box", "Discrete", "Dict", "Tuple", "MultiDiscrete", "MultiBinary")
    return next((base.__name__ for base in type(space).__mro__ if base.__name__ in known), "")


def bounds_of(space: Any) -> tuple[Any, Any]:
    """Returns the flat bounds of a Box or a MultiBinary."""
    if kind_of(space) == "Box":
        return np.ravel(space.low).astype(float), np.ravel(space.high).astype(float)
    size = math.prod(space.shape)
    return np.zeros(size), np.ones(size)


def choices_of(space: Any) -> list[tuple[int, int]]:
    """Returns the count and the start of a Discrete, or of each component of a MultiDiscrete."""
    counts = np.ravel(space.n if kind_of(space) == "Discrete" else space.nvec).tolist()
    starts = np.ravel(getattr(space, "start", [0] * len(counts))).tolist()
    return list(zip(counts, starts, strict=True))


def parts_of(space: Any) -> list[tuple[Any, Any]]:
    """Returns each part of a Dict or a Tuple with its key or index."""
    return list(space.spaces.items() if kind_of(space) == "Dict" else enumerate(space.spaces))


def describe_parts(kind: str, keys: list[Any], parts: list[Header]) -> Header:
    return {"kind": kind, "keys": [*map(str, keys)], "parts": parts}


def read_space(
    space: Any, bounds: array[float], left_out: list[str], path: str = "observation"
) -> tuple[Header, Flatten] | None:
    """Returns a space's description and its flattening function, or None if it holds no numbers.

    Appends its boxes' bounds, and the names of the parts that it leaves out.
    """
    kind = kind_of(space)
    if kind in ("Box", "MultiBinary"):
        return read_box(*bounds_of(space), bounds)
    if kind == "Discrete":
        return read_discrete(*choices_of(space)[0])
    if kind == "MultiDiscrete":
        each = [read_discrete(*choices) for choices in choices_of(space)]
        header, flatten = read_parts("Tuple", dict(enumerate(each)), len(each))
        return header, lambda value: flatten(np.ravel(value))
    if kind in ("Dict", "Tuple"):
        parts = {
            key: read
            for key, part in parts_of(space)
            if (read := read_space(part, bounds, left_out, f"{path}[{key!r}]"))
        }
        return read_parts(kind, parts, len(space.spaces)) if parts else None
    left_out.append(f"{path} ({type(space).__name__})")
    return None


def read_box(low: Any, high: Any, bounds: array[float]) -> tuple[Header, Flatten]:
    bounds.extend(map(float, [*low, *high]))
    size, float64 = len(low), np.dtype(np.float64)

    def flatten(value: Any) -> Any:
        flat = np.asarray(value, float64)
        if flat.ndim != 1:
            flat = flat.ravel()
        if len(flat) != size:
            raise ValueError(f"{len(flat)} numbers for a Box of {size}")
        return flat

    return {"kind": "Box", "size": size}, flatten


def read_discrete(count: int, start: int) -> tuple[Header, Flatten]:
    def flatten(value: Any) -> Any:
        choice = np.asarray(value).item()
        if choice != choice:  # A NaN fails its episode, like a NaN in a Box.
            return np.full(count, math.nan)
        if choice not in range(start, start + count):
            raise ValueError(f"{choice!r} is outside {start} to {start + count - 1}")
        one_hot = np.zeros(count)
        one_hot[int(choice) - start] = 1
        return one_hot

    return {"kind": "Discrete", "n": count, "start": start}, flatten


def read_parts(
    kind: str, parts: dict[Any, tuple[Header, Flatten]], count: int
) -> tuple[Header, Flatten]:
    """A value has `count` parts, of which these hold numbers."""

    def flatten(value: Any) -> Any:
        if kind == "Tuple" and len(value) != count:
            raise ValueError(f"{len(value)} parts in place of {count}")
        return np.concatenate([of_part(value[key]) for key, (_, of_part) in parts.items()])

    return describe_parts(kind, [*parts], [header for header, _ in parts.values()]), flatten
