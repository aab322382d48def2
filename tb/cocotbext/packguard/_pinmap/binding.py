"""A pin map joined to a design's ports: levels to port values, and back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from packguard._inputs import CONTROLS, Inputs, level_of, resting_inputs, with_level
from packguard._parts.device import Device

from .._bench.wiring import control_is_high
from .converter import Converter
from .flags import Comparators
from .lanes import Lanes, Reading
from .spec import LEVELS, Port, Spec, input_keys, output_keys
from .thresholds import thresholds

_HIGH_UV = 3_000_000
"""The level that a control bit stands for: above every high level, and inside every off band."""


class Binding:
    """Binds the keys that the map has. Whether those are enough is for its user to say."""

    def __init__(self, spec: Spec, ports: Mapping[str, Port]) -> None:
        self.spec = spec
        device, channels = spec.device, spec.cell_counts[-1]
        limits = thresholds(device)
        pins = {key: pin for key, pin in spec.pins.items() if pin}
        self.converters: dict[str, Converter] = {}
        self.switches: dict[str, Lanes] = {
            k: Lanes(pins[k], ports, 1) for k in ("clock", "reset") if k in pins
        }
        for key in filter(pins.__contains__, input_keys(device)):
            if key == "open":
                self.switches[key] = Lanes(pins[key], ports, channels + 1, first=0)
                continue
            lanes = Lanes(pins[key], ports, channels if key == "cells" else 1, bits=None)
            if key in CONTROLS and lanes.bits == 1 and pins[key].scale is None:
                self.switches[key] = lanes
            else:
                own = [level for level in limits.values() if level.input == key]
                self.converters[key] = Converter(lanes, own)
        self.comparators: dict[str, Comparators] = {}
        for key in LEVELS:
            sensed = (key, "vdd") if key == "cells" else (key,)
            if flags := [flag for flag in spec.flags if limits[flag.threshold].input in sensed]:
                self.comparators[key] = Comparators(key, flags, limits, ports, channels)
        self.outputs = {
            key: Lanes(pins[key], ports, channels if key == "bal" else 1)
            for key in filter(pins.__contains__, output_keys(device))
        }
        self.sel: Lanes | None = None
        if sel := pins.get("sel"):
            self.sel = Lanes(sel, ports, len(sel.ports), bits=1 if sel.ports[1:] else None)
            _check_fit(self.sel, max(spec.sel_codes.values()))
        self.ties = [(Lanes(pin, ports, 1, bits=None), value) for pin, value in spec.ties]
        for lanes, value in self.ties:
            _check_fit(lanes, value)
        self._check_each_port_once()

    def level_lanes(self) -> list[Lanes]:
        """The ports that carry the chip's inputs."""
        return [
            *(converter.lanes for converter in self.converters.values()),
            *(lanes for key, lanes in self.switches.items() if key not in ("clock", "reset")),
            *(lanes for group in self.comparators.values() for lanes in group.lanes),
        ]

    def input_lanes(self) -> list[Lanes]:
        own = [self.switches.get("clock"), self.switches.get("reset"), self.sel]
        return [*filter(None, own), *self.level_lanes(), *(lanes for lanes, _ in self.ties)]

    def describe(self) -> str:
        """A line for each pin, to show what was bound and how."""
        lines = []
        for lanes in (*self.input_lanes(), *self.outputs.values()):
            pin = lanes.pin
            if pin.key in self.converters:
                how = self.converters[pin.key].describe()
            elif pin.key in ("clock", "sel", "tie"):
                how = ""
            else:
                how = (
                    f"active {'low' if pin.active_low else 'high'}"
                    + ", open drain" * pin.open_drain
                )
            names = ", ".join(port.name for port in lanes.ports)
            lines.append(f"  {pin.key}: {names}" + (f" ({how})" if how else ""))
        return "\n".join(lines)

    def senses(self, key: str) -> bool:
        return key in self.converters or key in self.switches or key in self.comparators

    def received(self, device: Device, inputs: Inputs, before: Inputs | None) -> Inputs:
        """What reaches the design of these levels. `before` is what reached it last."""
        rest = resting_inputs(device)
        for key in input_keys(device):
            level = level_of(inputs, key)
            if not self.senses(key):
                inputs = with_level(inputs, key, level_of(rest, key))
            elif key == "cells" and key in self.converters:
                inputs = inputs._replace(cells_uv=self._received_cells(device, inputs.cells_uv))
            elif key in self.converters:
                assert level is None or isinstance(level, int)
                given = self.converters[key].received(_HIGH_UV if level is None else level)
                inputs = with_level(inputs, key, given)
            elif key in self.comparators:
                inputs = self.comparators[key].received(inputs)
            elif key in CONTROLS:
                was_high = bool(before and level_of(before, key))
                high = control_is_high(device, inputs, key, was_high)
                inputs = with_level(inputs, key, _high_uv(device) if high else 0)
        return inputs

    def straps(self, device: Device) -> dict[str, int | float]:
        values: dict[str, int | float] = {}
        for lanes, value in self.ties:
            values |= lanes.pack([value])
        if self.sel:
            code, count = self.spec.sel_codes[device.cells], self.sel.count
            values |= self.sel.pack(
                [code >> bit & 1 for bit in range(count)] if count > 1 else [code]
            )
        return values

    def encode(self, inputs: Inputs) -> dict[str, int | float]:
        """The port values for levels that `received` gave. Unused channels are shorted."""
        values: dict[str, int | float] = {}
        for key, converter in self.converters.items():
            level = level_of(inputs, key)
            assert isinstance(level, int | tuple)
            levels = level if isinstance(level, tuple) else (level,)
            values |= converter.lanes.pack([*map(converter.code, levels)], converter.code(0))
        for key, lanes in self.switches.items():
            if key == "open":
                values |= lanes.pack_switches([w in inputs.open_wires for w in range(lanes.count)])
            elif key in CONTROLS:
                values |= lanes.pack_switches([bool(level_of(inputs, key))])
        for group in self.comparators.values():
            values |= group.encode(inputs)
        return values

    def decode(
        self, key: str, device: Device, readings: Mapping[str, Reading], inputs: Inputs
    ) -> Inputs:
        """`inputs` with the one that something else drives on this key's ports."""
        if key in self.converters:
            converter = self.converters[key]
            codes = converter.lanes.codes(readings, device.cells if key == "cells" else 1)
            levels = tuple(map(converter.level, codes))
            return with_level(inputs, key, levels if key == "cells" else levels[0])
        if key in self.comparators:
            sensed = self.comparators[key].decode(readings, resting_inputs(device))
            return with_level(inputs, key, level_of(sensed, key))
        lanes = self.switches[key]
        if key == "open":
            states = lanes.switches(readings, device.cells + 1)
            return inputs._replace(open_wires=frozenset(w for w, on in enumerate(states) if on))
        if key in device.family.floating_controls and lanes.split(readings) == ["z"]:
            return with_level(inputs, key, None)
        return with_level(inputs, key, _high_uv(device) if lanes.switches(readings)[0] else 0)

    def output_pins(self, device: Device, spare: bool = False) -> Iterator[tuple[str, Lanes, int]]:
        """Each output that has a port, with its place among that key's lanes.

        `spare` adds the bleed switches of the channels that SEL leaves unused.
        """
        for key, lanes in self.outputs.items():
            for index in range(device.cells if key == "bal" and not spare else lanes.count):
                yield f"BAL{index + 1}" if key == "bal" else key.upper(), lanes, index

    def pin_levels(self, device: Device, readings: Mapping[str, Reading]) -> dict[str, str]:
        """The chip's levels that the design's outputs stand for. A floating gate is `x`."""
        split = {lanes: lanes.split(readings) for lanes in self.outputs.values()}
        levels = {}
        for pin, lanes, index in self.output_pins(device, spare=True):
            bit = split[lanes][index]
            bit = "1" if bit == "z" and lanes.pin.open_drain else bit
            on = (bit == "1") != lanes.pin.active_low
            levels[pin] = device.level(pin, on) if bit in ("0", "1") else "x"
        return levels

    def _received_cells(self, device: Device, cells_uv: tuple[int, ...]) -> tuple[int, ...]:
        """Each cell's rounding is small, but together they must not carry VDD over its limit."""
        receive, least_uv = self.converters["cells"].received, device.figures[0]["vdd_min"].typ
        nearest = {level: receive(level) for level in set(cells_uv)}
        cells = tuple(nearest[level] for level in cells_uv)
        lean = (sum(cells) < least_uv) - (sum(cells_uv) < least_uv)
        return tuple(receive(level, lean) for level in cells_uv) if lean else cells

    def _check_each_port_once(self) -> None:
        owners: dict[str, str] = {}
        for lanes in (*self.input_lanes(), *self.outputs.values()):
            for port in lanes.ports:
                if port.name in owners:
                    raise lanes.pin.error(f"{port.name} is already the port of {owners[port.name]}")
                owners[port.name] = lanes.pin.key


def _high_uv(device: Device) -> int:
    """Just inside an off band, where even a flat pack keeps it; else well above the high level."""
    band = device.figures[0].get("vctl_band")
    return band.typ + 1 if band else _HIGH_UV


def _check_fit(lanes: Lanes, value: int) -> None:
    bits = (lanes.bits or value.bit_length()) * lanes.count
    if value.bit_length() > bits:
        names = ", ".join(port.name for port in lanes.ports)
        raise lanes.pin.error(f"{value} does not fit in {names} ({bits} bit{'s' * (bits != 1)})")
