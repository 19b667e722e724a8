"""Trains on published environments, each in a virtual environment of its own. From the root:

python -m benchmarks.published
python -m benchmarks.published --tasks motor --methods covertune rule
"""

import argparse
from pathlib import Path

from ..policies.cache import Cache
from ..policies.comparison import Cell
from ..policies.server import ROOT
from ..policies.tables import print_table
from .install import install
from .methods import METHODS
from .tasks import TASKS


def summary(cell: Cell) -> str:
    """The median, the range, the runs that kept the limit, and the setting that was chosen."""
    parts = [f"{cell.shown:.4g}"]
    if len(cell.scores) > 1:
        parts.append(f"({min(cell.returns):.4g} to {max(cell.returns):.4g})")
    if cell.met < len(cell.scores):
        parts.append(f"limit kept in {cell.met} of {len(cell.scores)}")
    return " ".join(parts) + (f"; {cell.setting}" if cell.setting else "")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--folder", type=Path, default=ROOT / "runs" / "published")
    arguments = parser.parse_args()
    cache = Cache(arguments.folder / "cache", read_only=False)
    rows = []
    for task in (TASKS[name] for name in arguments.tasks):
        python = install(arguments.folder / task.name, task.packages)
        cells = (METHODS[method](task, python, cache) for method in arguments.methods)
        rows.append([task.name, task.episodes, *map(summary, cells)])
    print_table(["Task", "Episodes", *arguments.methods], rows)


if __name__ == "__main__":
    main()
