import json
import math
import sys

for line in sys.stdin:
    trial = json.loads(line)
    x, y = trial["x"]
    wave = {"value": math.sin(x) + math.cos(y), "gradient": [math.cos(x), -math.sin(y)]}
    disk = {"value": x * x + y * y - 9, "gradient": [2 * x, 2 * y]}
    print(json.dumps({"trial": trial["trial"], "objective": wave, "constraints": [disk]}))
