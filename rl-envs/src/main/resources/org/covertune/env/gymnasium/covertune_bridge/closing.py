"""Ends the environment's work and calls its close(), for whatever reason the bridge stops."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import signal
import sys
from typing import Any

from .channel import Channel
from .errors import users_trace


def stop_on_signals(channel: Channel) -> None:
    """Makes the first signal raise KeyboardInterrupt in the environment. Later ones do nothing."""

    def stop(*_: object) -> None:
        was_stopping, channel.is_stopping = channel.is_stopping, True
        if not was_stopping and not channel.is_sending:
            raise KeyboardInterrupt

    def restore() -> None:
        """A process that the environment forks must end when it is told to."""
        for number, handler in usual.items():
            if signal.getsignal(number) is stop:
                signal.signal(number, handler)

    usual = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    if sys.platform != "win32":
        # Java sends SIGTERM to an environment that hangs, and shows the user where it was.
        faulthandler.register(signal.SIGTERM, all_threads=False, chain=True)
        os.register_at_fork(after_in_child=restore)


class LossyStream:
    """Drops what nobody reads any more, so that a print cannot cut close() short."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        with contextlib.suppress(OSError):
            self.stream.write(text)
        return len(text)

    def flush(self) -> None:
        with contextlib.suppress(OSError):
            self.stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


def close(env: Any, channel: Channel) -> None:
    """Tells Java, if that still lives, when close() begins and how it ends."""
    sys.stdout, sys.stderr = LossyStream(sys.stdout), LossyStream(sys.stderr)
    with contextlib.suppress(OSError):
        channel.write({"type": "closing"})
    trace = None
    try:
        if hasattr(env, "close"):
            env.close()
    except BaseException as error:
        trace = users_trace(error)
    with contextlib.suppress(OSError):
        channel.write({"type": "closed", "raised": trace})
