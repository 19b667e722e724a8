"""Times `tell` and `status` on a rig's run while another process searches in it.

    python benchmarks/busy_run.py

The control has the same search going in a copy of the run, so that it takes the same share of the
cores but no lock of this run. The three cases take turns, and each time is a whole command's.
"""

import argparse
import json
import math
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

STEPS = 500
TASK = {
    "observation": {"low": [-4, -4], "high": [4, 4]},
    "action": {"low": [-1], "high": [1]},
    "maxSteps": STEPS,
    "policy": "mlp:24,24",
    "episodes": 40,
}
SECONDS_UNTIL_THE_SEARCH = 2.5
CASES = ("no search", "a search in a copy", "a search in this run")


def steps(seed: int) -> dict[str, object]:
    """A damped pendulum under random pushes."""
    draws = random.Random(seed)
    states = [[draws.uniform(-2, 2), 0.0]]
    actions = [[draws.uniform(-1, 1)] for _ in range(STEPS)]
    for [push] in actions:
        angle, speed = states[-1]
        speed += 0.05 * (push - math.sin(angle) - 0.2 * speed)
        states.append([angle + 0.05 * speed, speed])
    rewards = [-(angle**2) for angle, _ in states[1:]]
    return {"observations": states, "actions": actions, "rewards": rewards}


def run(words: list[str | Path], lines: str = "") -> str:
    return subprocess.run(words, input=lines, check=True, capture_output=True, text=True).stdout


def prepare(covertune: str, folder: Path) -> None:
    """Makes a run whose next ask searches."""
    task = folder.with_suffix(".json")
    task.write_text(json.dumps(TASK))
    run([covertune, "create", folder, task])
    asked = map(json.loads, run([covertune, "ask", folder, "--count", "100"]).splitlines())
    told = [{"episode": each["episode"], **steps(each["seed"])} for each in asked]
    run([covertune, "tell", folder], "\n".join(map(json.dumps, told)))


def seconds(covertune: str, prepared: Path, verb: str, case: str) -> float:
    own, copy = prepared.with_name("own"), prepared.with_name("copy")
    for folder in (own, copy):
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(prepared, folder)
    search = None
    if case != CASES[0]:
        folder = own if case == CASES[2] else copy
        search = subprocess.Popen([covertune, "ask", folder], stdout=subprocess.DEVNULL)
        time.sleep(SECONDS_UNTIL_THE_SEARCH)
        if search.poll() is not None:
            raise SystemExit("the search ended before the measurement; use a larger policy")
    start = time.perf_counter()
    run([covertune, verb, own], json.dumps(steps(0)))
    elapsed = time.perf_counter() - start
    if search:
        search.kill()
        search.wait()
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--covertune", default=str(Path(__file__).parent.parent / "covertune"))
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        prepared = Path(scratch) / "prepared"
        prepare(options.covertune, prepared)
        for verb in ("tell", "status"):
            rounds = [
                [seconds(options.covertune, prepared, verb, case) for case in CASES]
                for _ in range(options.rounds)
            ]
            medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
            for case, median in zip(CASES, medians, strict=True):
                print(f"{verb}, {case}: {median:.2f} s, {median / medians[1]:.2f} of the control")


if __name__ == "__main__":
    main()
