"""A random walk over a device's inputs that keeps close to its thresholds and delays."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from packguard._chip.kernel import FOREVER
from packguard._chip.netlist import Netlist
from packguard._inputs import ROOM_MC, Inputs, resting_inputs, with_level
from packguard._parts.device import Device, make_device
from packguard._parts.part import Part
from packguard._scenario.scenario import Scenario, make_scenario
from packguard._units import MS, US, S

from .draw import Draw

_CLOCK_NS = 20 * US
_CELL_FIGURES = ("voc", "vocr", "vod", "vodr", "vbal", "vlv", "vow")
_CS_FIGURES = ("vec1", "vec2", "vshr", "vcoc", "vdch")
_TEMPERATURES = ("charge_hot", "discharge_hot", "charge_cold", "discharge_cold")


def random_scenario(part: Part, seed: int | str, name: str = "random") -> Scenario:
    """A walk on a board with any cell count that one chip takes."""
    draw = Draw(seed)
    device = make_device(part, {"cells": draw.one_of(list(part._family.straps))})
    return replace(random_walk(device, draw), name=name, title=f"Random walk from seed {seed}")


def random_walk(device: Device, draw: Draw, steps: int = 30, longest_ns: int = 3 * S) -> Scenario:
    """The model runs alongside, so that changes also land just as its timers end."""
    moves = Moves(device, draw)
    inputs = resting_inputs(device)
    while draw.chance(0.4):
        inputs = moves.change(inputs)
    model = Netlist(device)
    model.apply(inputs)
    stimulus = [(0, inputs)]
    for _ in range(steps):
        now_ns = model.kernel.now_ns + _wait_ns(model, draw, longest_ns)
        model.kernel.advance(now_ns)
        inputs = moves.change(inputs)
        while draw.chance(0.3):
            inputs = moves.change(inputs)
        model.apply(inputs)
        stimulus.append((now_ns, inputs))
    return make_scenario(device, stimulus, model.kernel.now_ns + _wait_ns(model, draw, longest_ns))


def _wait_ns(model: Netlist, draw: Draw, longest_ns: int) -> int:
    now_ns = model.kernel.now_ns
    pending = sorted(at for at in model.kernel.alarms.values() if at != FOREVER)
    pending = [at - now_ns for at in pending if at - now_ns <= longest_ns]
    if pending and draw.chance(0.6):
        wait_ns = draw.one_of(pending) + draw.one_of((-1, 0, 0, 1, 50)) * _CLOCK_NS
    else:
        wait_ns = draw.between(0, draw.one_of((100 * US, 10 * MS, 300 * MS, longest_ns)))
    return max(1, round(wait_ns / _CLOCK_NS)) * _CLOCK_NS


class Moves:
    """Single changes of the inputs: to a threshold, just past it, far past it, or back to rest."""

    def __init__(self, device: Device, draw: Draw) -> None:
        self._device = device
        self._draw = draw
        self._rest = resting_inputs(device)
        self._moves: list[Callable[[Inputs], Inputs]] = [
            *[self._cell] * 6,
            *[self._current, self._terminal] * 4,
            *[self._temperature, self._control, self._calm] * 3,
            *[self._all_cells, self._wire, self._supply],
        ]

    def change(self, inputs: Inputs) -> Inputs:
        return self._draw.one_of(self._moves)(inputs)

    def _near(self, names: tuple[str, ...], step: int) -> int:
        die = self._draw.one_of(self._device.dies)
        name = self._draw.one_of([name for name in names if name in die])
        level = die[name]
        if f"{name}_hyst" in die and self._draw.chance(0.4):
            level += die[f"{name}_hyst"] * (-1 if name.endswith("hot") else 1)
        steps = self._draw.one_of((0, 1, 1, 20, 150)) * self._draw.one_of((-1, 1))
        return (round(level / step) + steps) * step

    def _cell(self, inputs: Inputs) -> Inputs:
        cell = self._draw.between(1, self._device.cells)
        return with_level(inputs, f"cell{cell}", max(0, self._near(_CELL_FIGURES, 1000)))

    def _all_cells(self, inputs: Inputs) -> Inputs:
        return with_level(inputs, "cells", max(0, self._near(_CELL_FIGURES, 1000)))

    def _supply(self, inputs: Inputs) -> Inputs:
        """Share a VDD near one of its thresholds among one chip's cells."""
        counts = self._device.board.cells
        chip = self._draw.between(0, len(counts) - 1)
        share_mv, spare_mv = divmod(self._near(("vdd_min", "v0v"), 1000) // 1000, counts[chip])
        cells, first = list(inputs.cells_uv), sum(counts[:chip])
        for index in range(counts[chip]):
            cells[first + index] = (share_mv + (index < spare_mv)) * 1000
        return inputs._replace(cells_uv=tuple(cells))

    def _current(self, inputs: Inputs) -> Inputs:
        return inputs._replace(cs_uv=0 if self._draw.chance(0.25) else self._near(_CS_FIGURES, 100))

    def _terminal(self, inputs: Inputs) -> Inputs:
        near_uv = self._near(("vld", "vchg_rm"), 1000)
        return inputs._replace(vm_uv=self._draw.one_of((0, 1_000_000, 20_000_000, near_uv)))

    def _temperature(self, inputs: Inputs) -> Inputs:
        sensor = self._draw.between(1, len(inputs.temps_mc))
        level_mc = ROOM_MC if self._draw.chance(0.2) else self._near(_TEMPERATURES, 100)
        return with_level(inputs, f"temp{sensor}", level_mc)

    def _wire(self, inputs: Inputs) -> Inputs:
        wire = self._draw.between(0, self._device.cells)
        return inputs._replace(open_wires=frozenset() if inputs.open_wires else frozenset({wire}))

    def _control(self, inputs: Inputs) -> Inputs:
        family = self._device.family
        name = self._draw.one_of(family.controls)
        near_uv = self._near(("vctl_high", "vctl_low", "vctl_band"), 1000)
        levels: list[int | None] = [0, 0, 3_000_000, near_uv]
        if name in family.floating_controls:
            levels.append(None)
        if family.options.cascades:
            levels.append(near_uv + sum(inputs.cells_uv[-self._device.board.cells[-1] :]))
        return with_level(inputs, name, self._draw.one_of(levels))

    def _calm(self, inputs: Inputs) -> Inputs:
        """Put most inputs back to rest, so that releases get their turn."""
        pairs = zip(self._rest, inputs, strict=True)
        return Inputs._make(rest if self._draw.chance(0.8) else now for rest, now in pairs)
