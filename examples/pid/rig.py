"""Stands in for a rig.

python3 rig.py log    prints a logger's CSV of 20 episodes under today's gains
python3 rig.py        runs the asked episodes on standard input, and prints what happened
"""

import csv
import json
import sys
from typing import Any

from servo import MOST_VOLTS, STEPS, Pid, Servo

Json = dict[str, Any]


def run(gains: Json, seed: int) -> Json:
    """Runs one episode. For a real rig, this is the function to replace."""
    servo, pid = Servo(seed), Pid(**gains)
    observations, actions, rewards, joules = [servo.observe()], [], [], []
    for _ in range(STEPS):
        volts = max(-MOST_VOLTS, min(MOST_VOLTS, pid(observations[-1])))
        reward, drawn = servo.step(volts)
        observations.append(servo.observe())
        actions.append(volts)
        rewards.append(reward)
        joules.append(drawn)
    return {
        "observations": observations,
        "actions": actions,
        "rewards": rewards,
        "signals": {"joules": joules},
    }


def log() -> None:
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["episode", "error", "rate", "volts", "reward", "joules"])
    for episode in range(20):
        told = run({each["name"]: each["start"] for each in Pid.parameters}, 1000 + episode)
        steps = zip(told["actions"], told["rewards"], told["signals"]["joules"], strict=True)
        rows.writerows([episode, *told["observations"][t], *step] for t, step in enumerate(steps))


if __name__ == "__main__":
    if sys.argv[1:] == ["log"]:
        log()
    else:
        for asked in map(json.loads, sys.stdin):
            print(json.dumps({"episode": asked["episode"], **run(asked["params"], asked["seed"])}))
