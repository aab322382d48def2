"""The same checks as a pyuvm test."""

import cocotb
import pyuvm

from cocotbext.packguard import Protector, ProtectorEnv, ScenarioSequence


@pyuvm.test()
class DctrlTest(pyuvm.uvm_test):
    def build_phase(self):
        self.protector = Protector(cocotb.top, "pins.yaml")
        self.env = ProtectorEnv("env", self, self.protector)

    async def run_phase(self):
        self.raise_objection()
        scenarios = self.protector.suite("control/dctrl", "control/dctrl-limits")
        await ScenarioSequence(scenarios).start(self.env.agent.sequencer)
        self.drop_objection()
