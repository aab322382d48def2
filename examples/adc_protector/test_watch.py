"""An ordinary bench that drives the design itself. One line adds the datasheet's checks."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer

from cocotbext.packguard import Protector


@cocotb.test()
async def short_circuit(dut):
    Protector(dut, "pins.yaml").watch()

    Clock(dut.clk, 30518, "ns", impl="gpi").start()
    dut.cells.value = sum(2960 << 12 * cell for cell in range(7))
    dut.temp.value = 130
    dut.open_n.value = 0xFF
    dut.isense.value = dut.vm.value = dut.dctrl.value = dut.rst_n.value = 0
    await Timer(1, "ms")
    dut.rst_n.value = 1

    await Timer(50, "ms")
    dut.isense.value, dut.vm.value = 1023, 255
    await Timer(1, "ms")
    dut.isense.value = dut.vm.value = 0
    await Timer(200, "ms")
