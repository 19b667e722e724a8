"""Writes down the types and shapes of spaces, so that a policy can run without Gymnasium."""

from __future__ import annotations

import json
from types import SimpleNamespace
from typing import Any

import numpy as np

from .spaces import bounds_of, choices_of, kind_of, parts_of

VERSION = 1

Layout = dict[str, Any]


def layouts(observations: Any, actions: Any) -> str:
    """Returns the text of a run's spaces.json."""
    return json.dumps(
        {"version": VERSION, "observation": layout_of(observations), "action": layout_of(actions)}
    )


def layout_of(space: Any) -> Layout:
    kind = kind_of(space)
    layout: Layout = {"kind": kind}
    if kind in ("Dict", "Tuple"):
        parts = parts_of(space)
        layout["keys"] = [key if isinstance(key, int) else str(key) for key, _ in parts]
        layout["parts"] = [layout_of(part) for _, part in parts]
    elif kind:
        layout["shape"] = [*map(int, getattr(space, "shape", None) or ())]
        layout["dtype"] = np.dtype(getattr(space, "dtype", None)).name
        if kind.endswith("Discrete"):
            layout["choices"] = choices_of(space)
        else:
            layout["low"], layout["high"] = (
                [bound if np.isfinite(bound) else None for bound in bounds.tolist()]
                for bounds in bounds_of(space)
            )
    return layout


def stand_in(layout: Layout) -> Any:
    """Returns what the other modules take for the space itself, as they go by class names."""
    kind = layout["kind"]
    space = type(kind or "Other", (SimpleNamespace,), {})()
    if "parts" in layout:
        parts = [*map(stand_in, layout["parts"])]
        space.spaces = dict(zip(layout["keys"], parts, strict=True)) if kind == "Dict" else parts
    elif kind:
        space.shape, space.dtype = tuple(layout["shape"]), np.dtype(layout["dtype"])
    if "choices" in layout:
        space.nvec, space.start = np.transpose(layout["choices"])
        space.n = space.nvec[0]
    elif "low" in layout:
        space.low = [-np.inf if bound is None else float(bound) for bound in layout["low"]]
        space.high = [np.inf if bound is None else float(bound) for bound in layout["high"]]
    return space
