"""The form of a message to or from Java, which Wire.java describes."""

from __future__ import annotations

import binascii
import json
import math
import struct
from typing import Any

import numpy as np

START = b"\x1e"
END = b".\n"
LENGTHS = struct.Struct("<ii")
ARRAY = "@"

Message = dict[str, Any]


class Wire:
    """Turns requests into bytes, and lines into replies. Not thread-safe."""

    def __init__(self) -> None:
        self.outgoing: list[Any] = []
        self.size = 0
        self.incoming = np.empty(0)
        self.encoder = json.JSONEncoder(default=self.put_array, check_circular=False)
        self.decoder = json.JSONDecoder(object_hook=self.take_array)

    def encode(self, message: Message, payload: bytes = b"") -> bytes:
        """The message may hold vectors and matrices of float64."""
        self.outgoing, self.size = [payload], len(payload)
        text = self.encoder.encode(message).encode()
        return b"".join((START, LENGTHS.pack(len(text), self.size), text, *self.outgoing, END))

    def decode(self, line: bytes) -> Message | None:
        """None for a line that is no whole message."""
        if not (line.startswith(START) and line.endswith(END)):
            return None
        text, _, numbers = line.partition(b"\t")
        if len(numbers) > len(END):
            self.incoming = np.frombuffer(binascii.a2b_base64(numbers[: -len(END)]), "<f8")
        message: Message = self.decoder.raw_decode(text.decode(errors="replace"), 1)[0]
        return message

    def put_array(self, array: Any) -> Message:
        offset = self.size // 8
        self.outgoing.append(np.ascontiguousarray(array))
        self.size += array.nbytes
        return {ARRAY: [offset, *array.shape]}

    def take_array(self, fields: Message) -> Any:
        place = fields.get(ARRAY)
        if type(place) is not list:
            return fields
        offset, *shape = place
        return self.incoming[offset : offset + math.prod(shape)].reshape(shape).copy()


def floats(values: Any, what: str) -> Any:
    """Returns a float64 array, or says which of the user's values is not one."""
    try:
        if values is None:
            raise TypeError
        return np.asarray(values, "<f8")
    except (TypeError, ValueError):
        raise ValueError(
            f"{what} must be numbers, in rows of one length, but got {values!r:.200}"
        ) from None


def document(fields: dict[str, Any]) -> str:
    """Returns a problem or a task as JSON, with gap_tolerance spelled gapTolerance."""

    def camel(key: str) -> str:
        first, *rest = key.split("_")
        return first + "".join(word.capitalize() for word in rest)

    def spelled(value: Any) -> Any:
        if isinstance(value, dict):
            # The keys of a condition are the user's own names.
            return {
                camel(key): each if key == "when" else spelled(each)
                for key, each in value.items()
                if each is not None
            }
        return [*map(spelled, value)] if isinstance(value, (list, tuple)) else value

    def plain(value: Any) -> Any:
        if not hasattr(value, "tolist"):
            raise ValueError(f"{value!r:.200} is not a number, a text, a list or a dict")
        return value.tolist()

    return json.dumps(spelled(fields), default=plain)
