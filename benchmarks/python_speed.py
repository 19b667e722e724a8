"""Times the installed Python package beside its twins in Java and on the command line, in turns.

    pip install ./python && python benchmarks/python_speed.py [calls|first|train]...

CPU time is that of all the processes that take part. Linux only.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import covertune
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
COMMAND = str(Path(sys.executable).with_name("covertune"))
TWIN = [
    str(ROOT / "benchmarks/java"),
    *"-XX:LoopUnrollLimit=400 -XX:InlineSmallCode=500 -XX:FreqInlineSize=60".split(),  # noqa: SIM905
    "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
    "org.covertune.benchmark.PythonTwin",
]

ACTIONS = 10_000

Times = tuple[float, float]
"""Wall and CPU seconds."""


def cpu_seconds(pid: int) -> float:
    """Of a process and all its descendants, living or ended."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(each) for file in lists for each in file.read_text().split()]
    own = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    return own + sum(map(cpu_seconds, children))


def timed(work: Callable[[], object]) -> Times:
    cpu, start = cpu_seconds(os.getpid()), time.perf_counter()
    work()
    return time.perf_counter() - start, cpu_seconds(os.getpid()) - cpu


def in_turns(sides: list[Callable[[], Times]], repeats: int, warm_ups: int = 0) -> list[Any]:
    """Returns each side's medians."""
    rounds = [[side() for side in sides] for _ in range(warm_ups + repeats)]
    return [*np.median(rounds[warm_ups:], axis=0)]


def problem_of(variables: int, budget: int) -> dict[str, Any]:
    bounds = [{"name": f"x{i}", "lower": -1, "upper": 2} for i in range(variables)]
    return {"variables": bounds, "strategy": "covering", "budget": budget}


def optimizer_loop(problem: dict[str, Any]) -> Times:
    gradient = np.zeros(len(problem["variables"]))

    def loop() -> None:
        while not optimizer.done:
            trial = optimizer.ask()
            x = trial.x[0]
            gradient[0] = 2 * x
            optimizer.tell(trial, x * x, gradient)

    with covertune.Optimizer(problem) as optimizer:
        return timed(loop)


def minimize_loop(budget: int) -> Times:
    def fun(x: Any) -> Any:
        return x[0] * x[0], [2 * x[0], 0]

    settings: dict[str, Any] = {"strategy": "covering", "budget": budget}
    return timed(lambda: covertune.minimize(fun, [(-1, 2)] * 2, True, **settings))


