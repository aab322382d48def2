"""A pin map as the wiring of a protector under test."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from packguard._errors import InputError
from packguard._inputs import Inputs, Stimulus, level_of
from packguard._parts.board import board_settings
from packguard._parts.device import Device
from packguard._scenario.scenario import Scenario
from packguard._window.waivers import WAIVABLE

from .._bench.wiring import Decoder, Encoder, PortValues, Wiring
from .binding import Binding
from .pinmap import placed
from .spec import Port, Spec, input_keys, output_keys


class MappedWiring(Wiring):
    """Refuses a map that is silent about a pin, or whose ADCs cannot reach a threshold."""

    def __init__(self, spec: Spec, ports: Mapping[str, Port]) -> None:
        self.spec = spec
        try:
            self.binding = binding = Binding(spec, ports)
            self._check_complete()
        except InputError as error:
            raise placed(error, spec.file) from None
        driven = [lanes for lanes in binding.input_lanes() if lanes.pin.key != "clock"]
        self.input_ports = [port.name for lanes in driven for port in lanes.ports]
        self.output_ports = [port.name for ls in binding.outputs.values() for port in ls.ports]
        self.clocked = "clock" in binding.switches
        self.clock_period_ps = spec.clock_period_ps or 1_000_000
        self.resets = "reset" in binding.switches
        self.reset_clocks = spec.reset_clocks if self.resets else 0

    def reset(self, active: bool) -> PortValues:
        return self.binding.switches["reset"].pack_switches([active]) if self.resets else {}

    def stimulus(self, scenario: Scenario) -> Stimulus:
        """Levels as the ADCs give them, each held for a clock at least, so that an edge sees it.

        Other times stay as they are. On the clock's grid, a fault that lasts exactly the longest
        delay could fall short of it, and a design that never trips would pass.
        """
        period_ns = -(-self.clock_period_ps // 1000) if self.clocked else 0
        stimulus: list[tuple[int, Inputs]] = []
        before = None
        try:
            for time_ns, inputs in scenario._stimulus:
                received = before = self.binding.received(scenario._device, inputs, before)
                if stimulus and time_ns <= stimulus[-1][0]:
                    stimulus.pop()  # still waiting for its turn, and now out of date
                if not stimulus:
                    stimulus.append((0, received))
                elif received != stimulus[-1][1]:
                    stimulus.append((max(time_ns, stimulus[-1][0] + period_ns), received))
        except InputError as error:
            named = InputError(f"{error.cause} (in {scenario.name})", line=error.line)
            raise placed(named, self.spec.file) from None
        return [change for change in stimulus if change[0] <= scenario._until_ns]

    def encoder(self, scenario: Scenario) -> Encoder:
        straps = self.binding.straps(scenario._device)
        return lambda inputs: straps | self.binding.encode(inputs)

    def decoder(self, scenario: Scenario) -> Decoder:
        return partial(self.binding.pin_levels, scenario._device)

    def devices(self) -> list[Device]:
        """What the design can stand for: the map's device, then its other cell counts."""
        own = self.spec.device
        others = [count for count in self.spec.cell_counts if count != own.cells]
        return [own, *(replace(own, board=replace(own.board, cells=(n,))) for n in others)]

    def adopt(self, scenario: Scenario) -> Scenario:
        """The scenario under the map's limits. Raises `InputError` if the design cannot run it."""
        self.check_device(scenario._device)
        self.stimulus(scenario)
        return replace(scenario, _device=replace(scenario._device, limits=self.spec.device.limits))

    def check_device(self, device: Device) -> None:
        own = self.spec.device
        if device.part != own.part:
            raise InputError(
                f"the scenario is for the {device.part.name}, but the design is a {own.part.name}; "
                "change or remove the scenario's part"
            )
        # Nothing that is judged depends on the length of a balancing turn.
        board = replace(device.board, balance_turn_ns=own.board.balance_turn_ns)
        if all(board != other.board for other in self.devices()):
            theirs, ours = (
                board_settings(own.family, b) or "the default" for b in (board, own.board)
            )
            raise InputError(
                f"the scenario's board is {theirs}, but the pin map's is {ours}; make them agree"
            )

    def notes(self) -> Iterator[str]:
        """What the map keeps from being checked."""
        binding = self.binding
        if lacking := [key for key in input_keys(self.spec.device) if not binding.senses(key)]:
            yield f"not checked: the design has no input for {', '.join(lacking)}"
        if flagged := [s for group in binding.comparators.values() for s in group.symbols]:
            yield f"not checked: {', '.join(flagged)}, since the design is given flags for them"
        for converter in binding.converters.values():
            yield from converter.notes()

    def clipped(self, scenario: Scenario) -> list[str]:
        """The inputs that this scenario takes beyond the ends of their ADCs."""
        keys = []
        for key, converter in self.binding.converters.items():
            asked = {level_of(inputs, key) for _, inputs in scenario._stimulus}
            levels = (
                v for level in asked for v in (level if isinstance(level, tuple) else [level])
            )
            if any(isinstance(level, int) and converter.clips(level) for level in levels):
                keys.append(key)
        return keys

    def _check_complete(self) -> None:
        spec, binding = self.spec, self.binding
        needed = ["clock", "reset", *input_keys(spec.device), *output_keys(spec.device)]
        if "vbal" not in spec.device.figures[0]:
            needed.remove("bal")
        if missing := [key for key in needed if key not in spec.pins and not binding.senses(key)]:
            raise InputError(
                f"no port is named for {', '.join(missing)}; name one for each, "
                f"or say that the design lacks it, as in {missing[0]}: none"
            )
        if not binding.outputs:
            raise InputError("no output has a port, so nothing could be checked; name co or do")
        if not binding.level_lanes():
            raise InputError("no input has a port, so nothing could be checked; name cells or cs")
        for converter in binding.converters.values():
            for limits, sentence in converter.out_of_reach():
                if limits.function not in spec.waived:
                    waive = f", or waive {limits.function}" * (limits.function in WAIVABLE)
                    fix = f"check its scale, offset and signed{waive}"
                    raise converter.lanes.pin.error(f"{sentence}; {fix}")
