"""Tells whether an environment in memory is the one that a stored run was trained in.

A pickle cannot: its bytes differ between processes, and after every step. The fingerprint covers
the user's code and the settings, and leaves out what that code assigns as it runs.
"""

from __future__ import annotations

import dis
import functools
import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from enum import Enum
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

PLAIN = (type(None), bool, int, float, complex, str, bytes, np.generic, Enum, PurePath)
CONTAINERS = (list, dict, set, np.ndarray)


@functools.cache
def installations() -> tuple[str, ...]:
    return (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())


def is_users(module_name: str | None) -> bool:
    """False for Python's own modules and for installed packages."""
    file = getattr(sys.modules.get(module_name or ""), "__file__", None)
    if isinstance(file, str):
        return not file.startswith(installations())
    return module_name not in sys.builtin_module_names


def names_in(code: CodeType, operations: tuple[str, ...]) -> Iterator[str]:
    yield from (each.argval for each in dis.get_instructions(code) if each.opname in operations)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant, operations)


def functions_in(member: Any) -> list[FunctionType]:
    inner = [getattr(member, "__func__", member)]
    if isinstance(member, property):
        inner = [member.fget, member.fset]
    return [each for each in inner if isinstance(each, FunctionType)]


class Fingerprint:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self.seen: dict[int, Any] = {}
        self.state: set[str] = set()
        """The names of the attributes and variables that change during an episode."""

    def note(self, fact: object) -> None:
        self.digest.update(ascii(fact).encode() + b"\0")

    def add(self, thing: Any) -> None:
        left = [thing]
        while left:
            value = left.pop()
            if isinstance(value, PLAIN):
                self.note(value)
            elif isinstance(value, (tuple, list)) and all(isinstance(v, PLAIN) for v in value):
                self.note([*value])
            elif id(value) not in self.seen:
                self.seen[id(value)] = value
                left += reversed(self.parts(value))

    def parts(self, value: Any) -> list[Any]:
        if isinstance(value, np.ndarray):
            return value.ravel().tolist() if value.dtype.hasobject else [value.tobytes()]
        if isinstance(value, (list, tuple)):
            return [*value]
        if isinstance(value, Mapping):
            return [*value.items()]
        if isinstance(value, (set, frozenset)):
            return sorted(ascii(each) for each in value if isinstance(each, PLAIN))
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, MethodType):
            return [value.__self__, value.__func__]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, ModuleType):
            return [value.__name__]
        if isinstance(value, FunctionType):
            return [
                value.__name__,
                *(self.of_function(value) if is_users(value.__module__) else []),
            ]
        if isinstance(value, type):
            return self.of_class(value)
        if hasattr(type(value), "to_numpy"):
            return [value.to_numpy()]
        return self.of_object(value)

    def of_function(self, function: FunctionType) -> list[Any]:
        """A list outside the function is taken for a log, and left out."""
        code = function.__code__
        self.state.update(names_in(code, ("STORE_GLOBAL", "STORE_DEREF")))
        outside = {
            name: function.__globals__.get(name)
            for name in names_in(code, ("LOAD_GLOBAL", "LOAD_NAME"))
        }
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                outside[name] = cell.cell_contents
            except ValueError:
                continue  # It is assigned later.
        settings = [
            value
            for name, value in outside.items()
            if name not in self.state and not isinstance(value, list)
        ]
        return [code, function.__defaults__, function.__kwdefaults__, *settings]

    def learn_state(self, kind: type) -> None:
        for base in kind.__mro__:
            for name, member in vars(base).items():
                stores = ("STORE_GLOBAL", "STORE_DEREF")
                is_setup = name in ("__init__", "__post_init__", "__setstate__")
                for function in functions_in(member):
                    operations = stores if is_setup else (*stores, "STORE_ATTR")
                    self.state.update(names_in(function.__code__, operations))

    def of_class(self, kind: type) -> list[Any]:
        self.learn_state(kind)
        return [kind.__name__] + [
            (name, functions_in(member) or member)
            for base in kind.__mro__
            if is_users(base.__module__)
            for name, member in vars(base).items()
            if functions_in(member) or not (name.startswith("_") or name in self.state)
        ]

    def of_object(self, thing: Any) -> list[Any]:
        """An array or a list may change in place, so it counts only if the constructor names it."""
        self.add(type(thing))
        parameters = {
            name
            for base in type(thing).__mro__
            for function in functions_in(vars(base).get("__init__"))
            for name in inspect.signature(function).parameters
        }
        return [
            (name, value)
            for name, value in sorted(getattr(thing, "__dict__", {}).items())
            if name not in self.state
            and (
                name.lstrip("_") in parameters
                or isinstance(value, (*PLAIN, tuple))
                or (not isinstance(value, CONTAINERS) and is_users(type(value).__module__))
            )
        ]


def fingerprint(thing: Any) -> str:
    found = Fingerprint()
    found.add(thing)
    return found.digest.hexdigest()
