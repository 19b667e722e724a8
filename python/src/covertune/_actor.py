"""Runs a policy with NumPy, from the form that an asked line gives it."""

from __future__ import annotations

import math
from array import array
from collections.abc import Mapping
from typing import Any

import numpy as np
from covertune_bridge.actions import actions_of, score_indices
from covertune_bridge.layout import Layout, stand_in
from covertune_bridge.network import chain
from covertune_bridge.spaces import read_space
from numpy.typing import ArrayLike, NDArray

from ._spaces import batch_size, member
from ._wire import floats

State = tuple[NDArray[Any], ...]

ALLOWED_ABOVE = 0.5


class Actor:
    """Chooses a policy's actions. It is immutable, as the caller holds any state."""

    def __init__(
        self, form: Mapping[str, Any], observations: Layout | None, actions: Layout
    ) -> None:
        layers = [
            (
                np.array(each["weights"]),
                np.array(each["biases"])[:, None],
                each["activation"].upper(),
            )
            for each in form["layers"]
        ]
        self._network = chain(layers)
        self._extras = form.get("extraInputs", [])
        self._actions = actions_of(stand_in(actions))
        self._is_composite = "parts" in actions
        self._layout = observations
        read = observations and read_space(stand_in(observations), array("d"), [])
        self._flatten = read[1] if read else None
        self._size = layers[0][0].shape[1] - len(self._extras)
        """That of an observation with its mask."""
        self._mask_start = form.get("actionMask")
        self._scores = score_indices(self._actions)
        self._sizes = [self._size]
        if self._mask_start == self._size - len(self._scores):
            self._sizes.insert(0, self._mask_start)
        if len(layers[-1][1]) != self._actions.outputs:
            raise ValueError(
                f"The policy has {len(layers[-1][1])} outputs, but this action space needs "
                f"{self._actions.outputs}. Pass the environment that it was trained for."
            )

    def predict(
        self,
        observation: Any,
        state: State | None = None,
        episode_start: ArrayLike | None = None,
        deterministic: bool = True,
        *,
        action_masks: ArrayLike | None = None,
        spent: Mapping[str, ArrayLike] | None = None,
    ) -> tuple[Any, State | None]:
        """Returns the action and the next state, as a Stable-Baselines3 model does.

        Args:
            observation: One observation, or a vector environment's batch of them. The actions of
                a batch are an array, or a list if the action space is a Dict or a Tuple.
            state: What the last call returned, or None at first. It stays None for a policy that
                needs none.
            episode_start: Whether an episode begins, for each of the batch. That resets its state.
            deterministic: Changes nothing, as a policy draws nothing at random.
            action_masks: Which choices are allowed, if that is not part of the observation.
            spent: For a policy that observes a budget, each signal's sum so far in the episode.
        """
        return self._act(observation, state, episode_start, action_masks, spent, None)

    def _act(
        self,
        observation: Any,
        state: State | None,
        episode_start: ArrayLike | None,
        masks: ArrayLike | None,
        spent: Mapping[str, ArrayLike] | None,
        noise: NDArray[Any] | None,
    ) -> tuple[Any, State | None]:
        rows, is_batch = self._rows(observation)
        if masks is not None and self._mask_start is None:
            raise ValueError("The policy was trained without a mask. Leave out action_masks.")
        if self._mask_start is not None:
            rows = self._with_masks(rows, masks)
        inputs, state = self._with_state(rows, state, episode_start, spent or {})
        outputs = self._network(inputs.T).T
        if noise is not None:
            outputs = outputs + noise
        if self._mask_start is not None:
            allowed = rows[:, self._mask_start :][:, : len(self._scores)] > ALLOWED_ABOVE
            outputs[:, self._scores] = np.where(allowed, outputs[:, self._scores], -np.inf)
        actions = [self._decode(row) for row in outputs]
        if not is_batch:
            return actions[0], state
        return (actions if self._is_composite else np.array(actions)), state

    def _rows(self, observation: Any) -> tuple[NDArray[np.float64], bool]:
        """Returns the flat observations, and whether they came as a batch."""
        layout = self._layout
        if layout and self._flatten and "low" not in layout:
            try:
                count = batch_size(observation, layout)
                each = [member(observation, i, layout) for i in range(count or 0)]
                rows = np.array([*map(self._flatten, each or [observation])])
            except (ValueError, TypeError, LookupError) as error:
                raise ValueError(
                    f"{observation!r:.200} is not an observation of the policy's {layout['kind']} "
                    f"space, nor a batch of them ({error!r})"
                ) from None
            is_batch = count is not None
        elif layout is None and isinstance(observation, Mapping):
            raise self._misfit("a dict")
        else:
            values = floats(observation, "the observation")
            is_batch = values.ndim > 1 and math.prod(values.shape[1:]) in self._sizes
            if layout and values.shape[1:] == tuple(layout["shape"]):
                is_batch = values.ndim > 0
            elif layout and values.shape == tuple(layout["shape"]):
                is_batch = False
            rows = values.reshape((len(values), -1) if is_batch else (1, -1))
        if rows.shape[1] not in self._sizes:
            raise self._misfit(
                f"the shape {np.shape(observation) if layout is None else rows.shape}"
            )
        return rows, is_batch

    def _misfit(self, given: str) -> ValueError:
        mend = "" if self._layout else " For a Discrete or a Dict, use Policy.load(path, env)."
        return ValueError(
            f"The policy takes observations of {self._sizes[0]} numbers, but got {given}.{mend}"
        )

    def _with_masks(self, rows: Any, masks: ArrayLike | None) -> Any:
        """Without a mask, every choice is allowed."""
        rows = np.hstack([rows, np.ones((len(rows), self._size - rows.shape[1]))])
        if masks is not None:
            given = floats(masks, "action_masks")
            if given.size != len(rows) * len(self._scores):
                raise ValueError(
                    f"action_masks has the shape {given.shape}, but the actions have "
                    f"{len(self._scores)} choices. Give one number for each, for each observation."
                )
            rows[:, self._mask_start :][:, : len(self._scores)] = given.reshape(len(rows), -1)
        return rows

    def _with_state(
        self,
        rows: Any,
        state: State | None,
        episode_start: ArrayLike | None,
        spent: Mapping[str, ArrayLike],
    ) -> tuple[Any, State | None]:
        """Returns the network's inputs and the next state, which is each episode's step count."""
        if not self._extras:
            return rows, None
        steps = np.zeros(len(rows)) if state is None else state[0]
        if len(steps) != len(rows):
            raise ValueError(
                f"The state is for {len(steps)} episodes, but there are {len(rows)} observations. "
                "Pass the state that the last call returned, or None to start anew."
            )
        if episode_start is not None:
            steps = np.where(episode_start, 0, steps)
        extras = np.empty((len(rows), len(self._extras)))
        for i, extra in enumerate(self._extras):
            if extra["kind"] == "time":
                extras[:, i] = steps / extra["total"] if extra["total"] else 0
            elif extra["signal"] in spent:
                extras[:, i] = 1 - floats(spent[extra["signal"]], "spent") / extra["total"]
            else:
                raise ValueError(
                    f"The policy observes what is left of its budget. Pass the episode's sum so "
                    f"far as spent={{{extra['signal']!r}: ...}}."
                )
        return np.hstack([rows, extras]), (steps + 1,)

    def _decode(self, outputs: Any) -> Any:
        action = self._actions.choose(outputs)
        if any(map(math.isnan, action)):
            raise ValueError("The policy's action is NaN. Check the observation for NaN.")
        return self._actions.typed(action)
