"""What one chip senses: its cells, supply, current, temperature, wires and what is on VM."""

from __future__ import annotations

from packguard._chip.circuit import Circuit
from packguard._chip.comparators import Comparator, Quantity
from packguard._chip.logic import Signal
from packguard._inputs import ROOM_MC, Inputs

FLOATING_UV = 1 << 60  # the pins that may float are pulled up


class FrontEnd:
    """`below` is the next chip down in a cascade, whose CCHG drives this chip's VM."""

    cchg: Signal

    def __init__(self, c: Circuit, below: FrontEnd | None) -> None:
        self._circuit = c
        self._is_top = c.chip == c.device.chips - 1
        self.highest = c.quantity("the highest cell")
        self.lowest = c.quantity("the lowest cell")
        self.vdd = c.quantity("VDD")
        self.cs = c.quantity("CS")
        self.vm = c.quantity("VM")
        self.temp = c.quantity("the temperature")
        numbers = range(c.first_cell + 1, c.first_cell + c.cells + 1)
        self.cells = [c.quantity(f"cell {number}") for number in numbers if c.has("vbal")]
        self._own_cells = slice(c.first_cell, c.first_cell + c.cells)
        self._from_cells = [self.highest, self.lowest, self.vdd, *self.cells]
        self.controls = {name: c.quantity(name.upper()) for name in c.device.family.controls}
        self.controls_over_vdd = {
            name: c.quantity(f"{name.upper()} less VDD")
            for name in self.controls
            if c.has("vctl_band")
        }
        self._open_wires = c.quantity("open wires")
        self.wire_open = Comparator(self._open_wires, True, 0, 0, ()).output

        self.powered = c.promptly(~c.waivable("supply.brownout", c.below(self.vdd, "vdd_min")))
        if below is None:
            self.charger_present = c.below(self.vm, "vchg_rm")
            self.charger_gone = c.above(self.vm, "vchg_rm")
            self.vm_low = c.below(self.vm, "vld")
        else:
            self.charger_present = below.cchg
            self.charger_gone = ~below.cchg
            self.vm_low = c.always
        self.cchg = c.where(c.options.cascades, self.powered & c.promptly(self.charger_present))

    def write(self, inputs: Inputs, before: Inputs | None) -> None:
        """Put new levels on the inputs. Parts that are the same object as `before` are skipped."""
        c = self._circuit
        c.inputs = inputs
        new_cells = before is None or inputs.cells_uv is not before.cells_uv
        if new_cells:
            cells_uv = inputs.cells_uv[self._own_cells]
            levels_uv = (max(cells_uv), min(cells_uv), sum(cells_uv), *cells_uv)
            Quantity.write_each(self._from_cells, levels_uv)
        if c.chip == 0:
            self.cs.write(inputs.cs_uv)
            self.vm.write(inputs.vm_uv)
        elif before is None:
            self.cs.write(0)
        if before is None or inputs.temps_mc is not before.temps_mc:
            has_thermistor = c.chip < len(inputs.temps_mc)
            self.temp.write(inputs.temps_mc[c.chip] if has_thermistor else ROOM_MC)
        if before is None or inputs.open_wires is not before.open_wires:
            wires = range(c.first_cell, c.first_cell + c.cells + 1)
            self._open_wires.write(len(inputs.open_wires.intersection(wires)))
        if self._is_top:
            new_controls = before is None or inputs[5:] != before[5:]
            if new_controls:
                self._write_controls(inputs)
            if new_controls or new_cells:
                for name, over_vdd in self.controls_over_vdd.items():
                    over_vdd.write(self.controls[name].value - self.vdd.value)

    def _write_controls(self, inputs: Inputs) -> None:
        for name, pin in self.controls.items():
            level_uv = getattr(inputs, f"{name}_uv")
            pin.write(FLOATING_UV if level_uv is None else level_uv)
