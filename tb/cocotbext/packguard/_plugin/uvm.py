"""The pyuvm environment around a `Protector`."""

from __future__ import annotations

from pyuvm import uvm_component, uvm_subscriber

from .._bench.uvm import Environment
from .._check.checker import Observation, Outcome
from .protector import Protector


class ProtectorEnv(Environment):
    """Start a `ScenarioSequence`, or any sequence of `ScenarioItem`, on `agent.sequencer`.

    The test fails in its check phase if a scenario failed, or if none was played.
    """

    def __init__(self, name: str, parent: uvm_component, protector: Protector) -> None:
        super().__init__(name, parent, protector._bench, protector._checker)
        self._summary = _Summary("summary", self, protector)

    def connect_phase(self) -> None:
        super().connect_phase()
        self.scoreboard.judged.connect(self._summary.analysis_export)


class _Summary(uvm_subscriber):
    def __init__(self, name: str, parent: uvm_component, protector: Protector) -> None:
        super().__init__(name, parent)
        self._protector = protector
        self._runs: list[tuple[Outcome, int]] = []

    def write(self, pair: tuple[Observation, Outcome]) -> None:
        self._protector._latest = pair[1]
        self._runs.append((pair[1], pair[0].scenario._until_ns))

    def extract_phase(self) -> None:
        self._protector._log_summary(self._runs)
