"""The usual cocotb bench: cocotb's C clock, and Python awake once a clock to sample and drive."""

from __future__ import annotations

import json
import os
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge


@cocotb.test()
async def lockstep(dut: Any) -> None:
    file = Path(os.environ["SPEED_JOB"])
    job = json.loads(file.read_text())
    writes = {
        clock: [(getattr(dut, port), value) for port, value in values.items()]
        for clock, values in job["writes"]
    }
    Clock(dut.clk_i, job["period_ns"], "ns", impl="gpi").start(start_high=False)
    watch, falling = dut.watch_o, FallingEdge(dut.clk_i)
    changes, seen = [], None

    started = time.perf_counter()
    for clock in range(job["clocks"]):
        for handle, value in writes.get(clock, ()):
            handle.value = value
        await falling
        if (bits := str(watch.value)) != seen:
            changes.append((clock, bits))
            seen = bits
    file.write_text(json.dumps([time.perf_counter() - started, changes]))
