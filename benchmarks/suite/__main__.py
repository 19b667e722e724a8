"""Scores Covertune's training on a broad suite, by family. From the project's root:

python -m benchmarks.suite --quick
python -m benchmarks.suite --families linear cases -- --strategy evolution
python -m benchmarks.suite --set-aside

A run scores 0 for doing nothing or for breaking a limit, and 1 at the task's reference return. A
task has the median of its runs, a family the mean of its tasks, and the suite the mean of its
families. Finished runs are kept, so a command goes on where it stopped.
"""

import argparse
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..policies.server import ROOT
from ..policies.tables import print_table
from .runs import Run, Runner
from .tasks import PEERS, QUICK, Task, tasks

Results = dict[Task, list[Run]]


def _score(runs: list[Run]) -> float:
    return statistics.median(run.score for run in runs)


def _kept(tasks_runs: Results) -> str:
    runs = [run for task, own in tasks_runs.items() if task.constraints for run in own]
    return f"{sum(run.keeps_limits for run in runs)} of {len(runs)}" if runs else ""


def print_tasks(results: Results) -> None:
    print_table(
        ["Family", "Task", "Episodes", "Score", "Returns", "Limits kept", "Seconds"],
        (
            [
                task.family,
                task.name,
                task.episodes,
                f"{_score(runs):.2f}",
                ", ".join(f"{run.mean_return:.4g}" for run in runs),
                _kept({task: runs}),
                f"{statistics.median(run.seconds for run in runs):.0f}",
            ]
            for task, runs in results.items()
        ),
    )


def print_families(results: Results) -> None:
    rows, scores = [], []
    for family in dict.fromkeys(task.family for task in results):
        own = {task: runs for task, runs in results.items() if task.family == family}
        scores.append(statistics.mean(map(_score, own.values())))
        shares = [[each / (task.reference or 1) for each in task.peers] for task in own]
        peers = [f"{statistics.mean(peer):.2f}" for peer in zip(*shares, strict=True)]
        rows.append(
            [family, len(own), f"{scores[-1]:.2f}", _kept(own), *(peers or [""] * len(PEERS))]
        )
    total = ["all", len(results), f"{statistics.mean(scores):.2f}", _kept(results)]
    print_table(
        ["Family", "Tasks", "Score", "Limits kept", *PEERS], [*rows, total + [""] * len(PEERS)]
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--quick", action="store_true", help="a few tasks, with one seed")
    part.add_argument("--set-aside", action="store_true", help="only to report, never to decide")
    parser.add_argument("--families", nargs="+", choices=sorted({t.family for t in tasks(1)}))
    parser.add_argument("--tasks", nargs="+", metavar="NAME")
    parser.add_argument("--seeds", type=int, help="runs of each task (default: 3)")
    parser.add_argument("--plants", type=int, default=36, help="how many linear plants to generate")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    parser.add_argument("--checkout", type=Path, default=ROOT, help="the Covertune to score")
    parser.add_argument("--folder", type=Path, default=ROOT / "runs" / "suite")
    parser.add_argument("options", nargs="*", help="more options of `covertune train`, after --")
    arguments = parser.parse_args()
    chosen = [
        task
        for task in tasks(arguments.plants)
        if task.is_set_aside == arguments.set_aside
        and (not arguments.quick or (task.name, task.episodes) in QUICK)
        and (not arguments.families or task.family in arguments.families)
        and (not arguments.tasks or task.name in arguments.tasks)
    ]
    if not chosen or set(arguments.tasks or ()) - {task.name for task in chosen}:
        parser.error("a task is unknown, or in another part of the suite; see its tasks.py")
    runner = Runner(arguments.checkout, arguments.folder, arguments.options)
    seeds = range(arguments.seeds or (1 if arguments.quick else 3))

    def runs(task: Task) -> list[Run]:
        own = [runner.run(task, seed) for seed in seeds]
        print(f"{task.name} at {task.episodes}: {_score(own):.2f}", file=sys.stderr)
        return own

    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = dict(zip(chosen, pool.map(runs, chosen), strict=True))
    print_tasks(results)
    print_families(results)


if __name__ == "__main__":
    main()
