"""Each method's policies for a task, scored on the same unseen starts."""

import hashlib
import itertools
import json
import subprocess
from functools import partial
from pathlib import Path
from typing import Any

from ..policies.cache import Cache
from ..policies.comparison import Cell, Score
from ..policies.plan import FIRST_TUNING_SEED
from ..policies.server import ROOT
from ..policies.trials import FIRST_TRAINING_SEED
from .remote import Remote
from .tasks import Task

STARTS = range(100)
SEEDS = range(3)
TUNING_STARTS = range(FIRST_TUNING_SEED, FIRST_TUNING_SEED + 30)


def covertune(task: Task, python: Path, cache: Cache) -> Cell:
    def train(seed: int) -> Score:
        command = [str(ROOT / "covertune"), "train", *task.words(), "--python", str(python)]
        printed = subprocess.run(
            [*command, "--seed", str(seed), "--json"], check=True, stdout=subprocess.PIPE, cwd=ROOT
        )
        validation = json.loads(printed.stdout)["validation"]
        means = [constraint["mean"] for constraint in validation["constraints"]]
        return [validation["meanReturn"], task.excess(sum(means))]

    # Results of an earlier version are never reused.
    sources = sorted((ROOT / "rl-envs/src/main").rglob("*.*"))
    version = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()
    return Cell([cache.get((task.words(), version, seed), partial(train, seed)) for seed in SEEDS])


def rule(task: Task, python: Path, cache: Cache) -> Cell:
    """The rule's settings are the best of its grid on other starts, at no cost in episodes."""
    with Remote(task, python) as env:

        def cell(settings: tuple[float, float], starts: range) -> Cell:
            score = partial(env.score, lambda seen: task.rule(seen, *settings), starts)
            key = (task.words(), "rule", settings, starts)
            return Cell([cache.get(key, score)], str(settings))

        grid = itertools.product(*task.grid)
        return cell(max(grid, key=lambda each: cell(each, TUNING_STARTS).merit), STARTS)


def sac(task: Task, python: Path, cache: Cache) -> Cell:
    """The penalty is the one that does best on the first seed, which flatters SAC a little."""

    def cell(penalty: float, seeds: range) -> Cell:
        runs = [
            cache.get(
                (task.words(), "sac", penalty, seed), partial(_sac, task, python, penalty, seed)
            )
            for seed in seeds
        ]
        return Cell(runs, f"{penalty:g}" if task.limit else "")

    return cell(max(task.penalties, key=lambda each: cell(each, SEEDS[:1]).merit), SEEDS)


def _sac(task: Task, python: Path, penalty: float, seed: int) -> Score:
    import torch
    from stable_baselines3 import SAC
    from stable_baselines3.common.callbacks import StopTrainingOnMaxEpisodes
    from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

    torch.set_num_threads(1)
    env = VecNormalize(DummyVecEnv([partial(Remote, task, python, penalty)]))
    learner = SAC("MlpPolicy", env, 1e-3, seed=FIRST_TRAINING_SEED + seed, device="cpu")
    learner.learn(10**9, callback=StopTrainingOnMaxEpisodes(task.episodes))
    env.close()

    def act(observation: Any) -> Any:
        return learner.predict(env.normalize_obs(observation), deterministic=True)[0]

    with Remote(task, python) as unseen:
        return unseen.score(act, STARTS)


METHODS = {"covertune": covertune, "rule": rule, "sac": sac}
