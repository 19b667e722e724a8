"""Tabulates and plots the lines that org.covertune.benchmark.ProofBenchmark prints."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

Json = dict[str, Any]

BOUNDS = {"paper": ("The paper's bound", "#d55e00", "s"), "tight": ("everywhere", "#0072b2", "o")}


def is_finished(case: Json, bound: str) -> bool:
    return bool(case[bound]["verdicts"] == case["runs"])


def row(case: Json) -> str:
    paper, tight = case["paper"], case["tight"]
    over = "" if is_finished(case, "paper") else "over "
    under = "" if is_finished(case, "paper") else "under "
    cells = [
        case["name"],
        str(case["variables"]),
        f"{over}{paper['evaluations']:,.0f}",
        f"{'' if is_finished(case, 'tight') else 'over '}{tight['evaluations']:,.0f}",
        f"{under}{tight['evaluations'] / paper['evaluations']:.0%}",
        f"{1000 * tight['secondsAStep']:.2g}",
        f"{tight['secondsAStep'] / paper['secondsAStep']:.0f}",
    ]
    return "| " + " | ".join(cells) + " |"


def draw(cases: list[Json], file: Path) -> None:
    figure = Figure(figsize=(7.5, 0.2 * len(cases) + 1), layout="constrained")
    axes = figure.add_subplot()
    for place, case in enumerate(cases):
        counts = [case[bound]["evaluations"] for bound in BOUNDS]
        axes.plot(counts, [place, place], color="#bbbbbb", zorder=1)
    for bound, (label, color, marker) in BOUNDS.items():
        axes.scatter(
            [case[bound]["evaluations"] for case in cases],
            range(len(cases)),
            facecolors=[color if is_finished(case, bound) else "white" for case in cases],
            edgecolors=color,
            marker=marker,
            label=label,
        )
    axes.set_yticks(range(len(cases)), [f"{c['name']} ({c['variables']})" for c in cases])
    axes.set_ylim(len(cases) - 0.5, -0.5)
    axes.set_ylabel("Function (variables)")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set_xlabel("Evaluations to a verdict; a hollow mark ran out of budget")
    axes.grid(axis="x", color="#eeeeee")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(BOUNDS), frameon=False)
    # The same figures then give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(file, metadata={"Date": None} if file.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="the file to draw in")
    plot = parser.parse_args().plot
    cases = sorted((json.loads(line) for line in sys.stdin), key=lambda case: case["variables"])
    print("| Function | Variables | The paper's bound | `everywhere` | Share | ms a step | Ratio |")
    print("|---" * 7 + "|")
    for case in cases:
        print(row(case))
    print(f"\nLargest live heap: {max(case['tight']['liveMegabytes'] for case in cases)} MB")
    if plot:
        draw(cases, plot)


if __name__ == "__main__":
    main()
