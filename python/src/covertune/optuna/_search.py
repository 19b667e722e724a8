"""Keeps an `Optimizer` in step with a study.

The optimizer is a cache. Each asked trial stores a note: its point, the trial that was asked before
it, and the events since then. Another process repeats those events, and so has the same optimizer.
"""

from __future__ import annotations

import contextlib
import hashlib
from typing import Any

from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from .._optimizer import Optimizer, Trial
from .._spaces import require_version
from .._wire import document
from ._space import Space

NOTE = "covertune"
VERSION = 1
NO_BUDGET = 2**31 - 1

PATIENCE = 3
"""Another process's trial is taken for dead once each running one could have finished so often."""

Trials = dict[int, FrozenTrial]
Event = dict[str, int]
"""{"tell": n}, {"ask": n}, or {"ask": n, "from": m} if trial n took over the point of trial m."""


def trials_of(study: Study) -> Trials:
    """A study that Hyperband has filtered would show only one bracket's."""
    return {each.number: each for each in study._storage.get_all_trials(study._study_id, False)}


def note_of(trial: FrozenTrial) -> dict[str, Any]:
    """Empty unless the trial was asked for. One that retries another has a copy of its note."""
    note: dict[str, Any] = trial.system_attrs.get(NOTE, {})
    require_version(f"Trial {trial.number}", note.get("version", VERSION), VERSION)
    return note if note.get("trial") == trial.number else {}


def digest_of(problem: dict[str, Any]) -> str:
    return hashlib.sha256(document(problem).encode()).hexdigest()[:16]


class Search:
    """The optimizer of one problem. It is of no further use after an exception."""

    def __init__(self, problem: dict[str, Any], space: Space, trials: Trials) -> None:
        self.digest, self.space = digest_of(problem), space
        self.constraints = [each["name"] for each in problem["constraints"]]
        self.optimizer = Optimizer(problem)
        # The first budget says whether a space is small enough to be evaluated in full.
        self.optimizer.set_budget(NO_BUDGET)
        self.pending: dict[int, Trial] = {}
        self.told: set[int] = set()
        self.own: set[int] = set()
        self.latest: FrozenTrial | None = None
        self.events: list[Event] = []
        """Those since the latest note."""
        for trial in self.chain(trials):
            for event in note_of(trial)["events"]:
                self.repeat(event, trials)
            self.latest = trial
        self.events.clear()

    def chain(self, trials: Trials) -> list[FrozenTrial]:
        """Returns the latest trial of this problem and those that led to it, if all are there."""
        notes = {n: note_of(trial) for n, trial in trials.items()}
        asked = {n for n, note in notes.items() if note.get("problem") == self.digest}
        known = {"ask": asked, "tell": {n for n in trials if trials[n].state.is_finished()}}
        chain, number = [], max(asked, default=None)
        while number in asked:
            events = notes[number]["events"]
            if any(
                each[kind] not in known[kind] for each in events for kind in known & each.keys()
            ):
                return []
            chain.append(trials[number])
            number = notes[number]["previous"]
        return chain[::-1] if number is None else []

    def repeat(self, event: Event, trials: Trials) -> None:
        if "tell" in event:
            self.tell(trials[event["tell"]])
        elif "from" in event:
            self.pending[event["ask"]] = self.pending.pop(event["from"])
        else:
            self.pending[event["ask"]] = self.optimizer._replay(note_of(trials[event["ask"]])["x"])

    def fits(self, problem: dict[str, Any], trials: Trials) -> bool:
        """False also for another study, and after a fork or a crash of Java."""
        same = self.latest and trials.get(self.latest.number)
        return (
            self.latest is not None
            and same is not None
            and same.datetime_start == self.latest.datetime_start
            and self.digest == digest_of(problem)
            and self.optimizer._remote.engine.is_alive()
        )

    def tell(self, trial: FrozenTrial) -> None:
        self.told.add(trial.number)
        self.events.append({"tell": trial.number})
        result: dict[str, Any] = {"failed": trial.state.name}
        if trial.state == TrialState.COMPLETE:
            # Optuna counts a constraint that a trial has not set as kept.
            limits = {repr(name): value for name, value in trial.constraints.items()}
            values = [limits.get(name, 0) for name in self.constraints]
            result = {"value": trial.values, "constraints": values}
        if trial.number in self.pending:
            self.optimizer.tell(self.pending.pop(trial.number), **result)
        elif trial.params:
            with contextlib.suppress(ValueError):  # It is outside the present ranges.
                self.optimizer.tell(self.space.point(trial), **result)

    def ask(self, study: Study, number: int, trials: Trials) -> dict[str, float]:
        """Returns the parameters that apply, as numbers, or none if every point is taken."""
        for trial in trials.values():
            if trial.state.is_finished() and trial.number not in self.told:
                self.tell(trial)
        if (dead := self.abandoned(trials)) is not None:
            asked, event = self.pending.pop(dead), {"ask": number, "from": dead}
        elif fresh := self.fresh(study):
            asked, event = fresh, {"ask": number}
        else:
            return {}
        numbers = self.space.numbers(asked.x.tolist(), asked.params)
        note = {
            "version": VERSION,
            "trial": number,
            "problem": self.digest,
            "x": asked.x.tolist(),
            "numbers": numbers,
            "previous": self.latest.number if self.latest else None,
            "events": [*self.events, event],
        }
        study._storage.set_trial_system_attr(trials[number]._trial_id, NOTE, note)
        self.pending[number], self.latest, self.events = asked, trials[number], []
        self.own.add(number)
        return numbers

    def abandoned(self, trials: Trials) -> int | None:
        """A killed process leaves its trial running, and a local search would wait for ever."""
        others = sorted(self.pending.keys() - self.own)
        running = sum(trial.state == TrialState.RUNNING for trial in trials.values())
        is_overtaken = others and sum(n > others[0] for n in self.told) >= PATIENCE * running
        return others[0] if is_overtaken else None

    def fresh(self, study: Study) -> Trial | None:
        """If another process has just asked for the same point, its trial answers for both."""
        for asked in self.optimizer:
            twins = (
                number
                for number, trial in trials_of(study).items()
                if number not in self.told
                and number not in self.pending
                and note_of(trial).get("problem") == self.digest
                and note_of(trial)["x"] == asked.x.tolist()
            )
            if (twin := next(twins, None)) is None:
                return asked
            self.pending[twin] = asked
            self.events.append({"ask": twin})
        return None
