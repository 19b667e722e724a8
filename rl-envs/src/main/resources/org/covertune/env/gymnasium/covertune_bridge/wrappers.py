"""What the wrappers around an environment mean for training."""

from __future__ import annotations

import inspect
from typing import Any

from .errors import InputError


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


def require_fixed_statistics(env: Any) -> None:
    """Running statistics make an episode depend on those that its worker ran before."""
    harms = {
        "obs_rms": "observations, so a saved policy would act wrongly. Covertune scales "
        "observations itself, and saves that with the policy",
        "return_rms": "rewards, so the returns of two policies cannot be compared",
    }
    for layer in layers_of(env):
        fields = own_fields(layer)
        for field, harm in harms.items():
            if field in fields and fields.get("_update_running_mean", True):
                raise InputError(
                    f"{type(layer).__name__} keeps changing the statistics by which it scales "
                    f"{harm}. Remove the wrapper, or set its update_running_mean to False."
                )


def statistics_notes(env: Any) -> list[str]:
    return [
        f"{type(layer).__name__} scales observations by frozen statistics, which the saved policy "
        "will lack. Scale them the same way wherever it runs, or remove the wrapper."
        for layer in layers_of(env)
        if "obs_rms" in own_fields(layer)
    ]
