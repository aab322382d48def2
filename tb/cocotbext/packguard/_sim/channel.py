"""The simulator's end of the connection to `SimulatorProcess`. A test module reads:

    @cocotb.test()
    async def serve(dut):
        for message in channel.requests():
            channel.reply(await work(dut, message))

Simulated time stands still while the test waits for a request.
"""

from __future__ import annotations

import atexit
import functools
import gc
import os
import pickle
import socket
from collections.abc import Iterator
from typing import Any

from . import wire


def requests() -> Iterator[Any]:
    """Each message from the parent, until it closes the connection."""
    gc.freeze()  # or every full collection would walk all that cocotb and pyuvm have imported
    while (data := wire.receive(_connection())) is not None:
        yield pickle.loads(data)


def reply(answer: object) -> None:
    """Answers the latest request. Every request takes exactly one answer."""
    wire.send(_connection(), pickle.dumps(answer, pickle.HIGHEST_PROTOCOL))


@functools.cache
def _connection() -> socket.socket:
    connection = socket.socket(fileno=int(os.environ[wire.CHANNEL_VARIABLE]))
    connection.setblocking(True)
    atexit.register(connection.close)
    return connection
