"""Runs the command line's own commands, with keyword arguments as their options."""

from __future__ import annotations

import binascii
import contextlib
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._engine import Engine, show
from ._hosting import Host
from ._progress import Progress
from ._wire import Message

WRONG_INPUT = 2
ERROR = "error: "

REPEATED = {"constraints": "constraint", "env_args": "env_arg"}
"""The options that a shell repeats, where Python gives them all at once."""

IDLE: list[tuple[object, Engine]] = []
"""The engine of the last command, with the directory and the variables that it started with."""


def arguments(options: Mapping[str, Any]) -> Iterator[str]:
    for key, value in options.items():
        option = "--" + REPEATED.get(key, key).replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            yield from [option] if value else []
        elif isinstance(value, Mapping):
            yield from (f"{option}={name}={each}" for name, each in value.items())
        elif isinstance(value, (list, tuple, np.ndarray)):
            yield from (f"{option}={each}" for each in value)
        elif value is not None:
            yield f"{option}={value}"


@contextlib.contextmanager
def own_engine() -> Iterator[Engine]:
    """A command has a JVM to itself, which Ctrl-C can end. The next one finds it warmed up."""
    surroundings = os.getcwd(), dict(os.environ)
    try:
        started_in, engine = IDLE.pop()
    except IndexError:
        started_in, engine = surroundings, Engine()
    if started_in != surroundings or not engine.is_alive():
        engine.close()
        engine = Engine()
    try:
        yield engine
    finally:
        if IDLE or not engine.is_alive():
            engine.close()
        else:
            IDLE.append((surroundings, engine))


@dataclass
class Command:
    """One run of a command. It has the outcome once `run` returns."""

    progress: Progress = field(default_factory=lambda: Progress(False))
    host: Host | None = None
    """What answers for the environment, if that runs in this process."""
    classes: Mapping[tuple[str, str], type] = field(default_factory=dict)
    """Those that the workers got by value, and may raise."""
    is_quiet: bool = False
    status: int = 0
    output: str = ""
    complaint: list[str] = field(default_factory=list)
    parcels: list[Message] = field(default_factory=list)

    def run(self, name: str, operands: list[Any], options: Mapping[str, Any]) -> Command:
        """Raises for a failure, unless that is a verdict which the command has printed."""
        request = {
            "call": "command",
            "args": [name, *arguments(options), "--", *map(str, operands)],
            "hosting": self.host is not None,
        }
        with own_engine() as engine, contextlib.closing(self.progress):
            try:
                reply = engine.call(request, lambda event: self.listen(event, engine))
            except BaseException:
                self.progress.close()
                engine.interrupt(lambda event: self.listen(event, engine))
                raise
        self.status, self.output = reply["status"], reply["out"]
        if self.status and not self.output:
            raise self.failure()
        return self

    def listen(self, event: Message, engine: Engine) -> None:
        kind = event["event"]
        if kind == "progress":
            self.progress.update(event["task"], event["done"], event["total"], event["text"])
        elif kind == "parcel":
            self.parcels.append(event["parcel"])
        elif kind == "environment" and self.host:
            answers = self.host.answer(binascii.a2b_base64(event["data"]))
            engine.write(engine.wire.encode({}, answers))
        elif kind != "note":
            show(event)
        elif self.complaint or event["text"].startswith(ERROR):
            self.complaint.append(event["text"])
        elif not self.is_quiet:
            self.progress.note(event["text"])

    def message(self) -> str:
        return "\n".join(self.complaint).removeprefix(ERROR)

    def failure(self) -> BaseException:
        """The user's own exception, if that is what stopped the command."""
        if self.host and self.host.raised:
            return self.host.raised
        for parcel in self.parcels:
            if "raised" in parcel and parcel["message"] in self.message():
                from covertune_bridge.raised import unpack

                # The message has the traceback too, should this process lack the exception's class.
                with contextlib.suppress(Exception):
                    return unpack(parcel["raised"], self.find_class)
        return (ValueError if self.status == WRONG_INPUT else RuntimeError)(self.message())

    def find_class(self, module: str, name: str) -> type:
        if (module, name) in self.classes:
            return self.classes[module, name]
        __import__(module)
        found: Any = sys.modules[module]
        for part in name.split("."):
            found = getattr(found, part)
        assert isinstance(found, type)
        return found

    def spaces(self) -> str | None:
        """The layouts of a Python environment's spaces."""
        return next((parcel["spaces"] for parcel in self.parcels if "spaces" in parcel), None)
