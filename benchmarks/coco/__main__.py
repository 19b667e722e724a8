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
from .methods import METHODS, applies, sample

BUDGETS = [20, 100]
"""Evaluations a variable. Settings are chosen at the first."""

TIE = 1e-6
"""Scores that differ by less than this share of their size, or of 1, are equal."""

Scores = dict[str, float]


def run(method: str, setting: str, case: Case) -> dict[str, float]:
    """The seconds are of CPU time a trial."""
    function = Function(case)
    started = time.process_time()
    answer = METHODS[method][setting](function)
    seconds = function.seconds_elsewhere or time.process_time() - started
    return {"score": function.score(answer), "seconds": seconds / function.evaluations}


def cached(cache: Cache, method: str, setting: str, case: Case) -> dict[str, float]:
    done: dict[str, float] = cache.get((method, setting, case), partial(run, method, setting, case))
    return done


def rank(method: str, scores: Scores) -> float:
    """1 is the best. Equal scores share their ranks."""
    own = scores[method]
    ties = [math.isclose(own, other, rel_tol=TIE, abs_tol=TIE) for other in scores.values()]
    ahead = sum(other < own and not tie for other, tie in zip(scores.values(), ties, strict=True))
    return ahead + (1 + sum(ties)) / 2


def best_setting(cache: Cache, method: str, suite: str) -> str:
    """The one with the best mean rank among the method's own, on the tuning cases."""
    settings = list(METHODS[method])
    if len(settings) == 1:
        return settings[0]
    results = [
        {setting: cached(cache, method, setting, case)["score"] for setting in settings}
        for case in cases(suite, BUDGETS[0], tuning=True)
    ]
    return min(settings, key=lambda setting: mean(rank(setting, each) for each in results))


def mean_ranks(columns: list[str], methods: list[str], results: list[Scores]) -> list[str]:
    """The number of cases that all of the methods ran, and each one's mean rank on those."""
    shared = [{m: each[m] for m in methods} for each in results if each.keys() >= set(methods)]
    return [
        str(len(shared)),
        *(
            f"{mean(rank(method, each) for each in shared):.2f}"
            if shared and method in methods
            else ""
            for method in columns
        ),
    ]


def groups(suite: str, results: dict[Case, Scores]) -> dict[str, list[Scores]]:
    return {
        "all": list(results.values()),
        "held aside": [each for case, each in results.items() if case.is_held_aside],
        **{
            group: [each for case, each in results.items() if case.group == group]
            for group in GROUPS[suite].values()
        },
    }


def hypervolumes(peer: str, results: list[Scores]) -> list[str]:
    """The cases that a peer ran, those that Covertune won, and the mean of each of the two."""
    pairs = [(-each["covertune"], -each[peer]) for each in results if peer in each]
    means = (f"{mean(column):.3f}" for column in zip(*pairs, strict=True))
    return [str(len(pairs)), str(sum(own > other for own, other in pairs)), *means]


def milliseconds(method: str, seconds: list[Scores]) -> str:
    own = [each[method] for each in seconds if method in each]
    return f"{1e3 * median(own):.3g}" if own else ""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--suites", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--budgets", nargs="+", type=int, default=BUDGETS, help="a variable")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--most-trials", type=float, default=math.inf, help="skips longer cases")
    parser.add_argument("--tuning", action="store_true", help="the cases that choose defaults")
    parser.add_argument("--cache", type=Path, default=ROOT / "runs" / "coco")
    arguments = parser.parse_args()
    cache = Cache(arguments.cache, read_only=False)
    columns = arguments.methods
    ranks, times, chosen = [], [], []
    fronts: list[list[object]] = []
    for suite in arguments.suites:
        settings = {m: best_setting(cache, m, suite) for m in columns if applies(m, suite)}
        chosen.append([suite, *(settings.get(method, "") for method in columns)])
        for budget in arguments.budgets:
            every = cases(suite, budget, tuning=arguments.tuning)
            every = [case for case in every if case.budget <= arguments.most_trials]
            scores: dict[Case, Scores] = {case: {} for case in every}
            seconds: dict[Case, Scores] = {case: {} for case in every}
            for method, setting in settings.items():
                for case in sample(method, every):
                    done = cached(cache, method, setting, case)
                    scores[case][method], seconds[case][method] = done["score"], done["seconds"]
            ran = [m for m in settings if any(m in each for each in scores.values())]
            complete = [m for m in ran if all(m in each for each in scores.values())]
            for group, own in groups(suite, scores).items():
                ranks.append([suite, budget, group, *mean_ranks(columns, complete, own)])
            if ran != complete:
                shared = mean_ranks(columns, ran, list(scores.values()))
                ranks.append([suite, budget, "sample", *shared])
            if suite == "bbob-biobj" and "covertune" in ran:
                aside = groups(suite, scores)["all" if arguments.tuning else "held aside"]
                fronts += [[budget, m, *hypervolumes(m, aside)] for m in ran if m != "covertune"]
            timed = [each for each in seconds.values() if len(each) == len(ran)]
            times.append([suite, budget, len(timed), *(milliseconds(m, timed) for m in columns)])
    print_table(["Suite", "Evaluations a variable", "Group", "Cases", *columns], ranks)
    if fronts:
        print_table(["Hypervolume", "Peer", "Cases", "Won", "Covertune's", "The peer's"], fronts)
    print_table(["Setting", *columns], chosen)
    print_table(["CPU milliseconds a trial", "Evaluations a variable", "Cases", *columns], times)


if __name__ == "__main__":
    main()
