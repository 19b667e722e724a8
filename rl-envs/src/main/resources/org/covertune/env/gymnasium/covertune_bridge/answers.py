"""Answers a request for a reset, a step or a whole episode.

Each step is followed by its observation, and in an episode it follows its action.
"""

from __future__ import annotations

import math
import time
from array import array
from collections.abc import Callable
from typing import Any

from .adapter import Adapter
from .channel import Channel, Header
from .controller import Law
from .errors import InputError
from .network import read_network

HEARTBEAT_SECONDS = 0.1


Decide = Callable[[Any], list[float]]
"""From a flat observation to a flat action."""


def by_network(env: Adapter, request: Header, numbers: array[float]) -> Decide:
    network, choose = read_network(request, numbers), env.actions.choose
    return lambda observation: choose(network(observation))


def by_controller(env: Adapter, law: Law) -> Decide:
    """A controller gets the observation as the environment gave it."""

    def decide(_: Any) -> list[float]:
        value = law(env.observation)
        try:
            return env.actions.flat(value)
        except (ValueError, TypeError, LookupError):
            raise InputError(
                f"The controller returned {value!r:.200} at step {env.steps + 1}. "
                f"Return an action of {env.env.action_space!r:.200}."
            ) from None

    return decide


def run_episode(
    env: Adapter, request: Header, decide: Decide, out: array[float], channel: Channel
) -> str | None:
    """Appends the start and every step, and returns what was not finite, if anything."""
    with_observations, max_steps = request["observations"], request["maxSteps"]
    last_heartbeat = time.monotonic()
    observation, reward, ended = env.reset(request["seed"]), 0.0, False
    while True:
        values = observation.tolist()
        if with_observations:
            out.fromlist(values)
        # One sum clears all the numbers at once, unless it overflows.
        if not math.isfinite(sum(values, float(reward))):
            if not math.isfinite(reward):
                return f"the reward was not finite at step {env.steps}"
            if not all(map(math.isfinite, values)):
                return f"the observation was not finite at step {env.steps}"
        if ended or env.steps >= max_steps:
            return None
        # Heartbeats let Java time each step, however long the whole episode takes.
        now = time.monotonic()
        if now - last_heartbeat > HEARTBEAT_SECONDS:
            channel.send({"type": "alive"})
            last_heartbeat = now
        action = decide(observation)
        if not math.isfinite(sum(action)):
            return f"the policy's action was not finite at step {env.steps + 1}"
        out.fromlist(action)
        observation, reward, ended = env.step(action, out)


def answer(
    env: Adapter, request: Header, numbers: array[float], law: Law | None, channel: Channel
) -> None:
    out = array("d")
    header: Header = {"type": "done"}
    if request["type"] == "reset":
        out.frombytes(env.reset(request["seed"]).tobytes())
    elif request["type"] == "step":
        observation, _, _ = env.step(numbers.tolist(), out)
        out.frombytes(observation.tobytes())
    else:
        decide = by_network(env, request, numbers) if law is None else by_controller(env, law)
        header["failure"] = run_episode(env, request, decide, out, channel)
    if request["type"] != "episode":
        header["mask"] = env.mask()
    channel.send({**header, "signals": [*env.signals]}, out)
