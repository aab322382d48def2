"""What a user's design changes in a coverage plan: the bins that it cannot be judged on."""

from __future__ import annotations

from packguard._chip.logic import NO, YES
from packguard._errors import InputError
from packguard._inputs import Inputs, level_of, resting_inputs
from packguard._parts.device import Device
from packguard._scenario.scenario import make_scenario
from packguard._window.waivers import WAIVABLE

from .._pinmap.spec import input_keys
from .._pinmap.wiring import MappedWiring
from .bins import Bin
from .space import Space


class Fit:
    def __init__(self, wiring: MappedWiring) -> None:
        self._wiring = wiring
        self._binding = wiring.binding
        self._waived = {WAIVABLE[name]: f"{name} is waived" for name in sorted(wiring.spec.waived)}
        if "bal" not in self._binding.outputs:
            self._waived[WAIVABLE["balancing"]] = "the design has no BAL outputs"

    def devices(self) -> list[Device]:
        return self._wiring.devices()

    def ranges(self) -> dict[str, tuple[int, int]]:
        """An input that the design lacks stays at rest."""
        device = self._wiring.spec.device
        lacking = [key for key in input_keys(device) if not self._binding.senses(key)]
        rest = {key: level_of(resting_inputs(device), key) for key in lacking}
        levels = {k: v[0] if isinstance(v, tuple) else v or 0 for k, v in rest.items()}
        return {key: (level, level) for key, level in levels.items() if isinstance(level, int)}

    def pins(self, device: Device) -> list[str]:
        return [pin for pin, _, _ in self._binding.output_pins(device)]

    def receive(self, device: Device, inputs: Inputs) -> Inputs | None:
        """The levels as the design's converters give them; None if a port cannot hold one."""
        try:
            return self._wiring.stimulus(make_scenario(device, [(0, inputs)]))[0][1]
        except InputError:
            return None

    def excuse(self, space: Space, wanted: Bin) -> str:
        """Why the design is not judged on a bin; empty if it is."""
        if wanted.typical:
            return "it tries a typical figure, and this design is judged by the limits"
        if wanted.clause in self._waived:
            return self._waived[wanted.clause]
        terms = [term for phase in wanted.phases for term in phase.terms]
        true = {wanted.latch, *(source for source, low, _ in terms if low == YES)}
        for latch, ways in space.probe.ways.items():
            reasons = [self._waived.get(way.arc.clause, "") for way in ways[NO]]
            if reasons and all(reasons) and latch in true:
                return reasons[0]
            for way, reason in zip(ways[NO], reasons, strict=True):
                if reason and latch == wanted.latch and way.condition in true:
                    return reason
        if wanted.name.startswith("threshold/") or wanted.name.endswith("it floats"):
            for key, sources in space.input_sources().items():
                if terms[0][0] in sources and (
                    key not in self._binding.converters or "floats" in wanted.name
                ):
                    return f"the design is not given this level of {key}"
        return ""
