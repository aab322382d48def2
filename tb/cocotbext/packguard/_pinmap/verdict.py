"""The window check as a pin map sets it up."""

from __future__ import annotations

from dataclasses import replace

from packguard._trace import level_at
from packguard._verdict import Failure

from .._check.checker import Checker, Observation, Outcome, Prediction
from .._check.window import WindowChecker
from .wiring import MappedWiring


class MappedChecker(Checker):
    """Adds what the map leaves unchecked to each verdict, and the port's name to an unknown pin."""

    def __init__(self, wiring: MappedWiring) -> None:
        self._wiring = wiring
        self._window = WindowChecker(settle_ns=wiring.spec.settle_ns, waived=wiring.spec.waived)

    def predict(self, observation: Observation) -> Prediction:
        return self._window.predict(observation)

    def compare(self, observation: Observation, prediction: Prediction) -> Outcome:
        outcome = self._window.compare(observation, prediction)
        return replace(
            outcome,
            failures=tuple(self._with_port(observation, failure) for failure in outcome.failures),
            notes=(*outcome.notes, *self._wiring.notes()),
        )

    def _with_port(self, observation: Observation, failure: Failure) -> Failure:
        for pin, lanes, index in self._wiring.binding.output_pins(observation.scenario._device):
            if pin == failure.pin and level_at(observation.trace[pin], failure.time_ns) == "x":
                bits = "X" if lanes.pin.open_drain else "X, or Z without open_drain: true"
                message = f"{failure.message} (its port {lanes.port_of(index)} is {bits})"
                return replace(failure, message=message)
        return failure
