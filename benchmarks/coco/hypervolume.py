"""COCO's measure of a set of points on a problem of two objectives."""

import re

import cocoex
import numpy as np


def hypervolume(problem: cocoex.Problem, values: list[list[float]]) -> float:
    """The share of the box from the ideal point to the nadir point that the values dominate.

    If none lies in the box, it is minus the distance to the box.
    """
    parts = re.findall(r"bbob_f(\d+)_i(\d+)_d(\d+)", problem.name)
    ideal = np.array(
        [cocoex.BareProblem("bbob", int(f), int(d), int(i)).best_value() for f, i, d in parts]
    )
    scaled = (np.array(values) - ideal) / (problem.largest_fvalues_of_interest - ideal)
    volume, ceiling = 0.0, 1.0
    for first, second in sorted(scaled.tolist()):
        if first < 1 and second < ceiling:
            volume += (1 - first) * (ceiling - second)
            ceiling = second
    return volume or -float(np.linalg.norm(np.maximum(scaled - 1, 0), axis=1).min())
