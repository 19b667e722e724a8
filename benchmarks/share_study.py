"""Runs several loops of `covertune ask` and `covertune tell` on one study at once.

    python benchmarks/share_study.py --processes 8 --trials 200

It fails if a command fails, or if a trial is handed out twice or is missing from the export.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def evaluate(x: float, y: float) -> dict[str, object]:
    return {"value": math.sin(x) + math.cos(y), "gradient": [math.cos(x), -math.sin(y)]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--processes", type=int, default=8)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--launcher", type=json.loads, help="a JSON list to run for ./covertune")
    options = parser.parse_args()
    launcher = options.launcher or [str(ROOT / "covertune")]

    def covertune(*words: str, stdin: str = "") -> str:
        done = subprocess.run([*launcher, *words], input=stdin, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{words[0]} exited with {done.returncode}: {done.stderr}")
        return done.stdout

    def work(study: str) -> list[int]:
        told = []
        while line := covertune("ask", study):
            trial = json.loads(line)
            answer = {"trial": trial["trial"], "objective": evaluate(*trial["x"])}
            covertune("tell", study, stdin=json.dumps(answer))
            told.append(trial["trial"])
        return told

    with tempfile.TemporaryDirectory() as scratch:
        problem, study = Path(scratch) / "problem.json", str(Path(scratch) / "study.db")
        variables = [{"name": name, "lower": -100, "upper": 100} for name in "xy"]
        content = {"variables": variables, "objective": {"lipschitz": 10}, "budget": options.trials}
        problem.write_text(json.dumps(content))
        covertune("create", study, str(problem))
        with ThreadPoolExecutor(options.processes) as pool:
            shares = list(pool.map(work, [study] * options.processes))
        rows = [json.loads(line) for line in covertune("export", study, "--jsonl").splitlines()]

    handed_out = sorted(trial for share in shares for trial in share)
    stored = sorted(row["trial"] for row in rows if row["objective"] == evaluate(*row["x"]))
    if not handed_out == stored == list(range(options.trials)):
        sys.exit(f"handed out {handed_out}\nbut stored {stored}")
    print(
        f"{options.trials} trials, shared as {[len(share) for share in shares]}: "
        "none lost, none handed out twice, no command failed"
    )


if __name__ == "__main__":
    main()
