"""Ask and tell for episodes that the user runs."""

from __future__ import annotations

import functools
import math
import operator
import os
import warnings
from array import array
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, overload

import numpy as np
from covertune_bridge.layout import Layout, layouts, stand_in
from covertune_bridge.spaces import KINDS_IN_WORDS, read_space
from covertune_bridge.values import numbers_in
from covertune_bridge.wrappers import known_length
from numpy.typing import ArrayLike, NDArray

from . import _policy, _spaces
from ._actor import Actor, State
from ._engine import Remote
from ._policy import Policy, StrPath
from ._records import TrainingStatus
from ._run import Scratch
from ._training import on_disk
from ._wire import Message, document, floats


class AskedEpisode:
    """An episode to run: reset with `seed`, and call `act` at each step."""

    number: int
    seed: int
    validation: bool
    params: dict[str, Any] | None
    """The values for your own controller, if the task has parameters in place of a policy."""
    action_noise: NDArray[np.float64] | None
    """One row for each step that has noise. `act` adds it."""

    def __init__(self, line: Message, observations: Layout | None, actions: Layout | None) -> None:
        self.number, self.seed, self.params = line["episode"], line["seed"], line.get("params")
        self.validation, self.action_noise = line.get("validation", False), line.get("actionNoise")
        self._line, self._layouts = line, (observations, actions)
        self._state: State | None = None
        self._steps = 0

    @functools.cached_property
    def policy(self) -> Actor:
        """The policy to run, without the action noise."""
        observations, actions = self._layouts
        if "layers" not in self._line or actions is None:
            raise ValueError("The task tunes your own controller. Run that with `params`.")
        return Actor(self._line, observations, actions)

    def act(
        self,
        observation: Any,
        *,
        action_masks: ArrayLike | None = None,
        spent: Mapping[str, ArrayLike] | None = None,
    ) -> Any:
        """Returns the next step's action, with its noise. See `Actor.predict` for the arguments."""
        noise = self.action_noise
        row = noise[self._steps] if noise is not None and self._steps < len(noise) else None
        action, self._state = self.policy._act(
            observation, self._state, None, action_masks, spent, row
        )
        self._steps += 1
        return action

    def __repr__(self) -> str:
        return f"<AskedEpisode {self.number} with seed {self.seed}>"


