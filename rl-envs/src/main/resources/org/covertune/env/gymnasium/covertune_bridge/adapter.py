"""Runs an environment, and records what it returns as numbers.

A step is recorded as: the number of rewards, each reward, terminated, truncated, the number of
signals, and a name's index and a value for each signal.
"""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

from .actions import actions_of
from .dialects import OLD_API_MEND, as_five_values, takes_seed
from .errors import ContractError, InputError
from .layout import layouts
from .seeding import seed_globals
from .spaces import KINDS_IN_WORDS, kind_of, read_space
from .values import mask_in, numbers_in
from .wrappers import known_length, mask_method, require_fixed_statistics, statistics_notes


class Adapter:
    def __init__(self, env: Any, limit: int | None) -> None:
        """The limit is a time limit to keep on top of the environment's own."""
        for needed in ("observation_space", "action_space", "reset", "step"):
            if getattr(env, needed, None) is None:
                raise InputError(f"{env!r} is not an environment: it has no {needed}")
        require_fixed_statistics(env)
        self.env = env
        self.limit = limit
        self.steps = 0
        self.has_ended = False
        self.info: Any = None
        self.observation: Any = None
        """The last one, as the environment gave it."""
        self.signals: dict[str, int] = {}
        self.actions = actions_of(env.action_space)
        self.takes_seed = takes_seed(env)
        self.mask_method = mask_method(env)
        self.bounds = array("d")
        left_out: list[str] = []
        read = read_space(env.observation_space, self.bounds, left_out)
        if read is None:
            raise InputError(
                f"The observation space {env.observation_space!r} holds no numbers. Use "
                f"{KINDS_IN_WORDS}; a gymnasium.ObservationWrapper can turn yours into one."
            )
        observations, self.flatten = read
        self.spaces = {
            "type": "spaces",
            "observations": observations,
            "actions": self.actions.describe(self.bounds),
            "bits": self.actions.bits,
            "limit": min(filter(None, (limit, known_length(env))), default=0),
            "notes": self.notes(left_out),
            "host": {"spaces": layouts(env.observation_space, env.action_space)},
        }

    def notes(self, left_out: list[str]) -> list[str]:
        notes = statistics_notes(self.env)
        if left_out:
            notes.append(
                f"Left out, as a policy takes a fixed list of numbers: {', '.join(left_out)}."
            )
        if not self.takes_seed:
            notes.append(
                f"The environment has the old gym API, which is translated. {OLD_API_MEND}"
            )
        return notes

    def mask(self) -> list[bool]:
        """Returns which choices the next step may take, or nothing."""
        if isinstance(self.info, Mapping) and "action_mask" in self.info:
            return mask_in(self.info["action_mask"], self.env.action_space)
        if self.mask_method and not self.has_ended:
            return mask_in(self.mask_method(), self.env.action_space)
        return []

    def observe(self, value: Any) -> Any:
        self.observation = value
        try:
            return self.flatten(value)
        except (ValueError, TypeError, LookupError) as error:
            raise ContractError(
                f"The observation {value!r:.200} is outside the observation space "
                f"{self.env.observation_space!r:.200} ({error!r})"
            ) from None

    def reset(self, seed: int) -> Any:
        self.steps, self.has_ended, self.info = 0, False, None
        seed_globals(seed)
        if self.takes_seed:
            result = self.env.reset(seed=seed)
        else:
            if callable(getattr(self.env, "seed", None)):
                self.env.seed(seed % 2**32)
            result = self.env.reset()
        if not (isinstance(result, tuple) and len(result) == 2 and isinstance(result[1], Mapping)):
            return self.observe(result)
        try:
            self.info = result[1]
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
        observation, reward, terminated, truncated, self.info = result
        rewards = [reward] if isinstance(reward, float) else numbers_in(reward)
        if not rewards:
            raise ContractError(f"The reward must be a number or a vector, but is {reward!r:.200}")
        self.steps += 1
        terminated, truncated = bool(terminated), bool(truncated) or self.steps == self.limit
        signals = self.read_signals() if isinstance(self.info, (dict, Mapping)) else []
        out.fromlist([len(rewards), *rewards, terminated, truncated, len(signals) // 2, *signals])
        self.has_ended = terminated or truncated
        return self.observe(observation), sum(rewards), self.has_ended

    def read_signals(self) -> list[float]:
        record: list[float] = []
        for key, value in self.info.items():
            numbers = [value] if isinstance(value, float) else numbers_in(value)
            if len(numbers) == 1:
                record += (self.signals.setdefault(str(key), len(self.signals)), numbers[0])
            else:
                for i, number in enumerate(numbers):
                    record += (self.signals.setdefault(f"{key}[{i}]", len(self.signals)), number)
        return record
