"""Trains on a task through the command line, and scores the result."""

import hashlib
import json
import math
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..policies.cache import Cache
from ..policies.server import ROOT
from ..published import methods as published_methods
from ..published import tasks as published
from ..published.install import install
from .tasks import Task

MOST_SCORE = 1.5
"""A task with a modest reference must not outweigh its family."""


@dataclass(frozen=True)
class Run:
    mean_return: float
    """NaN if the training or its validation failed."""
    score: float
    keeps_limits: bool
    seconds: float


def _digest(*folders: Path) -> str:
    files = sorted(file for folder in folders for file in folder.rglob("*.*"))
    sources = (file for file in files if file.suffix in (".java", ".py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()


class Runner:
    """Finished runs are kept for as long as Covertune's sources and the environments stay."""

    def __init__(self, checkout: Path, folder: Path, options: list[str]) -> None:
        self.launcher = checkout.absolute() / "covertune"
        self.folder, self.options = folder, options
        self.cache = Cache(folder / "cache", read_only=False)
        self.envs = _digest(Path(__file__).with_name("envs"))
        self.version = _digest(checkout / "core/src/main", checkout / "rl-envs/src/main")
        self.preparing = threading.Lock()

    def run(self, task: Task, seed: int) -> Run:
        with self.preparing:
            python = install(self.folder / task.name, task.packages) if task.packages else None
            floor, reference = self.anchors(task, python or Path(sys.executable))
        words = [*task.words(), *self.options, "--seed", str(seed)]
        try:
            result = self.cache.get(
                (words, self.version, self.envs, os.environ.get("JAVA_OPTS")),
                lambda: self._train(words, python),
            )
        except subprocess.CalledProcessError as error:
            print(f"{task.name}, seed {seed}: {error.stderr.strip()}", file=sys.stderr)
            return Run(math.nan, 0, not task.constraints, 0)
        mean = math.nan if result["return"] is None else result["return"]
        # The regulator's cost as a share of the policy's, as doing nothing may cost without bound.
        score = reference / mean if floor is None else (mean - floor) / (reference - floor)
        counts = result["keeps"] and score > 0
        return Run(
            mean, min(MOST_SCORE, score) if counts else 0, result["keeps"], result["seconds"]
        )

    def _train(self, words: list[str], python: Path | None) -> dict[str, Any]:
        command = [str(self.launcher), "train", *words, "--workers", "1", "--json"]
        start = time.perf_counter()
        printed = subprocess.run(
            [*command, "--python", str(python or sys.executable)],
            check=True,
            capture_output=True,
            text=True,
            cwd=ROOT,
        )
        validation = json.loads(printed.stdout)["validation"]
        return {
            "return": validation["meanReturn"],
            "keeps": all(limit["satisfied"] for limit in validation["constraints"]),
            "seconds": time.perf_counter() - start,
        }

    def anchors(self, task: Task, python: Path) -> tuple[float | None, float]:
        """The returns that score 0 and 1. A linear plant has none that scores 0."""
        if task.reference is not None:
            reference = task.reference
        elif task.family == "published":
            reference = published_methods.rule(published.TASKS[task.name], python, self.cache).shown
        else:
            reference = self._measure("rule", task, python)
        if task.floor is None and task.family != "linear":
            return self._measure("nothing", task, python), reference
        return task.floor, reference

    def _measure(self, controller: str, task: Task, python: Path) -> float:
        words = [controller, str(task.validation), task.twin or task.env, *task.args]

        def measure() -> float:
            command = [str(python), "-m", "benchmarks.suite.anchor", *words]
            return float(subprocess.check_output(command, cwd=ROOT).split()[-1])

        return float(self.cache.get((words, self.envs), measure))
