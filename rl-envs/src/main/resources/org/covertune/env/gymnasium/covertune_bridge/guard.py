"""Keeps the environment's processes from outliving Java. POSIX only."""

from __future__ import annotations

import atexit
import contextlib
import os
import select
import signal
import time

from .channel import Channel

POLL_SECONDS = 0.2


def survives(parent: int, seconds: float) -> bool:
    """Waits for this process's parent to end, at most so long."""
    deadline = time.monotonic() + seconds
    while os.getppid() == parent and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS / 4)
    return os.getppid() == parent


def start_guard(channel: Channel, longest_stop: float) -> None:
    """Forks a process that interrupts ours once Java has hung up or died.

    It kills ours, and all that ours started, when that has ended or has had so many seconds to.
    A thread could not do this while C code hangs and holds the interpreter's lock.
    """
    with contextlib.suppress(PermissionError):
        os.setsid()
    bridge = os.getpid()
    guard = os.fork()
    if guard == 0:
        try:
            for descriptor in (1, 2, channel.writer.fileno()):
                os.close(descriptor)
            hang_up = select.poll()
            hang_up.register(channel.reader, select.POLLHUP)
            while os.getppid() == bridge and not hang_up.poll(1000 * POLL_SECONDS):
                pass
            if survives(bridge, POLL_SECONDS):
                os.kill(bridge, signal.SIGINT)
                survives(bridge, longest_stop)
        finally:
            os.killpg(bridge, signal.SIGKILL)

    def stop_group() -> None:
        if os.getpid() == bridge:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.killpg(bridge, signal.SIGTERM)
            os.waitpid(guard, 0)

    atexit.register(stop_group)