class TrainingSession:
    """Trains a policy on episodes that you run yourself, on a rig or in a loop of your own.

        session = covertune.TrainingSession(env.observation_space, env.action_space, episodes=40)
        for asked in session:
            session.tell(asked, observations, actions, rewards)

    Args:
        observation: A Gymnasium space, or a dict as in a task file. An environment or a task
            file's path stands for both spaces.
        action: A Gymnasium space, or a dict as in a task file.
        out: A directory that stores the run, which the commands can share. The same call
            resumes it.
        task: Any other key of a task file, such as policy="mlp:8", constraints=["sum(kwh) <= 85"]
            or validation_episodes=100. With parameters=[...], which are those of your own
            controller, the spaces may be left out.

    Threads may share it.
    """

    def __init__(
        self,
        observation: Any = None,
        action: Any = None,
        *,
        out: StrPath | None = None,
        **task: Any,
    ) -> None:
        request = {"call": "session", "out": None if out is None else os.path.abspath(out)}
        spaces, scratch = None, Scratch()
        if isinstance(observation, (str, os.PathLike)):
            if task or action is not None:
                raise ValueError(f"Put the whole task into {observation}, or pass the spaces.")
            file = os.path.abspath(observation)
            request.update(file=file, folder=os.path.dirname(file))
        else:
            if hasattr(observation, "observation_space"):
                task.setdefault("max_steps", known_length(observation) or None)
                observation, action = observation.observation_space, observation.action_space
            task.update(observation=observation, action=action)
            if not all(each is None or type(each) is dict for each in (observation, action)):
                spaces = layouts(observation, action)
                for key, layout in zip(KEYS, _spaces.read_layouts(spaces), strict=True):
                    if (stored := _spaces.for_task(layout, key == "action")) is None:
                        raise ValueError(
                            f"The {key} space is {task[key]!r:.200}. Use {KINDS_IN_WORDS}, or "
                            "give both spaces as dicts such as {'low': [-1], 'high': [1]}."
                        )
                    task[key] = stored
            if isinstance(task.get("constraints"), str):
                task["constraints"] = [task["constraints"]]
            if task.get("policy") is not None:
                task["policy"] = str(on_disk(task["policy"], scratch.path))
            request.update(json=document(task), folder=os.getcwd())
        self._start(request, spaces)

    @classmethod
    def open(cls, directory: StrPath) -> TrainingSession:
        """Opens the session that is in a directory, such as one from `covertune create`."""
        session = cls.__new__(cls)
        session._start({"call": "session", "out": os.path.abspath(directory)}, None)
        return session

    def _start(self, request: Message, spaces: str | None) -> None:
        self._remote = Remote(request)
        self._out = Path(request["out"]) if request["out"] else None
        if self._out and spaces:
            (self._out / _spaces.FILE).write_text(spaces)
        elif self._out and (self._out / _spaces.FILE).exists():
            spaces = (self._out / _spaces.FILE).read_text()
        self._spaces = spaces
        stored = self._remote.description.get("actions")
        self._observations: Layout | None = None
        self._actions = _spaces.usual_layout(stored) if stored else None
        if spaces:
            self._observations, self._actions = _spaces.read_layouts(spaces)
        for text in self._remote.description["warnings"]:
            warnings.warn(text, stacklevel=3)

    @overload
    def ask(self) -> AskedEpisode: ...
    @overload
    def ask(self, count: int) -> list[AskedEpisode]: ...
    def ask(self, count: int | None = None) -> AskedEpisode | list[AskedEpisode]:
        """Returns the next episode, or a list of up to `count`, which is empty if there is none."""
        lines = self._remote.ask(1 if count is None else operator.index(count)).get("episodes", [])
        episodes = [AskedEpisode(line, self._observations, self._actions) for line in lines]
        if count is not None:
            return episodes
        if not episodes:
            raise RuntimeError(
                "The session is done. Check `done` before you ask."
                if self.done
                else "There is no further episode until the pending ones are told or given back."
            )
        return episodes[0]

    def __iter__(self) -> Iterator[AskedEpisode]:
        """Asks for one episode at a time, as long as there is one."""
        while episodes := self.ask(1):
            yield episodes[0]

    def tell(
        self,
        episode: AskedEpisode | int | None,
        observations: Any = None,
        actions: Any = None,
        rewards: Any = None,
        signals: Mapping[str, Any] | Sequence[Mapping[str, Any]] = (),
        *,
        terminated: bool = False,
        episode_return: float | None = None,
        measures: ArrayLike = (),
        failed: str | None = None,
    ) -> None:
        """Stores an episode's steps, or its totals, or the reason that it failed.

        Args:
            episode: None for the steps of another controller, which cost no budget.
            observations: The first one, and one after each action.
            actions: Those that were really applied.
            signals: Each signal's values by its name, or each step's info.
            terminated: Whether the task ended the episode, and not a time limit.
            episode_return: With `measures`, one for each constraint, the totals.
        """
        number = episode.number if isinstance(episode, AskedEpisode) else episode
        request: Message = {"call": "tell", "episode": number and operator.index(number)}
        forms = (observations is not None, episode_return is not None, failed is not None)
        if sum(forms) != 1 or (number is None and observations is None):
            raise ValueError(
                "Tell either the steps (observations, actions, rewards), or an asked episode's "
                "totals (episode_return, measures), or failed."
            )
        if failed is not None:
            request["failed"] = str(failed)
        elif episode_return is not None:
            request["return"] = floats(episode_return, "episode_return").reshape(1)
            request["measures"] = floats(measures, "the measures").ravel()
        else:
            try:
                request["observations"] = self._observation_rows(observations)
                request["actions"] = _spaces.action_rows(actions, self._actions)
            except (TypeError, LookupError) as error:
                raise ValueError(f"A step does not fit the session's spaces ({error!r})") from None
            request["rewards"] = _spaces.rows(rewards, "the rewards")
            request["terminated"] = bool(terminated)
            request["signals"], request["gaps"] = columns(signals)
        self._remote.call(request)

    def _observation_rows(self, observations: Any) -> Any:
        layout = self._observations
        if (
            layout
            and "low" not in layout
            and (read := read_space(stand_in(layout), array("d"), []))
        ):
            observations = [*map(read[1], observations)]
        return _spaces.rows(observations, "the observations")

    def give_back(self, episode: AskedEpisode | int) -> None:
        """Offers an episode again at once, as when the rig could not run it."""
        number = episode.number if isinstance(episode, AskedEpisode) else operator.index(episode)
        self._remote.call({"call": "giveBack", "episode": number})

    @property
    def done(self) -> bool:
        """Whether the budget is spent, and any validation is told."""
        if self._out or self._remote.done is None:
            self._remote.call({"call": "done"})
        return bool(self._remote.done)

    def status(self) -> TrainingStatus:
        """Returns what `covertune status --json` prints."""
        return TrainingStatus(self._remote.call({"call": "status"})["status"])

    @property
    def policy(self) -> Policy | None:
        """The best policy so far, if there is one."""
        scratch = Scratch()
        file = scratch.path / _policy.FILE
        self._remote.call({"call": "policy", "path": str(file)})
        if not file.exists():
            return None
        return Policy(file.read_bytes(), self._spaces, self._out and self._out / _policy.FILE)

    @property
    def history(self) -> list[dict[str, Any]]:
        """One row for each told episode, which `pandas.DataFrame` takes."""
        names = self._remote.description["measures"]
        rows: list[dict[str, Any]] = self._remote.call({"call": "history"})["rows"]
        for row in rows:
            row.update((f"params_{key}", each) for key, each in row.pop("params", {}).items())
            row.update(
                zip(names, row.pop("measures").tolist() or [math.nan] * len(names), strict=True)
            )
        return rows

    def set_budget(self, episodes: int) -> None:
        """A session that is done goes on with a larger budget."""
        self._remote.call({"call": "budget", "episodes": operator.index(episodes)})

    def set_validation_episodes(self, episodes: int) -> None:
        """Begins a validation of the final policy, or changes its length."""
        self._remote.call({"call": "validation", "episodes": operator.index(episodes)})

    def close(self) -> None:
        """Frees it. A stored session offers its untold episodes again."""
        self._remote.close()

    def __enter__(self) -> TrainingSession:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


