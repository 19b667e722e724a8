"""Ranks the methods on each suite and budget. From the root:

python -m benchmarks.coco
python -m benchmarks.coco --suites bbob-noisy --budgets 20 --methods covertune cma --tuning
"""

import argparse
import math
import time
from functools import partial
from pathlib import Path
from statistics import mean, median

from ..policies.cache import Cache
from ..policies.server import ROOT
from ..policies.tables import print_table
from .cases import GROUPS, Case, Function, cases
from .methods import METHODS, applies

TIE = 1e-6
"""Scores that differ by less than this share of their size, or of 1, are equal."""

Scores = dict[str, float]


def run(method: str, case: Case) -> dict[str, float]:
    function = Function(case)
    started = time.perf_counter()
    answer = METHODS[method](function)
    seconds = (time.perf_counter() - started) / function.evaluations
    return {"score": function.score(answer), "seconds": seconds}


def rank(method: str, scores: Scores) -> float:
    """1 is the best. Equal scores share their ranks."""
    own = scores[method]
    ties = [math.isclose(own, other, rel_tol=TIE, abs_tol=TIE) for other in scores.values()]
    ahead = sum(other < own and not tie for other, tie in zip(scores.values(), ties, strict=True))
    return ahead + (1 + sum(ties)) / 2


def mean_ranks(methods: list[str], results: list[Scores]) -> list[str]:
    """Only the cases that all of these methods ran count, and only the methods that ran some."""
    present = [method for method in methods if any(method in each for each in results)]
    shared = [
        {method: each[method] for method in present}
        for each in results
        if all(method in each for method in present)
    ]
    return [
        str(len(shared)),
        *(
            f"{mean(rank(method, each) for each in shared):.2f}" if method in present else ""
            for method in methods
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--suites", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--budgets", nargs="+", type=int, default=[20, 100], help="a variable")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--tuning", action="store_true", help="the cases that choose defaults")
    parser.add_argument("--cache", type=Path, default=ROOT / "runs" / "coco")
    arguments = parser.parse_args()
    cache = Cache(arguments.cache, read_only=False)
    methods = arguments.methods
    seconds: dict[str, list[float]] = {method: [] for method in methods}
    rows = []
    for suite in arguments.suites:
        for budget in arguments.budgets:
            results: dict[Case, Scores] = {}
            for case in cases(suite, budget, tuning=arguments.tuning):
                for method in (each for each in methods if applies(each, case)):
                    done = cache.get((method, case), partial(run, method, case))
                    results.setdefault(case, {})[method] = done["score"]
                    seconds[method].append(done["seconds"])
            for group in ("all", *GROUPS[suite].values()):
                own = [each for case, each in results.items() if group in ("all", case.group)]
                rows.append([suite, budget, group, *mean_ranks(methods, own)])
    print_table(["Suite", "Evaluations a variable", "Group", "Cases", *methods], rows)
    print_table(
        ["Method", "Milliseconds a trial"],
        ([method, f"{1e3 * median(times):.2g}"] for method, times in seconds.items() if times),
    )


if __name__ == "__main__":
    main()
