"""cocotb tests of the stand-in on board.sv. Those named `fails_...` must fail."""

import cocotb
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from cocotbext.packguard import StandIn
from packguard import InputError

PINS = {"part": "CW1104ALAS", "dctl": "dctl", "co": "co", "do": {"port": "dsg_n", "active": "low"}}


async def us_until(edge):
    start = get_sim_time("us")
    await edge
    return round(get_sim_time("us") - start, 3)


@cocotb.test()
async def fails_if_a_control_is_never_driven(dut):
    StandIn(dut, **PINS | {"dctl": None, "cs": {"port": "sense", "scale": "0.1 mV"}})
    await Timer(1, "ms")


@cocotb.test()
async def drives_the_typical_delays(dut):
    dut.dctl.value = 0
    await Timer(1, "ms")
    chip = StandIn(dut, **PINS)
    await Timer(1, "ms")
    assert await us_until(dut.dsg_n.falling_edge) == 9000  # it powers up locked, for tLLR
    dut.dctl.value = 1
    assert await us_until(dut.dsg_n.rising_edge) == 6000  # tDCTL
    assert "DCTL" in chip.why("DO")[0]
    chip.set(cell3="4.4 V")
    assert await us_until(dut.co.falling_edge) == 1_000_000  # tOC
    assert chip.pins == chip.pins | {"CO": "0", "DO": "0"}
    with pytest.raises(InputError, match="the design drives dctl"):
        chip.set(dctl=0)


@cocotb.test()
async def reads_codes_and_drives_bleed_switches(dut):
    dut.sense.value, dut.cctl_n.value = 0, 1
    keys = {
        "part": {"base": "CW1104ALAS", "vbal": "4.125 V"},
        "cs": {"port": "sense", "scale": "0.1 mV", "signed": True},
        "cctl": {"port": "cctl_n", "active": "low"},
    }
    await Timer(1, "us")
    chip = StandIn(dut, die="slow", co=dut.co, bal=dut.bleed, **keys)
    chip.set(cell9=4.2)
    await Timer(41, "ms")
    assert dut.bleed.value == 1 << 8
    dut.sense.value = -300
    assert await us_until(dut.co.falling_edge) == 600_000  # the longest tCOC


@cocotb.test()
async def a_floating_control_disables_and_reset_excuses_an_x(dut):
    dut.dctl.value = dut.rst_n.value = 0
    chip = StandIn(dut, reset={"port": "rst_n", "active": "low"}, **PINS)
    await Timer(20, "ms")
    dut.dctl.value = "X"
    await Timer(1, "ms")
    dut.dctl.value = "Z"
    assert await us_until(dut.dsg_n.rising_edge) == 6000
    assert chip.trace["DO"] == [(0.0, "0"), (0.01, "1"), (0.027, "0")]


@cocotb.test()
async def fails_when_a_control_turns_unknown(dut):
    dut.dctl.value = 0
    StandIn(dut, **PINS)
    await Timer(1, "ms")
    dut.dctl.value = "X"
    await Timer(1, "ms")
