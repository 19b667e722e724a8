"""Runs an environment in this process, for one that has no copies."""

from __future__ import annotations

import contextlib
import io
import random
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from covertune_bridge.channel import Channel
from covertune_bridge.errors import ContractError, ControllerError, InputError, describe
from covertune_bridge.server import Responder


class Host:
    """Answers what Java would ask of a worker."""

    def __init__(self) -> None:
        self.responder = Responder()
        self.raised: BaseException | None = None

    def answer(self, requests: bytes) -> bytes:
        answers = io.BytesIO()
        channel = Channel(io.BytesIO(requests), answers)
        try:
            self.responder.respond(channel.receive_group(), channel)
        except Exception as error:
            if isinstance(error, ControllerError):
                self.raised = error.__cause__
            elif not isinstance(error, (InputError, ContractError)):
                self.raised = error
            channel.send(describe(error))
        return answers.getvalue()


@contextlib.contextmanager
def hosting(members: Mapping[tuple[str, str], Callable[..., Any]], given: Any) -> Iterator[Host]:
    """Closes what it makes, but not the `given` object, and leaves this process as it found it.

    The members are what each file and name of a py: environment or controller stand for.
    """
    with contextlib.ExitStack() as undo:
        undo.callback(setattr, sys, "path", sys.path)
        undo.callback(setattr, sys, "meta_path", sys.meta_path)
        sys.path, sys.meta_path = [*sys.path], [*sys.meta_path]
        # The first import installs a finder, so it comes after the copy.
        from covertune_bridge.making import IN_MEMORY
        from covertune_bridge.seeding import TORCH

        if TORCH not in sys.meta_path:
            sys.meta_path.insert(0, TORCH)
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state())
        if torch := sys.modules.get("torch"):
            undo.callback(torch.set_rng_state, torch.get_rng_state())
        for place, member in members.items():
            IN_MEMORY[place] = member
            undo.callback(IN_MEMORY.pop, place)
        host = Host()
        try:
            yield host
        finally:
            for env in host.responder.made:
                if env is not given and hasattr(env, "close"):
                    env.close()
