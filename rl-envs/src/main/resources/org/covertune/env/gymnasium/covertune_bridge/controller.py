"""Loads the user's own controller, and tells its faults from those of the environment."""

from __future__ import annotations

import json
from array import array
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .channel import Header
from .errors import ControllerError, InputError
from .making import load_member

Law = Callable[[Any], Any]
EXAMPLE = 'parameters = [{"name": "kp", "lower": 0, "upper": 15, "start": 4}]'


class Controller:
    """A class, or a function that returns a function, with a list `parameters`."""

    def __init__(self, file: str, name: str) -> None:
        self.name = name
        self.factory: Any = guarded(lambda: load_member(file, name))

    @cached_property
    def declared(self) -> str:
        """Its parameters as JSON, for Java to check."""
        parameters = getattr(self.factory, "parameters", None)
        if not isinstance(parameters, (list, tuple)):
            raise InputError(f"{self.name} has no list 'parameters'. Give it one: {EXAMPLE}")
        try:
            return json.dumps(parameters, default=lambda value: value.tolist())
        except AttributeError as error:
            raise InputError(
                f"{self.name}.parameters holds {error.obj!r:.200}. Use numbers and text: {EXAMPLE}"
            ) from None

    def make(self, params: Header) -> Law:
        law = guarded(lambda: self.factory(**params))
        if not callable(law):
            raise InputError(
                f"{self.name} cannot be called with an observation. Give it a method "
                "__call__(self, observation) that returns the action."
            )
        return lambda observation: guarded(law, observation)


def flat_action(law: Law, observation: array[float]) -> array[float]:
    """For an environment that lives in Java, which checks the action's size."""
    value = law(np.array(observation))
    numbers = np.ravel(value)
    if numbers.dtype.kind not in "biuf":
        raise InputError(f"The controller returned {value!r:.200}. Return the action's numbers.")
    return array("d", numbers.tolist())


def guarded(call: Callable[..., Any], *args: Any) -> Any:
    try:
        return call(*args)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise ControllerError from error
