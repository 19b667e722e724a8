import os

import pytest
from support import need, output_of

need("covertune")
need("gymnasium")

NOTEBOOK = """
import gymnasium as gym, numpy as np
GRAVITY = 9.81
log = []
class Motor:
    def __init__(self, gain): self.gain = gain
class Cart(gym.Env):
    friction = 0.1
    def __init__(self, mass, limits):
        self.weight, self.limits, self.motor = 2 * mass, limits, Motor(3)
        self.observation_space = self.action_space = gym.spaces.Box(-1, 1, (1,))
        self.position, self.trace = 0.0, np.zeros(1)
    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        return np.zeros(1, np.float32), {}
    def step(self, action):
        self.position += GRAVITY if "up" in {"up", "down"} else 0
        self.trace[0] += 1
        log.append(action)
        return action, 0.0, False, False, {}
env = gym.wrappers.TimeLimit(Cart(1, np.array([4, 5])), 50)
"""


def fingerprint_of(source):
    from covertune._fingerprint import fingerprint

    names = {"__name__": "notebook"}
    exec(source, names)
    return fingerprint(names["env"])


def test_is_the_same_in_another_process_and_after_steps():
    code = NOTEBOOK + "from covertune._fingerprint import fingerprint; print(fingerprint(env))"
    elsewhere = output_of(code, env={**os.environ, "PYTHONHASHSEED": "5"}).strip()
    stepped = "\n\n" + NOTEBOOK + "env.reset(seed=1); env.step(env.action_space.sample())"
    assert fingerprint_of(stepped) == fingerprint_of(NOTEBOOK) == elsewhere


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("9.81", "1.62"),
        ("friction = 0.1", "friction = 0.2"),
        ("Cart(1,", "Cart(2,"),
        ("[4, 5]", "[4, 6]"),
        (", 50)", ", 60)"),
        (", 50)", ", 50); env.unwrapped.motor.gain = 4"),
        ("position +=", "position -="),
    ],
)
def test_changes_with_the_code_and_the_settings(old, new):
    assert old in NOTEBOOK
    assert fingerprint_of(NOTEBOOK.replace(old, new)) != fingerprint_of(NOTEBOOK)


def test_covers_a_table_and_a_long_chain():
    need("pandas")
    table = NOTEBOOK.replace("np.array([4, 5])", "__import__('pandas').DataFrame([4, 5])")
    assert fingerprint_of(table) != fingerprint_of(table.replace("[4, 5]", "[4, 6]"))
    chain = NOTEBOOK + "for _ in range(5000): env.unwrapped.motor = Motor(env.unwrapped.motor)"
    assert fingerprint_of(chain) != fingerprint_of(chain.replace("Motor(3)", "Motor(4)"))
