"""Gives the command a name for whatever Python has as an environment or a controller."""

from __future__ import annotations

import functools
import inspect
import json
import keyword
import re
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._fingerprint import fingerprint

FOLDER = "python"
"""Where a run keeps what was in memory."""


class Names:
    """The environment and the controller of one command."""

    def __init__(self, directory: Path) -> None:
        self.folder = directory / FOLDER
        self.members: dict[tuple[str, str], Callable[..., Any]] = {}
        """What each file and name stand for."""
        self.classes: dict[tuple[str, str], type] = {}
        self.obstacle: Exception | None = None
        """Why the workers cannot have copies."""
        self.new_folders: list[Path] = []

    def of_environment(self, env: Any) -> str:
        from ._shipping import itself

        if isinstance(env, str):
            return self.of_id(env)
        if not isinstance(env, type) and hasattr(env, "step"):
            if hasattr(type(env), "step_wait") or hasattr(env, "single_action_space"):
                raise ValueError(
                    f"{type(env).__name__} is a vector of environments. Pass one environment or "
                    "its factory, and Covertune runs copies of it on its workers."
                )
            name = type(getattr(env, "unwrapped", env)).__name__
            return self.of_member(functools.partial(itself, env), name)
        if not callable(env):
            raise ValueError(
                f"{env!r:.200} is not an environment. Pass one with reset and step, a class or a "
                "function that makes one, or an id such as 'Pendulum-v1'."
            )
        return self.of_member(env, getattr(env, "__name__", ""))

    def of_id(self, name: str) -> str:
        """A worker does not know the ids that this process has registered with Gymnasium."""
        env_id = name.removeprefix("gym:")
        gymnasium = sys.modules.get("gymnasium")
        spec = gymnasium.registry.get(env_id) if gymnasium else None
        if gymnasium and spec and not is_gymnasiums_own(spec, gymnasium):
            maker = functools.partial(gymnasium.make, spec, disable_env_checker=True)
            return self.of_member(maker, env_id)
        is_bare_id = re.search(r"-v\d+$", name) and not name.startswith(("gym:", "py:", "java:"))
        return f"gym:{name}" if is_bare_id else name

    def of_controller(self, controller: Any) -> str:
        if isinstance(controller, str):
            return controller
        if not (isinstance(controller, type) or inspect.isfunction(controller)):
            raise ValueError(
                f"The controller is {controller!r:.200}. Pass its class, which is made anew for "
                "each episode and lists its variables as 'parameters'."
            )
        return self.of_member(controller, controller.__name__)

    def of_member(self, member: Callable[..., Any], name: str) -> str:
        from ._shipping import pack, write

        name = re.sub(r"\W", "_", name.replace("<lambda>", ""), flags=re.ASCII)
        if not name.isidentifier() or keyword.iskeyword(name):
            name = "environment"
        digest = fingerprint(member)
        loader = self.folder / f"{name}-{digest[:12]}" / "in_memory.py"
        packed = None
        try:
            packed = pack(member, self.classes)
        except Exception as error:  # Any object may refuse, in a way of its own.
            self.obstacle = error
        if not loader.parent.exists():
            self.new_folders.append(loader.parent)
        try:
            write(loader, name, digest, packed)
        except (FileExistsError, NotADirectoryError) as error:
            raise ValueError(
                f"Cannot make the directory {self.folder}: a file is in the way"
            ) from error
        self.members[str(loader), name] = member
        return f"py:{loader}:{name}"

    def discard(self) -> None:
        """For a command that failed. No result names these files, and a repeat has them."""
        for folder in self.new_folders:
            shutil.rmtree(folder)
        if self.new_folders and not any(self.folder.iterdir()):
            self.folder.rmdir()


def is_gymnasiums_own(spec: Any, gymnasium: Any) -> bool:
    is_built_in = str(spec.entry_point).startswith("gymnasium.")
    return is_built_in and f'"{spec.id}"' in inspect.getsource(gymnasium.envs)


def as_argument(key: str, value: Any) -> str:
    """Returns the text that --env-arg reads as this value."""
    from covertune_bridge.values import parse_argument

    value = value.item() if getattr(value, "shape", None) == () else value
    spellings: list[Callable[[Any], str]] = [json.dumps, repr]
    for spell in [str, *spellings] if isinstance(value, str) else spellings:
        try:
            text = spell(value)
        except TypeError:
            continue
        if repr(parse_argument(text)) == repr(value):
            return text
    raise ValueError(
        f"env_args[{key!r}] is {value!r:.200}, which is no number, text or list. Pass a factory "
        f"that has it, such as lambda: MyEnv({key}=...)."
    )
