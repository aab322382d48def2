"""The model stands in for the CW1073 that the controller is wired to."""

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from cocotbext.packguard import StandIn


async def start(dut, speed):
    chip = StandIn(dut, part="CW1073AAAS", dctrl=dut.dctrl, do=dut.dsg, do_pwm=dut.gate)
    Clock(dut.clk, 3125, "ns", impl="gpi", period_high=1500).start()
    dut.speed.value, dut.rst_n.value = speed, 0
    await Timer(10, "us")
    dut.rst_n.value = 1
    await Timer(1, "ms")
    return chip


@cocotb.test()
async def the_gate_follows_the_trigger(dut):
    await start(dut, speed=4)
    await dut.driving.rising_edge
    rose_ns = get_sim_time("ns")
    await dut.driving.falling_edge
    assert get_sim_time("ns") - rose_ns == 4 * 3125


@cocotb.test()
async def a_short_circuit_needs_a_new_pull_of_the_trigger(dut):
    chip = await start(dut, speed=8)
    chip.set(cs="0.6 V", vm="20 V")
    await Timer(1, "ms")
    assert "over-current" in chip.why("DO")[0]

    chip.set(cs=0, vm=0)
    await Timer(150, "ms")
    assert dut.dsg.value == 1
    assert chip.trace["DO_PWM"][-1][0] < 0.002, "the motor started again by itself"

    dut.speed.value = 0
    await Timer(1, "ms")
    dut.speed.value = 8
    await Timer(1, "ms")
    assert chip.trace["DO_PWM"][-1][0] > 0.15
