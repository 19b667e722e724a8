"""Checks Covertune's bound against SCIP's on random subproblems. Exits with 1 if they disagree."""

import argparse
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from pipe_optimizer import Json, PipeOptimizer
from scip_subproblem import solve

Vector = NDArray[np.float64]
Function = tuple[Json, Callable[[Vector], Json]]
LAYOUTS = ("scattered", "lattice", "flat lattice", "repeated", "clustered")
AGREEMENT = 1e-5


def smooth(rng: np.random.Generator, dimension: int, convex: bool) -> Function:
    """Three waves on a bowl, with true curvature constants."""
    frequencies = rng.uniform(-1.2, 1.2, (3, dimension))
    phases = rng.uniform(0, 2 * np.pi, 3)
    heights = rng.uniform(0, 0.1 / dimension if convex else 1, 3)
    center = rng.uniform(-2, 2, dimension)
    bowl = 1.0 if convex else 0.0
    offset = rng.uniform(-4, -0.5) if convex else rng.uniform(-0.5, 1.5)
    ripple = float(heights @ (frequencies**2).sum(axis=1))

    def sample(x: Vector) -> Json:
        angles = frequencies @ x + phases
        value = offset + heights @ np.sin(angles) + bowl * ((x - center) ** 2).sum() / 2
        gradient = (heights * np.cos(angles)) @ frequencies + bowl * (x - center)
        return {"value": float(value), "gradient": gradient.tolist()}

    return {"minCurvature": bowl - ripple, "maxCurvature": bowl + ripple}, sample


def flat(dimension: int, value: float) -> Function:
    return {"lipschitz": 1}, lambda _: {"value": value, "gradient": [0.0] * dimension}


def points(rng: np.random.Generator, layout: str, dimension: int) -> Vector:
    shape = (int(rng.integers(3, 60)), dimension)
    if "lattice" in layout:
        return np.asarray(1.5 * rng.integers(-2, 3, shape), np.float64)
    scattered = rng.uniform(-3, 3, shape)
    if layout == "scattered":
        return scattered
    repeated = scattered[rng.integers(0, 1 + shape[0] // 3, shape[0])]
    blur = 10 ** rng.uniform(-12, -2, (shape[0], 1)) if layout == "clustered" else 0
    return np.asarray(np.clip(repeated + blur * rng.normal(size=shape), -3, 3))


def subproblem(seed: int) -> tuple[str, Json, list[Json]]:
    rng = np.random.default_rng(seed)
    layout = LAYOUTS[seed % len(LAYOUTS)]
    dimension = int(rng.integers(1, 6))
    count = int(rng.integers(0, 4))
    if layout == "flat lattice":
        # Each evaluation rules out a ball. At these values neighbouring balls just touch.
        functions = [flat(dimension, 0)]
        functions += [flat(dimension, rng.choice([0.28125, 1.125]))] * min(count, 1)
    else:
        functions = [smooth(rng, dimension, rng.random() < 0.2) for _ in range(count + 1)]
    xs = points(rng, layout, dimension)
    problem: Json = {
        "variables": [{"name": f"x{i}", "lower": -3, "upper": 3} for i in range(dimension)],
        "objective": functions[0][0],
        "constraints": [{"name": f"h{k}", **f[0]} for k, f in enumerate(functions[1:])],
        "constraintTolerance": 0,
    }
    if rng.random() < 0.2:
        normal = rng.normal(size=dimension)
        limit = float(np.quantile(xs @ normal, 0.7)) + 0.1
        problem["linear"] = [{"coefficients": normal.tolist(), "upper": limit}]
        xs = xs[xs @ normal <= limit]
    if rng.random() < 0.2:
        problem["balls"] = [{"center": xs[0].tolist(), "radius": 3}]
        xs = xs[np.linalg.norm(xs - xs[0], axis=1) <= 3]
    evaluations = []
    for x in xs:
        objective, *constraints = (sample(x) for _, sample in functions)
        evaluations.append({"x": x.tolist(), "objective": objective, "constraints": constraints})
    return layout, problem, evaluations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    covertune = PipeOptimizer()
    tally: Counter[str] = Counter()
    worst = 0.0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.cases):
        layout, problem, evaluations = subproblem(seed)
        result = covertune.request({"problem": problem, "evaluations": evaluations})
        ours = float("inf") if result["status"] == "infeasible" else result["lowerBound"]
        scip = solve(problem, evaluations, lifted=False, tolerance=1e-7, time_limit=10)
        if not scip.finished:
            scip = solve(problem, evaluations, lifted=True, tolerance=1e-7, time_limit=30)
        if ours == float("inf") or scip.lower == float("inf"):
            error = 0.0 if ours == scip.lower else float("inf")
        else:
            error = max(0, scip.lower - ours, ours - scip.upper) / max(1, abs(ours))
        worst = max(worst, error)
        if error > AGREEMENT or result["certificate"] != "proven":
            tally["disagree"] += 1
            print(f"seed {seed} ({layout}): {ours} ({result['certificate']}) against {scip}")
        elif not scip.finished:
            tally["within SCIP's interval at its time limit"] += 1
        else:
            tally["agree, infeasible" if ours == float("inf") else "agree"] += 1
    print(dict(tally), f"largest relative difference {worst:.1e}")
    raise SystemExit(1 if tally["disagree"] else 0)


if __name__ == "__main__":
    main()
