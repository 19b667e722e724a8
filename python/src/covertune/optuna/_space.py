"""Reads a problem's variables from Optuna's trials, which reveal them only as they run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial, TrialState

SETTLED = 3
"""A range that so many trials in a row have had replaces the earlier ones."""

MOST_LEVELS = 12
"""An integer with more values, unlike a number of layers, is not taken to decide what applies."""

Condition = dict[str, list[float]]
"""For each deciding parameter, the values under which another applies."""


def distributions_of(trials: Sequence[FrozenTrial]) -> dict[str, BaseDistribution]:
    """Returns every parameter that has more than one value, in the order of first appearance."""
    seen: dict[str, list[Any]] = {}
    for trial in trials:
        for name, distribution in trial.distributions.items():
            seen.setdefault(name, []).append(distribution)
    found = {name: spanning(each) for name, each in seen.items()}
    return {name: each for name, each in found.items() if not each.single()}


def spanning(seen: list[Any]) -> BaseDistribution:
    """A range that changes from trial to trial is searched over all that it has covered."""
    latest: BaseDistribution = seen[-1]
    if all(each == latest for each in seen[-SETTLED:]):
        return latest
    if not isinstance(latest, (FloatDistribution, IntDistribution)):
        return latest
    low, high = min(each.low for each in seen), max(each.high for each in seen)
    return type(latest)(low, high, log=latest.log)


def nearest(value: float, distribution: Any) -> Any:
    """Returns the parameter for a number of a point, which may be of a wider range."""
    if not isinstance(distribution, CategoricalDistribution):
        if step := distribution.step:
            value = distribution.low + step * round((value - distribution.low) / step)
        value = min(max(value, distribution.low), distribution.high)
    return distribution.to_external_repr(value)


def levels_of(distribution: BaseDistribution) -> Sequence[int]:
    """Returns the numbers that a parameter can have, if it can decide which others apply."""
    if isinstance(distribution, CategoricalDistribution):
        return range(len(distribution.choices))
    if isinstance(distribution, IntDistribution):
        levels = range(distribution.low, distribution.high + 1, distribution.step)
        return () if levels[MOST_LEVELS:] else levels
    return ()


def numbers_of(trial: FrozenTrial) -> dict[str, float]:
    """Returns its parameters, with a choice as its index."""
    return {
        key: each.to_internal_repr(trial.params[key]) for key, each in trial.distributions.items()
    }


def is_within(row: dict[str, float], levels: Mapping[str, Sequence[int]]) -> bool:
    return all(row[name] in levels[name] for name in row.keys() & levels.keys())


def condition_of(
    deciders: Mapping[str, Sequence[int]],
    having: list[dict[str, float]],
    lacking: list[dict[str, float]],
) -> Condition:
    """Tells the trials that have a parameter from those that lack it. Empty if nothing does."""
    used = {
        name: {row[name] for row in having}
        for name in deciders
        if all(name in row for row in having)
    }
    condition: Condition = {}
    while lacking:
        left = {name: [row for row in lacking if row.get(name) in used[name]] for name in used}
        best = min(left, key=lambda name: len(left[name]), default=None)
        if best is None or len(left[best]) == len(lacking):
            return {}
        barred = {row.get(best) for row in lacking} - used[best]
        condition[best] = [level for level in deciders[best] if level not in barred]
        lacking = left[best]
    return condition


class Space:
    """Converts between Optuna's parameters and a problem's points."""

    def __init__(
        self, distributions: Mapping[str, BaseDistribution], trials: Sequence[FrozenTrial]
    ) -> None:
        self.distributions: dict[str, Any] = {}
        self.conditions: dict[str, Condition] = {}
        # A trial that stopped early may not have come to a parameter.
        rows = [(numbers_of(trial), trial.state == TrialState.COMPLETE) for trial in trials]
        earlier: dict[str, Sequence[int]] = {}
        for name, distribution in distributions.items():
            ever = [row for row, _ in rows if name in row]
            having = [row for row in ever if is_within(row, earlier)]
            if ever and not having:
                continue  # It belongs to a choice that is gone.
            self.distributions[name] = distribution
            lacking = [row for row, is_whole in rows if is_whole and name not in row]
            self.conditions[name] = condition_of(earlier, having, lacking)
            if levels := levels_of(distribution):
                earlier[name] = levels
        deciding = {name for condition in self.conditions.values() for name in condition}
        self.choices = {
            name: levels
            for name, levels in earlier.items()
            if name in deciding or isinstance(distributions[name], CategoricalDistribution)
        }

    def variables(self) -> list[dict[str, Any]]:
        """Returns them as a problem file has them."""
        return [self.variable(name, each) for name, each in self.distributions.items()]

    def variable(self, name: str, distribution: Any) -> dict[str, Any]:
        when = {other: [*map(str, levels)] for other, levels in self.conditions[name].items()}
        variable = {"name": name, "when": when or None}
        if name in self.choices:
            return {**variable, "choices": [*map(str, self.choices[name])]}
        is_integer = isinstance(distribution, IntDistribution)
        return {
            **variable,
            "lower": distribution.low,
            "upper": distribution.high,
            "type": "integer" if is_integer else None,
            "scale": "log" if distribution.log else None,
            "step": None if is_integer and distribution.step == 1 else distribution.step,
        }

    def point(self, trial: FrozenTrial) -> list[float]:
        """Raises ValueError for a level that is gone. What the trial lacks is at its least."""
        numbers, point = numbers_of(trial), []
        for name, distribution in self.distributions.items():
            if levels := self.choices.get(name):
                point.append(float(levels.index(numbers.get(name, levels[0]))))
            else:
                point.append(numbers.get(name, distribution.low))
        return point

    def numbers(self, point: Sequence[float], applying: Mapping[str, Any]) -> dict[str, float]:
        return {
            name: self.choices[name][int(x)] if name in self.choices else x
            for name, x in zip(self.distributions, point, strict=True)
            if name in applying
        }
