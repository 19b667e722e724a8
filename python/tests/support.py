"""What several test files share."""

import importlib
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = Path(__file__).with_name("fixtures")
QUICK = {"policy": "linear", "strategy": "evolution", "episodes": 16, "validation_episodes": 10}


def need(module):
    """Skips without the package, except in CI, where that fails."""
    if os.environ.get("COVERTUNE_REQUIRE_TOOLS"):
        return importlib.import_module(module)
    return pytest.importorskip(module)


def command(*words, check=True, **how):
    """Runs the `covertune` that came with the package."""
    program = Path(sys.executable).with_name("covertune")
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, **how)
    assert done.returncode == 0 or not check, done.stderr
    return done


def start(code, *words, **how):
    """Starts a Python program of its own."""
    return subprocess.Popen(
        [sys.executable, "-u", "-c", textwrap.dedent(code), *map(str, words)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **how},
    )


def output_of(code, *words, **how):
    program = start(code, *words, **how)
    out, err = program.communicate(timeout=120)
    assert program.returncode == 0, err
    return out


def descendants(pid):
    tasks = Path(f"/proc/{pid}/task")
    children = [int(each) for file in tasks.glob("*/children") for each in file.read_text().split()]
    return children + [each for child in children for each in descendants(child)]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "It never happened"
        time.sleep(0.05)


def episode_return(env, policy, seed):
    observation, info = env.reset(seed=seed)
    total, state, spent, over = 0.0, None, 0.0, False
    while not over:
        action, state = policy.predict(
            observation, state, action_masks=info.get("action_mask"), spent={"kwh": spent}
        )
        assert action in env.action_space
        observation, reward, terminated, truncated, info = env.step(action)
        total, spent, over = total + reward, spent + info.get("kwh", 0), terminated or truncated
    return total
