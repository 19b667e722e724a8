"""`CovertuneSampler`."""

from __future__ import annotations

import operator
import secrets
import threading
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.samplers._base import _process_constraints_after_trial
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from ._search import Search, Trials, note_of, trials_of
from ._space import Space, distributions_of, nearest


class CovertuneSampler(BaseSampler):
    """Chooses Optuna's trials with the search of `covertune.Optimizer`.

        study = optuna.create_study(sampler=CovertuneSampler(seed=0))

    Choose it for an expensive objective with up to about 20 parameters. It takes constraints,
    conditional parameters, steps and up to four objectives, and it avoids the regions where trials
    fail or are pruned. Its state is stored in the study, so a resumed study goes on as if it had
    never stopped.

    Args:
        seed: The source of every random choice. None draws one.
        noisy: Says that the same parameters can give different values, which saves the trials that
            would notice it.
        constraints_func: Returns a finished trial's constraints, which must be at most 0. Those of
            `trial.set_constraint` count without it.
    """

    def __init__(
        self,
        *,
        seed: int | None = 0,
        noisy: bool = False,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
    ) -> None:
        self._seed = secrets.randbits(31) if seed is None else operator.index(seed)
        self._noisy, self._constraints_func = noisy, constraints_func
        self._lock = threading.Lock()
        self._search: Search | None = None

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        # The search cannot choose a point of which some parameters are given.
        is_enqueued = trial.system_attrs.get("fixed_params")
        return {} if is_enqueued else distributions_of(finished(trials_of(study)))

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            trials = trials_of(study)
            space = Space(search_space, finished(trials))
            problem = self._problem(study, space, trials)
            search, self._search = self._search, None
            if search is None or not search.fits(problem, trials):
                search = Search(problem, space, trials)
            numbers = search.ask(study, trial.number, trials)
            self._search = search
        if not numbers:
            return {key: self._draw(study, trial, key, each) for key, each in search_space.items()}
        return {key: nearest(number, search_space[key]) for key, number in numbers.items()}

    def _problem(self, study: Study, space: Space, trials: Trials) -> dict[str, Any]:
        directions = [each.name.lower() for each in study.directions]
        limits = {name for trial in finished(trials) for name in trial.constraints}
        problem = {
            "variables": space.variables(),
            "constraints": [{"name": repr(name)} for name in sorted(limits)],
            "constraint_tolerance": 0,
            "gradients": "finite-difference",
            "seed": self._seed,
        }
        goals = [{"direction": each, "noisy": self._noisy} for each in directions]
        if len(goals) == 1:
            return {**problem, "objective": goals[0]}
        return {**problem, "objectives": [{"name": f"value {i}", **g} for i, g in enumerate(goals)]}

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """Is called for a parameter that is new, or whose range has changed."""
        asked = note_of(study._storage.get_trial(trial._trial_id)).get("numbers", {})
        if param_name in asked:
            return nearest(asked[param_name], param_distribution)
        return self._draw(study, trial, param_name, param_distribution)

    def _draw(self, study: Study, trial: FrozenTrial, name: str, among: BaseDistribution) -> Any:
        """Keeps no state, so that neither threads nor a restart change what a trial gets."""
        entropy = [self._seed % 2**64, trial.number, zlib.crc32(ascii(name).encode())]
        seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
        return RandomSampler(seed).sample_independent(study, trial, name, among)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is not None and state == TrialState.COMPLETE:
            _process_constraints_after_trial(self._constraints_func, study, trial, state)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "seed": self._seed,
            "noisy": self._noisy,
            "constraints_func": self._constraints_func,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        CovertuneSampler.__init__(self, **state)


def finished(trials: Trials) -> list[FrozenTrial]:
    return [trial for trial in trials.values() if trial.state.is_finished()]
