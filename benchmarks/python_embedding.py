"""Compares the package's child process with a JVM that JPype embeds in Python.

    pip install ./python && python benchmarks/python_embedding.py

Each trial is a Python program of its own, which prints what it found. Linux only.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np

PATIENCE_SECONDS = 10


class Child:
    def __init__(self, problem: dict[str, Any]) -> None:
        import covertune

        self.optimizer = covertune.Optimizer(problem)

    def step(self) -> None:
        trial = self.optimizer.ask()
        self.optimizer.tell(trial, trial.x @ trial.x, 2 * trial.x)

    def train(self) -> None:
        import covertune

        covertune.train("pendulum", episodes=2000)

    def crash(self) -> None:
        self.optimizer._remote.engine.process.kill()
        self.step()


class Embedded:
    def __init__(self, problem: dict[str, Any]) -> None:
        import json
        from importlib.util import find_spec

        import jpype

        if not jpype.isJVMStarted():
            spec: Any = find_spec("covertune_java")
            jars = Path(next(iter(spec.submodule_search_locations)), "lib", "*")
            jpype.startJVM(classpath=[str(jars)], interrupt=False)
        self.java, self.ours = jpype.JPackage("java"), jpype.JPackage("org").covertune
        text = self.ours.format.Text("problem.json", json.dumps(problem))
        self.optimizer = self.ours.Optimizer.of(self.ours.format.ProblemFile.parse(text))
        self.evaluation, self.array = self.ours.problem.Evaluation.of, jpype.JArray.of

    def step(self) -> None:
        trial = self.optimizer.ask()
        x = np.array(trial.x())
        self.optimizer.tell(trial, self.evaluation(float(x @ x), self.array(2 * x)))

    def train(self) -> None:
        out = self.java.io.PrintWriter(self.java.io.StringWriter())
        self.ours.cli.Main.run(out, out, "train", "pendulum", "--episodes=2000")

    def crash(self) -> None:
        self.java.lang.Runtime.getRuntime().halt(9)


def problem_of(variables: int) -> dict[str, Any]:
    bounds = [{"name": f"x{i}", "lower": -1, "upper": 2} for i in range(variables)]
    return {"variables": bounds, "strategy": "covering", "budget": 1000}


def first_call(kind: Any) -> None:
    start = time.perf_counter()
    kind(problem_of(2)).step()
    print(f"{time.perf_counter() - start:.2f} s")


def ask_and_tell(kind: Any) -> None:
    times = []
    for _ in range(15):
        side, start = kind(problem_of(2)), time.perf_counter()
        for _ in range(1000):
            side.step()
        times.append(time.perf_counter() - start)
    print(f"{np.median(times[5:]):.3f} ms")


def fork(kind: Any) -> None:
    """The forked process works until it needs the garbage collector."""
    kind(problem_of(2)).step()
    if os.fork() == 0:
        side = kind(problem_of(200))
        for _ in range(300):
            side.step()
        print("the forked process finished", flush=True)
        os._exit(0)
    print(f"and ended with status {os.wait()[1]}")


def ctrl_c(kind: Any) -> None:
    side, start = kind(problem_of(2)), time.perf_counter()
    threading.Timer(3, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        side.train()
        print("training ran to its end")
    except BaseException as error:
        late = time.perf_counter() - start - 3
        print(f"{type(error).__name__} after {late:.2f} s", flush=True)


def crash(kind: Any) -> None:
    with contextlib.suppress(RuntimeError):
        kind(problem_of(2)).crash()
    print("an exception, and Python goes on")


def outcome(trial: str, kind: str) -> str:
    with subprocess.Popen(
        [sys.executable, __file__, trial, kind],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        start_new_session=True,
    ) as program:
        try:
            printed = program.communicate(timeout=PATIENCE_SECONDS)[0]
        except subprocess.TimeoutExpired:
            os.killpg(program.pid, signal.SIGKILL)
            printed = program.communicate()[0] + f"no end within {PATIENCE_SECONDS} s"
    return " ".join(printed.split()) or f"Python ended with status {program.returncode}"


def main() -> None:
    trials = {each.__name__: each for each in (first_call, ask_and_tell, fork, ctrl_c, crash)}
    kinds = {"child": Child, "JPype": Embedded}
    if len(sys.argv) > 1:
        trials[sys.argv[1]](kinds[sys.argv[2]])
        return
    for trial in trials:
        for kind in kinds:
            print(f"{trial:13} {kind:6} {outcome(trial, kind)}", flush=True)


if __name__ == "__main__":
    main()
