"""Times whole covering runs against SCIP solving a sample of the same runs' subproblems."""

import argparse
from statistics import mean

from pipe_optimizer import PipeOptimizer
from scip_subproblem import solve

TIME_LIMIT = 60


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10, help="evenly spaced steps of each run")
    samples = parser.parse_args().samples
    covertune = PipeOptimizer()
    for name, paper in (("P1", "P1"), ("Rosenbrock, 5 variables", 5)):
        run = covertune.request({"paper": paper})
        count = len(run["evaluations"])
        steps = [round((i + 0.5) * count / samples) for i in range(samples)]
        print(f"{name}: Covertune takes {run['seconds']:.4f} s for all {count} steps", flush=True)
        for form, lifted in (("as the paper states it", False), ("with our lifting", True)):
            solutions = [
                solve(
                    run["problem"],
                    run["evaluations"][:step],
                    lifted=lifted,
                    tolerance=1e-6,
                    time_limit=TIME_LIMIT,
                )
                for step in steps
            ]
            difference = max(
                abs(solution.upper - run["bounds"][step - 1]) / max(1, abs(solution.upper))
                for step, solution in zip(steps, solutions, strict=True)
            )
            seconds = mean(solution.seconds for solution in solutions)
            print(
                f"  SCIP {form}: {seconds:.3f} s a step over {samples} sampled steps"
                f" ({sum(not s.finished for s in solutions)} stopped at {TIME_LIMIT} s),"
                f" {seconds * count / run['seconds']:,.0f} times; values within {difference:.0e}",
                flush=True,
            )


if __name__ == "__main__":
    main()
