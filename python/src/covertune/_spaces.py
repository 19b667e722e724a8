"""Converts between the layouts of Gymnasium's spaces and the spaces of task and policy files."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from covertune_bridge.layout import VERSION, Layout

from ._wire import floats

FILE = "spaces.json"


def read_layouts(text: str | bytes) -> tuple[Layout, Layout]:
    """Returns the observation's and the action's."""
    stored = json.loads(text)
    require_version(FILE, stored["version"], VERSION)
    return stored["observation"], stored["action"]


def require_version(what: str, version: int, latest: int) -> None:
    if version > latest:
        raise ValueError(
            f"{what} has format version {version}, and this Covertune reads version {latest}. "
            "Upgrade Covertune."
        )


def usual_layout(stored: Mapping[str, Any]) -> Layout:
    """Returns the Gymnasium space that a policy file's flat actions usually stand for."""
    parts = stored.get("parts", [stored])
    if "keys" not in stored and all("n" in part for part in parts):
        return {
            "kind": "MultiDiscrete" if "parts" in stored else "Discrete",
            "shape": [len(parts)] if "parts" in stored else [],
            "dtype": "int64",
            "choices": [[part["n"], part["start"]] for part in parts],
        }
    if "parts" in stored:
        return {
            "kind": "Dict" if "keys" in stored else "Tuple",
            "keys": stored.get("keys", [*range(len(parts))]),
            "parts": [*map(usual_layout, parts)],
        }
    bounds = np.array([[*map(float, stored[side])] for side in ("low", "high")])
    with np.errstate(over="ignore"):
        real = "float32" if np.array_equal(bounds, bounds.astype(np.float32)) else "float64"
    return {
        "kind": "Box",
        "shape": [bounds.shape[1]],
        "dtype": "int64" if stored.get("integer") else real,
        "low": bounds[0].tolist(),
        "high": bounds[1].tolist(),
    }


def for_task(layout: Layout, is_action: bool) -> dict[str, Any] | None:
    """None for a space that holds no numbers, which an observation leaves out."""
    if "low" in layout:
        is_whole = is_action and np.dtype(layout["dtype"]).kind != "f"
        return {"low": layout["low"], "high": layout["high"], "integer": is_whole or None}
    if "choices" in layout:
        each = [{"choices": count, "start": start} for count, start in layout["choices"]]
        return each[0] if layout["kind"] == "Discrete" else {"parts": each}
    pairs = zip(layout.get("keys", []), layout.get("parts", []), strict=True)
    parts = {str(key): for_task(part, is_action) for key, part in pairs}
    kept = {key: part for key, part in parts.items() if part is not None}
    if not kept or (is_action and len(kept) < len(parts)):
        return None
    return {"parts": [*kept.values()], "keys": [*kept] if layout["kind"] == "Dict" else None}


def batch_size(value: Any, layout: Layout) -> int | None:
    """None if the value is one of the space, and else how many its arrays hold."""
    if "parts" not in layout:
        return len(value) if np.ndim(value) > len(layout["shape"]) else None
    key, part = next(pair for pair in keyed_parts(layout) if pair[1]["kind"])
    return batch_size(value[key], part)


def member(batch: Any, index: int, layout: Layout) -> Any:
    """Takes one value out of a batch, as vector environments lay it out."""
    if "parts" not in layout:
        return batch[index] if layout["kind"] else None
    return {key: member(batch[key], index, part) for key, part in keyed_parts(layout)}


def keyed_parts(layout: Layout) -> list[tuple[Any, Layout]]:
    return [*zip(layout["keys"], layout["parts"], strict=True)]


def action_rows(actions: Sequence[Any], layout: Layout | None) -> Any:
    """Returns each action's numbers, with the parts of a Dict or a Tuple in turn."""
    if layout is None or "parts" not in layout or isinstance(actions, np.ndarray):
        return rows(actions, "the actions")
    return np.hstack(
        [action_rows([each[key] for each in actions], part) for key, part in keyed_parts(layout)]
    )


def rows(values: Any, what: str) -> Any:
    numbers = np.atleast_1d(floats(values, what))
    return numbers.reshape(len(numbers), numbers[:1].size)