def predict_loop(policy: Any, shape: tuple[int, ...]) -> Times:
    observations = np.zeros(shape)
    return timed(
        lambda: [policy.predict(observations) for _ in range(ACTIONS * 3 // observations.size)]
    )


def session_loop(policy: str, inputs: int, outputs: int, steps: int, episodes: int) -> Times:
    spaces = [{"low": [-1] * size, "high": [1] * size} for size in (inputs, outputs)]
    observations, actions = np.zeros((steps + 1, inputs)), np.zeros((steps, outputs))

    def loop() -> None:
        while not session.done:
            asked = session.ask()
            session.tell(asked, observations, actions, np.full(steps, asked.number % 7.0))

    task = {"policy": policy, "strategy": "evolution", "episodes": episodes}
    with covertune.TrainingSession(*spaces, **task) as session:
        return timed(loop)


def calls(repeats: int) -> None:
    twin: Any = subprocess.Popen(TWIN, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def in_java(line: str) -> Times:
        print(line, file=twin.stdin, flush=True)
        wall, cpu = map(float, twin.stdout.readline().split())
        return wall, cpu

    cases: list[tuple[str, int, Callable[[], Times], str]] = []
    for size, budget in [(2, 1000), (100, 100), (2000, 30)]:
        problem = problem_of(size, budget)
        loop = partial(optimizer_loop, problem)
        cases.append((f"Optimizer, {size} variables", budget, loop, json.dumps(problem)))
    for task in [("linear", 3, 1, 200, 1000), ("mlp:32", 17, 6, 1000, 200)]:
        name = f"TrainingSession, {task[0]}, {task[3]} steps of {task[1]} observations"
        cases.append((name, task[4], partial(session_loop, *task), " ".join(map(str, task))))
    cases.append(("minimize, 2 variables", 1000, partial(minimize_loop, 1000), cases[0][3]))
    run = covertune.train("pendulum", policy="mlp:8", strategy="evolution", episodes=16)
    for shape in [(3,), (1000, 3)]:
        loop = partial(predict_loop, run.policy, shape)
        cases.append((f"predict, shape {shape}", ACTIONS, loop, f"{run.directory}/policy.zip"))
    print("An ask with its tell, or one action, in microseconds of wall (CPU)")
    for name, count, python, line in cases:
        both = in_turns([python, partial(in_java, line)], repeats, 3)
        ours, java = (1e6 * each / count for each in both)
        print(
            f"  {name}: Python {ours[0]:.1f} ({ours[1]:.1f}), Java {java[0]:.1f} ({java[1]:.1f}), "
            f"added {ours[0] - java[0]:.1f}, ratio {ours[0] / java[0]:.2f}",
            flush=True,
        )
    twin.communicate()


def program(*words: Any) -> Times:
    return timed(lambda: subprocess.run(words, check=True, capture_output=True))


def first(repeats: int) -> None:
    print("A whole Python program, in seconds of wall (CPU)")
    for code in [
        "",
        "covertune.Optimizer([(0, 1)] * 2).ask()",
        "covertune.TrainingSession({'low': [0], 'high': [1]}, {'choices': 2}).ask()",
    ]:
        side = partial(program, sys.executable, "-c", f"import covertune; {code}")
        [(wall, cpu)] = in_turns([side], repeats, 1)
        print(f"  {code or 'import covertune'}: {wall:.2f} ({cpu:.2f})", flush=True)


def first_call(setup: str, call: str) -> Times:
    """Times a call in a new program, with the import of Covertune and the end of its JVM."""
    code = f"""{setup}
import os, time
before, start = os.times(), time.perf_counter()
import covertune
{call}
covertune._engine.close_all()
print(time.perf_counter() - start, sum(os.times()[:4]) - sum(before[:4]))
"""
    done = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
    wall, cpu = map(float, done.stdout.split())
    return wall, cpu


def command(words: list[str]) -> Times:
    """It is given --out, as a call of train always stores its run."""
    with tempfile.TemporaryDirectory() as out:
        return program(COMMAND, "train", *words, "--out", out)


def train(repeats: int) -> None:
    heater = f"py:{ROOT}/examples/heater_env.py:HeaterEnv"
    setup = f"import sys; sys.path.append({str(ROOT / 'examples')!r}); from heater_env import *"
    names: dict[str, Any] = {"covertune": covertune}
    exec(setup, names)
    print("train, in seconds of wall (CPU): the first call, a later call, and the command")
    for name, env, options in [
        ("pendulum", "'pendulum'", {"strategy": "evolution", "episodes": 16}),
        (heater, "HeaterEnv()", {"strategy": "evolution", "episodes": 40}),
        ("gym:Pendulum-v1", "'Pendulum-v1'", {"policy": "mlp:8", "episodes": 16}),
    ]:
        call = f"covertune.train({env}, **{options})"
        words = [name, *(f"--{key}={each}" for key, each in options.items())]
        later = partial(timed, partial(exec, call, names))
        sides = [partial(first_call, setup, call), later, partial(command, words)]
        *ours, theirs = in_turns([*sides], repeats)
        shown = [f"{each[0]:.2f} ({each[1]:.2f}), ratio {each[0] / theirs[0]:.2f}" for each in ours]
        print(f"  {call}: {'; '.join(shown)}; {theirs[0]:.2f} ({theirs[1]:.2f})", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (calls, first, train)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=[*parts])
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    for name in options.parts:
        parts[name](options.repeats)


if __name__ == "__main__":
    main()
