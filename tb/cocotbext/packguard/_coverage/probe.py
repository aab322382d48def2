"""The model with a probe on every signal and level. It can also be wound back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from packguard._chip.comparators import Comparator, Quantity
from packguard._chip.latch import Arc, DieLatch
from packguard._chip.logic import NO, YES, Gate, Signal
from packguard._chip.netlist import Netlist
from packguard._inputs import Inputs, Stimulus, resting_inputs
from packguard._parts.device import Device

from .._rtl.grid import CELL_STEP_UV, CS_STEP_UV, TEMP_STEP_MC, VM_STEP_UV, Grid

State = list[int]
"""The value of every source: the signals, the analog quantities, each cell and each sense wire."""


@dataclass(frozen=True, eq=False)
class Way:
    """An arc, by its sources: `latch` goes to `value` once `condition` has held for `delay_ns`."""

    latch: int
    value: int
    condition: int
    delay_ns: int
    arc: Arc


class Stack(NamedTuple):
    """The sources of one chip. `over_vdd` has each control pin that is also compared with VDD."""

    cells: range
    wires: range
    highest: int
    lowest: int
    vdd: int
    temp: int
    open_wires: int
    powered: int
    over_vdd: dict[str, int]


class Probe:
    """`states[k]` lasts from `times[k]` to the next. The first is the unpowered chip before 0 s."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self.netlist = netlist = Netlist(Grid().device(device))
        self.kernel = netlist.kernel
        self.watched: list[Signal | Quantity] = []
        self._indexes: dict[int, int] = {}
        self._die_latches = [
            latch
            for chip in netlist.chips
            for latch in chip.circuit.latches.values()
            if isinstance(latch, DieLatch)
        ]
        self._watch_everything()
        self.cells = range(len(self.watched), len(self.watched) + device.cells)
        self.wires = range(self.cells.stop, self.cells.stop + device.cells + 1)
        self.latches = {self.source(latch.output): latch for latch in self._die_latches}
        self.ways = {source: self._ways(source) for source in self.latches}
        """For each latch, the ways out of its clear state and the ways out of its set state."""
        self.pins = {pin: self.source(output.on) for pin, output in netlist.outputs.items()}
        self.stacks = [self._stack(chip) for chip in range(device.chips)]
        self.cs = self.source(netlist.chips[0].front.cs)
        self.vm = self.source(netlist.chips[0].front.vm)
        top = netlist.chips[-1].front
        self.controls = {name: self.source(pin) for name, pin in top.controls.items()}
        self.steps = self._steps()
        """The converter's step for each analog source."""

        self._signals = [item for item in self.watched if isinstance(item, Signal)]
        self.signal_sources = frozenset(map(self.source, self._signals))
        self._quantities = [item for item in self.watched if isinstance(item, Quantity)]
        self._quantities += [cell for chip in netlist.chips for cell in chip.front.cells]
        self.inputs = resting_inputs(device)._replace(cells_uv=(0,) * device.cells)
        self._tail = self._cells_and_wires(self.inputs)
        netlist.apply(self.inputs)
        self.stimulus: list[tuple[int, Inputs]] = []
        self.times, self.states = [-1], [[item.value for item in self.watched] + self._tail]
        self._unpowered = self.mark()

    def source(self, item: Signal | Quantity) -> int:
        if id(item) in self._indexes:
            return self._indexes[id(item)]
        cells = [cell for chip in self.netlist.chips for cell in chip.front.cells]
        return self.cells[cells.index(item)]  # type: ignore[arg-type]

    def driver(self, source: int) -> Gate | Comparator | None:
        """What computes a source. Latches, levels and constants have none."""
        item = self.watched[source] if source < len(self.watched) else None
        driver = item.driver if isinstance(item, Signal) else None
        return driver if isinstance(driver, Gate | Comparator) else None

    @property
    def now_ns(self) -> int:
        return self.kernel.now_ns

    def apply(self, inputs: Inputs) -> None:
        """Change the inputs, at most once an instant."""
        self.inputs, self._tail = inputs, self._cells_and_wires(inputs)
        self.stimulus.append((self.now_ns, inputs))
        self.netlist.apply(inputs)
        self._note()

    def run_until(self, time_ns: int) -> None:
        kernel = self.kernel
        while (due_ns := kernel.next_alarm_ns()) <= time_ns:
            kernel.advance(due_ns)
            self._note()
        kernel.advance(time_ns)

    def play(self, stimulus: Stimulus, until_ns: int) -> None:
        """Run a whole stimulus from power-up."""
        self.reset()
        for time_ns, inputs in stimulus:
            if time_ns > until_ns:
                break
            self.run_until(time_ns)
            self.apply(inputs)
        self.run_until(until_ns)

    def reset(self) -> None:
        self.rewind(self._unpowered)
        for edges in self.netlist.trace.values():
            del edges[1:]

    def mark(self) -> Any:
        """Something that `rewind` can come back to, so long as it has not gone back further."""
        return (
            (len(self.stimulus), len(self.states), self.states[-1], self.inputs, self._tail),
            (self.now_ns, self.kernel.alarms.copy()),
            [signal.value for signal in self._signals],
            [vars(quantity).copy() for quantity in self._quantities],
            [(latch.running.copy(), latch._was_powered) for latch in self._die_latches],
        )

    def rewind(self, mark: Any) -> None:
        history, (self.kernel.now_ns, alarms), values, quantities, latches = mark
        changes, count, last, self.inputs, self._tail = history
        del self.stimulus[changes:], self.times[count:], self.states[count:]
        self.states[-1] = last
        self.netlist.inputs = self.inputs
        self.kernel.alarms.clear()
        self.kernel.alarms.update(alarms)
        for signal, value in zip(self._signals, values, strict=True):
            signal.value = value
        for quantity, fields in zip(self._quantities, quantities, strict=True):
            vars(quantity).update(fields)
        for latch, (running, was_powered) in zip(self._die_latches, latches, strict=True):
            latch.running, latch._was_powered = running.copy(), was_powered

    def _note(self) -> None:
        state = [item.value for item in self.watched] + self._tail
        if self.times[-1] == self.kernel.now_ns:
            self.states[-1] = state
        else:
            self.times.append(self.kernel.now_ns)
            self.states.append(state)

    def _cells_and_wires(self, inputs: Inputs) -> list[int]:
        return [*inputs.cells_uv, *[wire in inputs.open_wires for wire in range(len(self.wires))]]

    def _watch(self, *items: Signal | Quantity) -> None:
        for item in items:
            if id(item) not in self._indexes:
                self._indexes[id(item)] = len(self.watched)
                self.watched.append(item)

    def _watch_everything(self) -> None:
        for chip in self.netlist.chips:
            front = chip.front
            assert isinstance(front.wire_open.driver, Comparator)
            self._watch(front.highest, front.lowest, front.vdd, front.cs, front.vm, front.temp)
            self._watch(*front.controls.values(), *front.controls_over_vdd.values())
            self._watch(front.wire_open.driver.quantity, front.wire_open, chip.circuit.always)
            self._watch(*(each.output for each in chip.circuit.comparators.values()))
        for latch in self._die_latches:
            self._watch(latch.output, latch.initial)
        self._watch(*(gate.output for gate in self.kernel.modules if isinstance(gate, Gate)))
        self._watch(*(output.on for output in self.netlist.outputs.values()))

    def _ways(self, source: int) -> dict[int, list[Way]]:
        latch = self.latches[source]
        return {
            old: [
                Way(source, old ^ YES, self.source(on), latch.circuit.delay_ns(arc)[0], arc)
                for arc, on in arcs
            ]
            for old, arcs in zip((NO, YES), latch.arcs, strict=True)
        }

    def _stack(self, chip: int) -> Stack:
        circuit, front = self.netlist.chips[chip].circuit, self.netlist.chips[chip].front
        first, last = circuit.first_cell, circuit.first_cell + circuit.cells
        assert isinstance(front.wire_open.driver, Comparator)
        levels = (front.highest, front.lowest, front.vdd, front.temp)
        highest, lowest, vdd, temp = map(self.source, levels)
        return Stack(
            *(self.cells[first:last], self.wires[first : last + 1], highest, lowest, vdd, temp),
            self.source(front.wire_open.driver.quantity),
            self.source(front.powered),
            {name: self.source(level) for name, level in front.controls_over_vdd.items()},
        )

    def _steps(self) -> dict[int, int]:
        analog = [i for i, item in enumerate(self.watched) if isinstance(item, Quantity)]
        steps = dict.fromkeys([*analog, *self.cells], CELL_STEP_UV) | dict.fromkeys(self.wires, 1)
        for stack in self.stacks:
            steps |= {stack.temp: TEMP_STEP_MC, stack.open_wires: 1}
        return steps | {self.cs: CS_STEP_UV, self.vm: VM_STEP_UV}
