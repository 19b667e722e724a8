"""What can go wrong, and how the user is told."""

from __future__ import annotations

import sys
import traceback
from types import TracebackType

from .channel import Header

OUR_FILES = (f"{__package__}/", "<frozen importlib")


class InputError(Exception):
    """The user named something that is not there or cannot be used."""


class ContractError(Exception):
    """The environment returned something that no version of the Gym API allows."""


class ControllerError(Exception):
    """The user's controller raised the cause of this error."""


def users_frames(error: BaseException) -> TracebackType | None:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith(OUR_FILES):
        frames = frames.tb_next
    return frames


def users_trace(error: BaseException) -> str:
    return "".join(traceback.format_exception(type(error), error, users_frames(error))).rstrip()


def describe(error: BaseException) -> Header:
    """Words an error for the user, with a traceback that holds only their own frames."""
    if isinstance(error, (InputError, ContractError)):
        return {"type": "error", "input": isinstance(error, InputError), "message": str(error)}
    culprit = "controller" if isinstance(error, ControllerError) else "environment"
    if isinstance(error, ControllerError) and error.__cause__:
        error = error.__cause__
    trace = users_trace(error)
    is_missing = isinstance(error, ModuleNotFoundError)
    message = f"The {culprit} raised:\n{trace}"
    if isinstance(error, ModuleNotFoundError):
        message = (
            f"The {culprit} needs the module '{error.name}', which {sys.executable} lacks. "
            "Install its package there with pip, or choose another interpreter with --python."
            f"\n{trace}"
        )
    # Only an error needs this, and its imports would slow every start.
    from .raised import pack

    parcel = {"message": message, "raised": pack(error, users_frames(error))}
    return {"type": "error", "input": is_missing, "message": message, "host": parcel}
