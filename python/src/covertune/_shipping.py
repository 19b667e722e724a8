"""Writes a class or a factory that exists only in memory as a file that the command can name.

The file is a few lines of Python that load the pickle beside it.
"""

from __future__ import annotations

import contextlib
import copyreg
import io
import marshal
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle
from covertune_bridge.errors import InputError

from ._fingerprint import is_users

VERSION = 1

LOADER = '''"""Written by Covertune, for what a Python program held in memory."""

from covertune._shipping import unpack

FINGERPRINT = "{fingerprint}"
{name} = unpack(__file__, version={version})
'''

Classes = dict[tuple[str, str], type]

REGISTRY_LOCK = threading.Lock()


def itself(thing: Any, /, **args: Any) -> Any:
    if args:
        raise InputError(
            f"An environment that is already made takes no arguments, such as {min(args)!r}. "
            "Pass its class, or make it with them."
        )
    return thing


def set_fields(thing: Any, fields: dict[str, Any]) -> None:
    vars(thing).update(fields)


def load_code(python: tuple[int, int], marshalled: bytes) -> Any:
    if python != sys.version_info[:2]:
        raise InputError(
            f"The run holds code of Python {python[0]}.{python[1]}, which {sys.executable} cannot "
            "run. Choose that version with --python, or pass the environment again."
        )
    return marshal.loads(marshalled)


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, classes: Classes) -> None:
        super().__init__(file)
        self.classes = classes

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):
            # Cloudpickle would drop the file's name, which a traceback needs to show its lines.
            return load_code, (sys.version_info[:2], marshal.dumps(thing))
        if isinstance(thing, type):
            # A class that is sent by value forgets where it was nested.
            self.classes[thing.__module__, thing.__name__] = thing
        elif any(base.__name__ == "EzPickle" for base in type(thing).__mro__):
            # Its own pickle would call the constructor again, and lose every change made since.
            return vars(copyreg)["__newobj__"], (type(thing),), vars(thing), None, None, set_fields
        return super().reducer_override(thing)


@contextlib.contextmanager
def scripts_by_value() -> Iterator[None]:
    """The user's single-file modules go as they are in memory. Their files may differ by now."""
    with REGISTRY_LOCK, contextlib.ExitStack() as undo:
        registered = cloudpickle.list_registry_pickle_by_value()
        for name, module in [*sys.modules.items()]:
            fields = getattr(module, "__dict__", {})
            if (
                "." not in name
                and name not in registered
                and fields.get("__name__") == name
                and "__path__" not in fields
                and str(fields.get("__file__")).endswith(".py")
                and is_users(name)
            ):
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def pack(member: Callable[..., Any], classes: Classes) -> bytes:
    """Returns two pickles: the module path, and the member. Adds the classes that it meets."""
    file = io.BytesIO()
    pickle.dump([str(Path(entry).absolute()) for entry in sys.path], file)
    with scripts_by_value():
        Pickler(file, classes).dump(member)
    return file.getvalue()


def write(loader: Path, name: str, fingerprint: str, packed: bytes | None) -> None:
    loader.parent.mkdir(parents=True, exist_ok=True)
    text = LOADER.format(name=name, fingerprint=fingerprint, version=VERSION)
    loader.write_bytes(text.encode())
    if packed is not None:
        loader.with_suffix(".pickle").write_bytes(packed)


def unpack(loader: str, version: int) -> Any:
    packed = Path(loader).with_suffix(".pickle")
    if version > VERSION:
        raise InputError(
            f"{loader} has format version {version}, and this Covertune reads version {VERSION}. "
            "Upgrade Covertune."
        )
    if not packed.exists():
        raise InputError(
            "The run used an object that could not be pickled, so only its Python program had it. "
            "Pass it again, or name another environment with --env."
        )
    with packed.open("rb") as file:
        sys.path += [entry for entry in pickle.load(file) if entry not in sys.path]
        return pickle.load(file)
