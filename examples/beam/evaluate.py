"""A steel cantilever of 1 m: its mass in kg, and its stiffness in N/mm."""

import json
import math
import sys

for line in sys.stdin:
    trial = json.loads(line)
    outer = trial["params"]["diameter"]
    wall = trial["params"].get("wall", outer / 2)  # A bar has no wall.
    inner = outer - 2 * wall
    mass = 7.85e-3 * math.pi / 4 * (outer**2 - inner**2)
    stiffness = 6.3e-4 * math.pi / 64 * (outer**4 - inner**4)
    answer = {"objective": [mass, stiffness], "constraints": [outer / wall - 25]}
    print(json.dumps({"trial": trial["trial"], **answer}))
