"""Finds the numbers in whatever an environment returns, and lets any other object be."""

from __future__ import annotations

import ast
import contextlib
import json
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .spaces import kind_of, parts_of

MOST_ELEMENTS = 64
"""A larger array is taken for an image or the like, which would slow every step."""


def parse_argument(text: str) -> Any:
    """Reads 3, 0.5, true, None or [1, 2] as such, and anything else as text."""
    parsers: list[Callable[[str], Any]] = [json.loads, ast.literal_eval]
    for parse in parsers:
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            return parse(text)
    return text


def numbers_in(value: Any) -> list[float]:
    """Returns a number, or those of a small array, list or tensor in row order, or else none."""
    try:
        if isinstance(value, (int, Real)):
            return [float(value)]
        if isinstance(value, (list, tuple)):
            size = len(value)
        elif isinstance(getattr(value, "shape", None), tuple):
            size = math.prod(value.shape)
        else:
            return []
        if size > MOST_ELEMENTS:
            return []
        numbers = np.asarray(value.tolist() if hasattr(value, "tolist") else value)
        is_real = numbers.dtype.kind in "biuf" and numbers.size <= MOST_ELEMENTS
        return list(map(float, numbers.ravel().tolist())) if is_real else []
    except Exception:  # The object is the user's, and may fail in any way when it is looked at.
        return []


def mask_in(value: Any, space: Any) -> list[bool]:
    """Reads one array, or one for each part of the action space; empty for anything else."""
    try:
        if isinstance(value, Mapping):
            parts = [(value.get(key), part) for key, part in parts_of(space)]
        elif isinstance(value, (list, tuple)) and any(hasattr(part, "__len__") for part in value):
            spaces = dict(enumerate(space.spaces)) if kind_of(space) == "Tuple" else {}
            parts = [(part, spaces.get(i)) for i, part in enumerate(value)]
        else:
            return [bool(number > 0.5) for number in np.asarray(value).ravel().tolist()]
        return [allowed for part, own in parts for allowed in mask_in(part, own)]
    except Exception:  # Such as None for a part that has no mask.
        return []
