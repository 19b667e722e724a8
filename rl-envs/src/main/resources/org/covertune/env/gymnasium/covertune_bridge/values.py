"""Finds the numbers in whatever an environment returns, and lets any other object be."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

import numpy as np

MOST_ELEMENTS = 64
"""A larger array is taken for an image or the like, which would slow every step."""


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


def mask_in(value: Any) -> list[bool]:
    """Reads one array, or one for each part of the action; empty for anything else."""
    if isinstance(value, dict):
        value = [*value.values()]
    try:
        return [bool(number > 0.5) for number in np.asarray(value).ravel().tolist()]
    except Exception:  # Parts of different lengths, parts without a mask, or no numbers at all.
        parts = value if isinstance(value, (list, tuple)) else []
        return [allowed for part in parts if part is not value for allowed in mask_in(part)]
