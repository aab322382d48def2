"""Messages between a simulator and its parent: a length, then that many bytes."""

from __future__ import annotations

import socket
import struct

CHANNEL_VARIABLE = "PACKGUARD_CHANNEL_FD"

_LENGTH = struct.Struct("!Q")


def send(connection: socket.socket, data: bytes) -> None:
    """Sends one message."""
    connection.sendall(_LENGTH.pack(len(data)) + data)


def receive(connection: socket.socket) -> bytearray | None:
    """The next message, or None if the other end closed before all of it came."""
    header = _read(connection, _LENGTH.size)
    return None if header is None else _read(connection, _LENGTH.unpack(header)[0])


def _read(connection: socket.socket, size: int) -> bytearray | None:
    data = bytearray(size)
    missing = memoryview(data)
    while missing:
        count = connection.recv_into(missing)
        if count == 0:
            return None
        missing = missing[count:]
    return data
