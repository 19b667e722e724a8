"""Covertune's optimizer in one warm JVM, for the comparisons in this folder."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]


class PipeOptimizer:
    """The other end of org.covertune.benchmark.PipeOptimizer, which ends when this process does."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [Path(__file__).with_name("java"), "org.covertune.benchmark.PipeOptimizer"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def request(self, message: Json) -> Json:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(message), file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        if not line:
            raise SystemExit("the Java side stopped; see its error above")
        answer: Json = json.loads(line)
        return answer

    def optimize(self, problem: Json, evaluate: Callable[[list[float]], Json]) -> Json:
        answer = self.request({"problem": problem})
        while "status" not in answer:
            answer = self.request({"trial": answer["trial"], **evaluate(answer["x"])})
        return answer
