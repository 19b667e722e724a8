"""Makes the user's environment, from a Gymnasium id or from a file."""

from __future__ import annotations

import contextlib
import importlib.util
import inspect
import os
import re
import sys
import types
from collections.abc import Callable
from typing import Any

from .channel import Header
from .dialects import OLD_API_MEND, as_five_values, takes_seed
from .errors import InputError
from .seeding import seed_globals
from .values import parse_argument
from .wrappers import layers_of, time_limits

LEAST_GYMNASIUM = (0, 26)

Keep = Callable[[Any], None]

IN_MEMORY: dict[tuple[str, str], Callable[..., Any]] = {}
"""What a file and a name stand for, in a program that runs its environment itself."""


def make(request: Header, keep: Keep) -> tuple[Any, int | None]:
    """Returns the environment, and any time limit that the caller must keep for it.

    `keep` gets the environment before anything can refuse it.
    """
    args = {key: parse_argument(text) for key, text in request["args"].items()}
    limit = request["limit"] or None
    # Each worker must get the same environment, whatever its import and its constructor draw.
    seed_globals(0)
    if "file" in request:
        return make_from_file(request["file"], request["name"], args, limit, keep)
    # Gymnasium imports the module of an id like "module:Name-v0", which may lie right here.
    sys.path.append(os.getcwd())
    return make_registered(request["name"], args, limit, keep), None


def import_gymnasium() -> Any:
    try:
        import gymnasium
    except ModuleNotFoundError as error:
        if error.name != "gymnasium" or not importlib.util.find_spec("gym"):
            raise
        raise InputError(
            f"{sys.executable} has only the old package gym, and gym:ID needs Gymnasium. Run "
            f"'pip install gymnasium', and register the environment there. {OLD_API_MEND}"
        ) from None
    if tuple(map(int, re.findall(r"\d+", gymnasium.__version__)[:2])) < LEAST_GYMNASIUM:
        raise InputError(
            f"{sys.executable} has Gymnasium {gymnasium.__version__}, and 0.26 or later is needed. "
            "Run 'pip install --upgrade gymnasium'."
        )
    return gymnasium


def make_registered(env_id: str, args: dict[str, Any], limit: int | None, keep: Keep) -> Any:
    """Gymnasium builds it with all its wrappers but the checker, which only looks and warns."""
    gymnasium = import_gymnasium()
    try:
        env = gymnasium.make(
            env_id, max_episode_steps=limit, **{"disable_env_checker": True, **args}
        )
    except gymnasium.error.Error as error:
        old = " Environments of the old package gym must move to Gymnasium: " + OLD_API_MEND
        raise InputError(
            f"Gymnasium cannot make '{env_id}': {error}{old if 'gym' in sys.modules else ''}"
        ) from None
    except TypeError as error:
        if "gymnasium.Env" in str(error):
            raise old_api(env_id, "does not inherit from gymnasium.Env") from None
        if "unexpected keyword argument" not in str(error):
            raise
        raise InputError(f"'{env_id}' does not take these arguments: {error}") from None
    keep(env)
    if not takes_seed(layers_of(env)[-1]):
        raise old_api(env_id, "has a reset without a seed")
    inspect_first_step(env_id, next((layer.env for layer in time_limits(env)), env))
    return env


def inspect_first_step(env_id: str, env: Any) -> None:
    """Looks at what Gymnasium's time limit will get, as that takes only five values."""
    step = env.step

    def inspected(action: Any) -> Any:
        result = step(action)
        size = len(result) if isinstance(result, (tuple, list)) else 0
        if size == 4:
            raise old_api(env_id, "returns four values from step")
        if size == 5:
            env.step = step
        return as_five_values(result)

    env.step = inspected


def old_api(env_id: str, symptom: str) -> InputError:
    return InputError(
        f"'{env_id}' {symptom}, as in the old gym API, which Gymnasium does not run. {OLD_API_MEND}"
    )


def load_member(path: str, name: str) -> Callable[..., Any]:
    """Returns the class or function of a name like py:FILE.py:NAME."""
    if (path, name) in IN_MEMORY:
        return IN_MEMORY[path, name]
    directory, file_name = os.path.split(path)
    sys.path.insert(0, directory)
    module = types.ModuleType(file_name.removesuffix(".py"))
    module.__file__ = path
    sys.modules.setdefault(module.__name__, module)
    with open(path, "rb") as source:
        exec(compile(source.read(), path, "exec", dont_inherit=True), vars(module))
    factory: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(factory):
        defined = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise InputError(
            f"{file_name} has no class or function '{name}'. "
            f"It defines: {', '.join(defined) or 'none'}"
        )
    return factory


def make_from_file(
    path: str, name: str, args: dict[str, Any], limit: int | None, keep: Keep
) -> tuple[Any, int | None]:
    factory = load_member(path, name)
    with contextlib.suppress(ValueError):  # Compiled classes may have no signature.
        signature = inspect.signature(factory)
        if limit and "max_episode_steps" in signature.parameters:
            args = {**args, "max_episode_steps": limit}
        try:
            signature.bind(**args)
        except TypeError as error:
            raise InputError(f"{name}{signature}: {error}. Check --env-arg.") from None
    env = factory(**args)
    keep(env)
    if limit is None or "max_episode_steps" in args or not time_limits(env):
        return env, limit
    for wrapper in time_limits(env):
        wrapper._max_episode_steps = limit
    return env, None
