"""The pipes to Java.

A message is two little-endian 32-bit lengths, a JSON header and an array of float64.
"""

from __future__ import annotations

import json
import os
import struct
from array import array
from typing import Any, BinaryIO

GREETING = b"\0covertune-bridge\0"
LENGTHS = struct.Struct("<ii")

Header = dict[str, Any]
Group = list[tuple[Header, "array[float]"]]


class Channel:
    def __init__(self, reader: BinaryIO, writer: BinaryIO) -> None:
        self.reader, self.writer = reader, writer
        self.is_sending = False
        self.is_stopping = False

    @classmethod
    def on_standard_pipes(cls) -> Channel:
        """Takes the two pipes for itself, so that not even C code can print into them."""
        channel = cls(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        return channel

    def greet(self) -> None:
        self.writer.write(GREETING + struct.pack(">i", os.getpid()))
        self.writer.flush()

    def receive(self) -> tuple[Header, array[float]]:
        lengths = self.reader.read(LENGTHS.size)
        if not lengths:
            raise EOFError
        text_size, count = LENGTHS.unpack(lengths)
        return json.loads(self.reader.read(text_size)), array("d", self.reader.read(8 * count))

    def receive_group(self) -> Group:
        """All but the last of a group's requests say "more"."""
        group = [self.receive()]
        while group[-1][0].get("more"):
            group.append(self.receive())
        return group

    def send(self, header: Header, numbers: array[float] | None = None) -> None:
        """Never stops within a message. It also stops an environment that swallowed the signal."""
        self.is_sending = True
        if not self.is_stopping:
            self.write(header, numbers)
        self.is_sending = False
        if self.is_stopping:
            raise KeyboardInterrupt

    def write(self, header: Header, numbers: array[float] | None = None) -> None:
        text = json.dumps(header).encode()
        numbers = numbers or array("d")
        self.writer.write(LENGTHS.pack(len(text), len(numbers)) + text + numbers.tobytes())
        self.writer.flush()
