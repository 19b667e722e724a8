"""Runs episodes in the trainer's own Java code, through a child process."""

import json
import subprocess
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .tasks import Task

Array = NDArray[np.float64]
ROOT = Path(__file__).resolve().parents[2]


class Server:
    """Starts on first use, so that printing cached results needs no Java."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._process: subprocess.Popen[str] | None = None

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        command = [
            str(ROOT / "benchmarks" / "java"),
            "-XX:+UseSerialGC",
            "--add-modules=jdk.incubator.vector",
            "-XX:LoopUnrollLimit=400",
            "-Xmx1g",
            "org.covertune.benchmark.EpisodeServer",
            self.task.env,
            self.task.peer_policy,
            *self.task.constraints,
        ]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        greeting = self._read()
        return np.array(greeting["lower"]), np.array(greeting["upper"])

    @property
    def dimension(self) -> int:
        return len(self.bounds[0])

    def scale(self, unit: Array) -> Array:
        """Maps points of [-1, 1]^d onto the bounds."""
        lower, upper = self.bounds
        return np.clip((lower + upper) / 2 + unit * (upper - lower) / 2, lower, upper)

    def run(self, points: Sequence[Array] | Array, seeds: Iterable[int]) -> Array:
        """Returns [point, seed, value]: the return, then each constraint's excess."""
        rows = np.asarray(points).tolist()
        return np.array(self.request("run", points=rows, seeds=[int(seed) for seed in seeds]))

    def request(self, command: str, **arguments: Any) -> Any:
        assert self.bounds and self._process and self._process.stdin
        print(json.dumps({"command": command, **arguments}), file=self._process.stdin, flush=True)
        return self._read()

    def _read(self) -> Any:
        assert self._process and self._process.stdout
        line = self._process.stdout.readline()
        if not line:
            raise RuntimeError(f"The episode server of {self.task.name} stopped; see above.")
        return json.loads(line)

    def close(self) -> None:
        if self._process:
            self._process.communicate()
