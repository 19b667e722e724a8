"""Times `covertune ask` against `optuna ask` on studies of the same size, in turns.

    python benchmarks/ask_speed.py

Both studies hold evaluations of one function of two variables. Each time is the whole command's,
on a fresh copy of its SQLite file. Optuna runs with its default sampler, TPE.
"""

import argparse
import json
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import optuna

COVERTUNE = str(Path(__file__).resolve().parent.parent / "covertune")
OPTUNA = str(Path(sys.executable).parent / "optuna")
BOUND = 100
SPACE = {name: optuna.distributions.FloatDistribution(-BOUND, BOUND) for name in "xy"}

WORKER = """
import json, math, sys
for line in sys.stdin:
    trial = json.loads(line)
    x, y = trial["x"]
    wave = {"value": math.sin(x) + math.cos(y), "gradient": [math.cos(x), -math.sin(y)]}
    print(json.dumps({"trial": trial["trial"], "objective": wave}))
"""


def output(words: list[str]) -> str:
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def covertune_study(folder: Path, size: int) -> Path:
    """Runs the default strategy, with a constant too loose to finish within the size."""
    problem, study = folder / "problem.json", folder / f"covertune-{size}.db"
    variables = [{"name": name, "lower": -BOUND, "upper": BOUND} for name in SPACE]
    problem.write_text(json.dumps({"variables": variables, "objective": {"lipschitz": 10}}))
    run = [COVERTUNE, "optimize", str(problem), "--study", str(study), "--budget", str(size)]
    result = json.loads(output([*run, "--json", "--", sys.executable, "-c", WORKER]))
    assert result["evaluations"] == size, result
    output([COVERTUNE, "ask", str(study), "--budget", str(2 * size)])
    return study


def optuna_study(folder: Path, source: Path) -> Path:
    study = folder / source.name.replace("covertune", "optuna")
    points = [
        json.loads(line)["x"]
        for line in output([COVERTUNE, "export", str(source), "--jsonl"]).splitlines()
    ]
    optuna.create_study(storage=f"sqlite:///{study}", study_name="study").add_trials(
        optuna.trial.create_trial(
            params={"x": x, "y": y}, distributions=dict(SPACE), value=math.sin(x) + math.cos(y)
        )
        for x, y in points
    )
    return study


def seconds(words: list[str], study: Path, copy: Path) -> float:
    shutil.copy(study, copy)
    started = time.perf_counter()
    printed = output(words)
    elapsed = time.perf_counter() - started
    assert '"x"' in printed, printed
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[400, 4000])
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    space = {k: json.loads(optuna.distributions.distribution_to_json(v)) for k, v in SPACE.items()}
    print("evaluations  covertune ask  optuna ask  ratio")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy = folder / "copy.db"
        our_ask = [COVERTUNE, "ask", str(copy)]
        their_ask = [OPTUNA, "ask", "--storage", f"sqlite:///{copy}", "--study-name", "study"]
        their_ask += ["--search-space", json.dumps(space)]
        for size in options.sizes:
            ours = covertune_study(folder, size)
            theirs = optuna_study(folder, ours)
            pairs = [
                (seconds(our_ask, ours, copy), seconds(their_ask, theirs, copy))
                for _ in range(options.repeats)
            ]
            we, they = (statistics.median(times) for times in zip(*pairs, strict=True))
            print(f"{size:11}  {we:11.2f} s  {they:8.2f} s  {we / they:5.2f}", flush=True)


if __name__ == "__main__":
    main()
