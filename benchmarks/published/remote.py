"""A task's environment in its own interpreter, as the peers see it."""

import json
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np

from ..policies.comparison import Score
from ..policies.server import ROOT
from ..policies.trials import FIRST_TRAINING_SEED
from .tasks import Task


class Remote(gymnasium.Env[Any, Any]):
    """Its reward is the objective, less the penalty times the limited signal."""

    def __init__(self, task: Task, python: Path, penalty: float = 0) -> None:
        self.task, self.penalty = task, penalty
        self.process = subprocess.Popen(
            [python, Path(__file__).with_name("host.py"), task.env, *task.args],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
        )
        bounds = self._read()
        self.low, self.high = np.array([bounds["low"], bounds["high"]], np.float32)
        self.action_space = gymnasium.spaces.Box(self.low, self.high)
        size = len(self._call(seed=0)["observation"])
        self.observation_space = gymnasium.spaces.Box(-np.inf, np.inf, (size,), np.float64)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(FIRST_TRAINING_SEED, 2**31))
        return np.array(self._call(seed=seed)["observation"]), {}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        answer = self._call(action=np.clip(action, self.low, self.high).tolist())
        signals = answer["signals"]
        used = signals[self.task.limit[0]] if self.task.limit else 0
        reward = signals[self.task.objective or "reward[0]"] - self.penalty * self.task.sign * used
        terminated, truncated = answer["ends"]
        return np.array(answer["observation"]), reward, terminated, truncated, {"used": used}

    def score(self, act: Callable[[Any], Any], seeds: Iterable[int]) -> Score:
        totals = []
        for seed in seeds:
            observation, _ = self.reset(seed=seed)
            total, ended = np.zeros(2), False
            while not ended:
                observation, reward, terminated, truncated, info = self.step(act(observation))
                total += reward, info["used"]
                ended = terminated or truncated
            totals.append(total)
        mean_return, used = np.mean(totals, axis=0).tolist()
        return [mean_return, self.task.excess(used)]

    def close(self) -> None:
        self.process.communicate()

    def _call(self, **request: Any) -> Any:
        assert self.process.stdin
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return self._read()

    def _read(self) -> Any:
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line:
            raise RuntimeError(f"The environment of {self.task.name} stopped; see above.")
        return json.loads(line)
