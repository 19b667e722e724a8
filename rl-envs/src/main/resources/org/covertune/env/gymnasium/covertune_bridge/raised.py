"""Carries the user's exception, with its frames and its causes, to the program that trains.

A class travels as its name, so that the exception arrives as that program's own class.
"""

from __future__ import annotations

import base64
import contextlib
import io
import pickle
import sys
import traceback
from collections.abc import Callable
from types import TracebackType
from typing import Any

MOST_BYTES = 1 << 20
MOST_CAUSES = 20

Finder = Callable[[str, str], type]
"""Returns the class of a module's name and a qualified name."""


class Pickler(pickle.Pickler):
    def persistent_id(self, obj: Any) -> tuple[str, str] | None:
        is_users = isinstance(obj, type) and obj.__module__ != "builtins"
        return (obj.__module__, obj.__qualname__) if is_users else None


def dumps(value: Any) -> bytes:
    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()


def portable(value: Any) -> bytes:
    """Pickles a value, or else its text, as for a lock or an open port."""
    with contextlib.suppress(Exception):
        if len(pickled := dumps(value)) <= MOST_BYTES:
            return pickled
    return dumps(object.__repr__(value))


def builtin_base(kind: type) -> Any:
    return next(base for base in kind.__mro__ if base.__module__ == "builtins")


def pack(error: BaseException, frames: TracebackType | None) -> str:
    links: list[tuple[Any, ...]] = []
    link: BaseException | None = error
    while link is not None and len(links) < MOST_CAUSES:
        places = traceback.walk_tb(frames if link is error else link.__traceback__)
        _, args, *state = builtin_base(type(link)).__reduce__(link)
        links.append(
            (
                type(link),
                [*map(portable, args)],
                {key: portable(value) for key, value in (state[0] if state else {}).items()},
                [(each.f_code.co_filename, line, each.f_code.co_name) for each, line in places],
                link.__suppress_context__,
            )
        )
        link = link.__cause__ if link.__suppress_context__ else link.__context__
    return base64.b64encode(dumps(links)).decode()


def unpack(text: str, find: Finder) -> BaseException:
    """It calls no constructor of the user's, whose parameters need not be the exception's args."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: Any) -> type:
            return find(*name)

    def loads(pickled: bytes) -> Any:
        return Unpickler(io.BytesIO(pickled)).load()

    error: Any = None
    for kind, args, state, places, has_cause in reversed(loads(base64.b64decode(text))):
        earlier, base, values = error, builtin_base(kind), [*map(loads, args)]
        error = base.__new__(kind, *values)
        base.__init__(error, *values)
        error.__setstate__({key: loads(value) for key, value in state.items()})
        error.__context__, error.__traceback__ = earlier, frames_at(places)
        if has_cause:
            error.__cause__ = earlier
    assert isinstance(error, BaseException)
    return error


def frames_at(places: list[tuple[str, int, str]]) -> TracebackType | None:
    """Makes frames with no variables, for which Python shows the lines of these files."""
    frames = None
    for file, line, function in reversed(places):
        code = compile("frame()", file, "eval").replace(co_name=function, co_firstlineno=line)
        frames = TracebackType(frames, eval(code, {"frame": sys._getframe}), -1, line)
    return frames
