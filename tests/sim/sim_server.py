"""The cocotb side of the simulator tests: each request names an action and gives its arguments."""

import os
import signal
from fractions import Fraction

import cocotb
from cocotb import simtime
from cocotb.simtime import get_sim_time
from cocotb.triggers import ReadOnly, Timer

from cocotbext.packguard._sim import channel


def now_ps():
    return get_sim_time("step") * 10 ** (simtime.time_precision + 15) // 1000


async def play(dut, steps, until_ps):
    """Writes each (time, {port: value}), and gives each settled (time, watch_o)."""
    changes = []

    async def watch():
        while True:
            await ReadOnly()
            value = str(dut.watch_o.value)
            if not changes or changes[-1][1] != value:
                changes.append((now_ps(), value))
            await dut.watch_o.value_change

    watcher = cocotb.start_soon(watch())
    for time_ps, values in [*steps, (until_ps, {})]:
        if time_ps > now_ps():
            await Timer(Fraction(time_ps - now_ps()), "ps")
        for port, value in values.items():
            dut[port].value = value
    watcher.cancel()
    return changes


async def echo(dut, value):
    return value


async def read(dut, port):
    await Timer(1, "ps")
    return int(dut[port].value)


async def pid(dut):
    return os.getpid()


async def crash(dut):
    print("last words")
    os.kill(os.getpid(), signal.SIGSEGV)


async def leave(dut):
    os._exit(0)


async def fail(dut):
    assert dut is None, "the bench is broken"


async def spin(dut):
    """Answers, then keeps the simulator busy without ever coming back to Python."""
    channel.reply(os.getpid())
    await Timer(86400, "sec")


async def fail_after_answering(dut):
    channel.reply(None)
    await fail(dut)


@cocotb.test()
async def serve(dut):
    for action, *arguments in channel.requests():
        channel.reply(await globals()[action](dut, *arguments))
