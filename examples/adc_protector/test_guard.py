import cocotb

from cocotbext.packguard import Protector


@cocotb.test()
async def meets_the_datasheet(dut):
    protector = Protector(dut, "pins.yaml")
    await protector.play_suite("overcharge/threshold-limits", "overcurrent/release-limits")
    await protector.play("stall.yaml")
