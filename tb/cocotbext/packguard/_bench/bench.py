"""Plays scenarios into a design and records its pins."""

from __future__ import annotations

from packguard._scenario.scenario import Scenario
from packguard._trace import record

from .._check.checker import Observation
from .pins import Handle, PinDriver, PinEdge, PinMonitor, Timebase
from .wiring import Wiring


class Bench:
    """The clock is not the bench's job: the harness or the user's test runs it."""

    def __init__(self, dut: Handle, wiring: Wiring) -> None:
        self.wiring = wiring
        self.time = Timebase()
        self.driver = PinDriver(dut, wiring.input_ports)
        self.monitor = PinMonitor(dut, wiring.output_ports, self.time)
        self.monitor.add_callback(self._record)
        self._trace: dict[str, list[tuple[int, str]]] = {}

    async def play(self, scenario: Scenario) -> Observation:
        """Reset the design, drive the whole scenario, and return what the pins did."""
        wiring, time = self.wiring, self.time
        stimulus = wiring.stimulus(scenario)
        encode = wiring.encoder(scenario)

        time.start_on_grid(wiring.clock_period_ps, wiring.reset_clocks)
        self.driver.forget()
        await self.driver.send({**encode(stimulus[0][1]), **wiring.reset(True)})
        await time.reach(0)
        self._trace = {}
        self.monitor.start(wiring.decoder(scenario))
        in_reset = {pin: edges[0][1] for pin, edges in self._trace.items()}
        await self.driver.send(wiring.reset(False))

        for time_ns, inputs in stimulus[1:]:
            await time.reach(time_ns)
            await self.driver.send(encode(inputs))
        # One step more, so that an edge at the very end has settled and been seen.
        await time.reach(scenario._until_ns + wiring.tail_ns + 1)
        self.monitor.stop()
        return Observation(scenario, stimulus, self._trace, in_reset)

    def _record(self, edge: PinEdge) -> None:
        record(self._trace.setdefault(edge.pin, []), edge.time_ns, edge.level)
