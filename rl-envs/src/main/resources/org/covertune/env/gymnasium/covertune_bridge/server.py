"""Answers requests until Java hangs up or a signal comes, and then closes the environment."""

from __future__ import annotations

import contextlib
import faulthandler
import sys
from typing import Any

from .channel import Channel
from .closing import close, stop_on_signals
from .errors import describe
from .guard import start_guard


def serve(longest_stop: float) -> None:
    channel = Channel()
    if sys.platform != "win32":
        start_guard(channel, longest_stop)
    faulthandler.enable(all_threads=False)
    made: list[Any] = []
    try:
        with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
            try:
                stop_on_signals(channel)
                channel.greet()
                answer_all(channel, made)
            finally:
                channel.is_stopping = True
    finally:
        close(made[0] if made else None, channel)


def answer_all(channel: Channel, made: list[Any]) -> None:
    """Appends the environment as soon as it exists, as even one that is refused must be closed."""
    adapter = None
    while True:
        group = [channel.receive()]
        while group[-1][0].get("more"):
            group.append(channel.receive())
        try:
            if adapter is None:
                # These load NumPy, so they wait until a failure can be reported and prints are
                # harmless.
                from .adapter import Adapter
                from .answers import answer
                from .making import make

                adapter = Adapter(*make(group[0][0], made.append))
                channel.send(adapter.spaces, adapter.bounds)
            else:
                for request, numbers in group:
                    answer(adapter, request, numbers, channel)
        except BaseException as error:  # Even sys.exit() in the user's code gets its traceback.
            channel.send(describe(error))
