"""The Java child process: starts it, calls it, and ends it with Python."""

from __future__ import annotations

import atexit
import contextlib
import io
import itertools
import os
import subprocess
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any

from ._java import HOW_TO_GET_JAVA, launcher
from ._wire import Message, Wire

LAST_WORDS_SECONDS = 1
"""How long Java gets to end in good order. A run loses nothing if it is killed."""

PIPE_BYTES = 1 << 19
"""An episode that fits in the pipe is written without waiting for Java."""

ERRORS: dict[str, type[Exception]] = {"input": ValueError, "file": OSError, "other": RuntimeError}

Listener = Callable[[Message], None]


def show(event: Message) -> None:
    if event["event"] == "print":
        sys.stderr.write(event["text"])


class Engine:
    """One JVM, which answers one call at a time. Thread-safe, and safe under Ctrl-C."""

    def __init__(self) -> None:
        command, variables = launcher()
        self.process = subprocess.Popen(
            [*command, str(os.getpid())],
            bufsize=0,
            pipesize=PIPE_BYTES,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**variables, "COVERTUNE_MAIN": "org.covertune.python.Engine"},
            # Ctrl-C must reach Python alone.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        pipes: Any = self.process
        self.writer, self.reader = pipes.stdin, io.BufferedReader(pipes.stdout, 1 << 16)
        self.wire = Wire()
        self.lock = threading.Lock()
        self.numbers = itertools.count()
        self.released: deque[int] = deque()
        """The handles to close at the next call, as a finalizer must not make one itself."""
        self.stray_output: deque[bytes] = deque(maxlen=20)
        self.has_answered = False
        self.unanswered = 0
        """The size of the longest request that Ctrl-C may have cut short or left unread."""
        self.death: str | None = None
        RUNNING.add(self)

    def call(self, request: Message, listen: Listener = show) -> Any:
        if self.death:
            raise RuntimeError(self.death)
        with self.lock:
            if self.unanswered:
                self.write(bytes(self.unanswered))
                self.exchange({"call": "nothing"}, show)
            if self.released:
                request["release"] = [self.released.pop() for _ in range(len(self.released))]
            reply = self.exchange(request, listen)
        if "error" in reply:
            # A problem or a task is one line of JSON that the user never saw.
            message = reply["error"].replace("problem, line 1", "problem", 1)
            raise ERRORS[reply["kind"]](message.replace("task, line 1", "task", 1))
        return reply["result"]

    def exchange(self, request: Message, listen: Listener) -> Message:
        number = request["id"] = next(self.numbers)
        encoded = self.wire.encode(request)
        self.unanswered = max(self.unanswered, len(encoded))
        self.write(encoded)
        while (message := self.read()) is not None:
            if message.get("id") == number:
                self.unanswered = 0
                return message
            if "event" in message:
                listen(message)
        self.close()
        output = b"".join(self.stray_output).decode(errors="replace").strip()
        self.death = (
            f"Covertune's Java process ended with exit status {self.process.returncode}. What was "
            "stored in a run's directory or a study's file is kept, and the same call resumes it."
            if self.has_answered
            else f"Java did not start. {HOW_TO_GET_JAVA}"
        ) + (f"\nIts last output was:\n{output}" if output else "")
        raise RuntimeError(self.death)

    def write(self, line: bytes) -> None:
        try:
            written = self.writer.write(line)
            while written < len(line):
                written += self.writer.write(memoryview(line)[written:])
        except BrokenPipeError:
            pass  # The next read finds the end, and says why.

    def read(self) -> Message | None:
        while line := self.reader.readline():
            if (message := self.wire.decode(line)) is not None:
                self.has_answered = True
                return message
            self.stray_output.append(line[:500])
        return None

    def is_alive(self) -> bool:
        return self.death is None and self.process.poll() is None

    def interrupt(self, listen: Listener) -> None:
        """Ends a command as Ctrl-C would in a shell, and passes on its last words."""
        deadline = threading.Timer(LAST_WORDS_SECONDS, self.process.kill)
        deadline.start()
        try:
            self.process.terminate()
            self.writer.close()
            while not self.reader.closed and (message := self.read()) is not None:
                if message.get("event") in ("note", "print"):
                    listen(message)
        finally:
            deadline.cancel()
            self.process.kill()
            self.close()

    def close(self) -> None:
        """Java closes its studies and sessions when it finds the end of its input."""
        self.forget("Covertune's Java process has been closed.")
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(LAST_WORDS_SECONDS)
        self.process.kill()
        self.process.wait()

    def forget(self, reason: str) -> None:
        self.death = self.death or reason
        self.writer.close()
        self.reader.raw.close()  # The reader's own lock may belong to another thread.
        RUNNING.discard(self)


RUNNING: set[Engine] = set()


class Shared:
    """The engine of all optimizers and sessions."""

    lock = threading.Lock()
    engine: Engine | None = None

    @classmethod
    def get(cls) -> Engine:
        with cls.lock:
            if cls.engine is None or not cls.engine.is_alive():
                cls.engine = Engine()
            return cls.engine


class Remote:
    """An object in the shared engine, which lives as long as this one."""

    def __init__(self, request: Message) -> None:
        self.engine = Shared.get()
        self.handle = next(self.engine.numbers)
        self.release = weakref.finalize(self, self.engine.released.append, self.handle)
        self.is_open = True
        self.asking = threading.Lock()
        self.serial = 0
        self.done: bool | None = None
        """What the latest reply said, if it did."""
        self.description = self.call(request)

    def call(self, request: Message) -> Message:
        if not self.is_open:
            raise ValueError("It has been closed.")
        request["handle"], self.done = self.handle, None
        reply: Message = self.engine.call(request)
        self.done = reply.get("done")
        return reply

    def ask(self, count: int | None) -> Message:
        """After Ctrl-C, the next ask gets what this one would have. See Handout.java."""
        with self.asking:
            reply = self.call({"call": "ask", "count": count, "serial": self.serial})
            self.serial += 1
        return reply

    def close(self) -> None:
        self.is_open = False
        self.release()
        if self.engine.is_alive():
            self.engine.call({"call": "nothing"})

    def __reduce__(self) -> Any:
        raise TypeError(
            "An optimizer or a session cannot be pickled. Store it with study= or out=, and open "
            "that in the other process."
        )


@atexit.register
def close_all() -> None:
    for engine in [*RUNNING]:
        engine.close()


def disown_all() -> None:
    """A forked process must neither talk to its parent's engines nor keep their pipes open."""
    Shared.lock = threading.Lock()
    for engine in [*RUNNING]:
        engine.process.returncode = 0
        engine.forget(
            "This object belongs to the process that made it, and this one was forked. Make "
            "another here, or share one through study= or out=."
        )


if sys.platform != "win32":
    os.register_at_fork(after_in_child=disown_all)
