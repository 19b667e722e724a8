"""Answers requests until Java hangs up or a signal comes, and then closes the environment."""

from __future__ import annotations

import contextlib
import faulthandler
import sys
from typing import Any

from .channel import Channel, Group
from .closing import close, stop_on_signals
from .errors import describe
from .guard import start_guard


def serve(longest_stop: float) -> None:
    channel = Channel.on_standard_pipes()
    if sys.platform != "win32":
        start_guard(channel, longest_stop)
    faulthandler.enable(all_threads=False)
    responder = Responder()
    try:
        with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
            try:
                stop_on_signals(channel)
                channel.greet()
                answer_all(channel, responder)
            finally:
                channel.is_stopping = True
    finally:
        close(responder.made[0] if responder.made else None, channel)


class Responder:
    """Holds an environment, the user's controller or both, and has them answer requests."""

    def __init__(self) -> None:
        self.made: list[Any] = []
        """Has the environment as soon as it exists, as even one that is refused must be closed."""
        self.adapter: Any = None
        self.controller: Any = None
        self.law: Any = None

    def respond(self, group: Group, channel: Channel) -> None:
        # These load NumPy, so they wait until a failure can be reported and prints are harmless.
        from .adapter import Adapter
        from .answers import answer
        from .controller import Controller, flat_action
        from .making import make

        for request, numbers in group:
            if "params" in request:
                self.law = self.controller.make(request["params"])
            if request["type"] == "open":
                self.adapter = Adapter(*make(request, self.made.append))
                channel.send(self.adapter.spaces, self.adapter.bounds)
            elif request["type"] == "controller":
                self.controller = Controller(request["file"], request["name"])
                channel.send({"type": "done", "parameters": self.controller.declared})
            elif request["type"] == "act":
                channel.send({"type": "done"}, flat_action(self.law, numbers))
            else:
                law = self.law if "params" in request else None
                answer(self.adapter, request, numbers, law, channel)


def answer_all(channel: Channel, responder: Responder) -> None:
    while True:
        group = channel.receive_group()
        try:
            responder.respond(group, channel)
        except BaseException as error:  # Even sys.exit() in the user's code gets its traceback.
            channel.send(describe(error))
