"""What the wrappers around an environment mean for training."""

from __future__ import annotations

import inspect
from typing import Any


def layers_of(env: Any) -> list[Any]:
    """Returns the wrappers from the outside in, and last the environment itself."""
    layers = [env]
    while any(base.__name__ == "Wrapper" for base in type(layers[-1]).__mro__):
        layers.append(layers[-1].env)
    return layers


def own_fields(layer: Any) -> dict[str, Any]:
    """Before Gymnasium 1.0, getattr on a wrapper reaches through it, with a warning."""
    return getattr(layer, "__dict__", {})


def time_limits(env: Any) -> list[Any]:
    return [layer for layer in layers_of(env)[:-1] if "_max_episode_steps" in own_fields(layer)]


def known_length(env: Any) -> int:
    """Returns the most steps that the time limits allow, or 0 if there is none."""
    limits = [layer._max_episode_steps for layer in time_limits(env)]
    return int(min((limit for limit in limits if limit and 0 < limit < 2**31), default=0))


def mask_method(env: Any) -> Any:
    """Returns the outermost action_masks method, as Stable-Baselines3's MaskablePPO calls it."""
    for layer in layers_of(env):
        if callable(getattr(type(layer), "action_masks", None)):
            parameters = inspect.signature(layer.action_masks).parameters.values()
            needs_more = any(
                each.default is each.empty and each.kind is each.POSITIONAL_OR_KEYWORD
                for each in parameters
            )
            return None if needs_more else layer.action_masks
    return None


def statistics_notes(env: Any) -> list[str]:
    notes = []
    for layer in layers_of(env):
        fields, name = own_fields(layer), type(layer).__name__
        if "obs_rms" in fields:
            notes.append(
                f"{name} scales observations by statistics that it keeps across episodes. The "
                "saved policy will lack them, and act wrongly without them. Remove the wrapper: "
                "Covertune scales observations itself, and saves that with the policy."
            )
        if "return_rms" in fields and fields.get("_update_running_mean", True):
            notes.append(
                f"{name} scales rewards by statistics that it keeps across episodes, so the "
                "returns of two policies cannot be compared. Remove the wrapper."
            )
    return notes