KEYS = ("observation", "action")


def columns(signals: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Returns each signal's values, and for those with gaps a 1 at each step that has none."""
    if not isinstance(signals, Mapping):
        if not all(isinstance(info, Mapping) for info in signals):
            raise ValueError(
                "Give the signals as a dict of lists, or as a list of each step's info."
            )
        keys = dict.fromkeys(key for info in signals for key in info)
        signals = {key: [info.get(key) for info in signals] for key in keys}
    values: dict[str, Any] = {}
    gaps: dict[str, Any] = {}
    for key, steps in signals.items():
        if not np.iterable(steps):
            raise ValueError(f"The signal {key!r} is {steps!r:.200}. Give its value at each step.")
        is_array = isinstance(steps, np.ndarray) and steps.ndim == 1 and steps.dtype.kind in "biuf"
        if is_array or {*map(type, steps)} <= {float, np.float64, np.float32}:
            values[str(key)] = floats(steps, "a signal")
            continue
        each = [*map(numbers_in, steps)]
        width = max(map(len, each))
        for i in range(width):
            name = str(key) if width == 1 else f"{key}[{i}]"
            values[name] = np.array([step[i] if i < len(step) else 0.0 for step in each])
            gaps[name] = np.array([i >= len(step) for step in each], float)
    return values, gaps
