"""The boards that a part is covered on, each with its bins."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from packguard._chip.logic import NO, YES
from packguard._inputs import ROOM_MC, Stimulus
from packguard._parts.board import Thresholds
from packguard._parts.device import Device
from packguard._units import MS

from .bins import Bin, History
from .derive import Deriver
from .logic import Logic, at, on_steps
from .probe import Probe
from .reach import Reach
from .thresholds import interlocks, thresholds

# Unequal chips, so that a design which mixes them up is caught.
_CASCADE = (5, 4)
_UPPER = Thresholds(charge_hot_mc=70_000, discharge_hot_mc=70_000, charge_cold_mc=None)


class Space:
    """One board, with a model to run on it.

    `ranges` bounds the levels of some inputs, and `pins` names the outputs that are watched.
    """

    def __init__(
        self,
        device: Device,
        ranges: Mapping[str, tuple[int, int]] = {},
        pins: Collection[str] | None = None,
    ) -> None:
        self.device = device
        self.probe = probe = Probe(device)
        sources = self.input_sources()
        bounds = {source: span for name, span in ranges.items() for source in sources[name]}
        bounds = {source: on_steps(span, probe.steps[source]) for source, span in bounds.items()}
        if "cells" in ranges:
            low, high = ranges["cells"]
            bounds |= {s.vdd: (low * len(s.cells), high * len(s.cells)) for s in probe.stacks}
        for chip, stack in list(zip(probe.netlist.chips, probe.stacks, strict=True))[1:]:
            bounds[probe.source(chip.front.cs)] = (0, 0)
            if device.board.upper is None:
                bounds[stack.temp] = (ROOM_MC, ROOM_MC)
        self.logic = Logic(probe, bounds)
        self.reach = Reach(self.logic, device.pins if pins is None else pins)

    def input_sources(self) -> dict[str, list[int]]:
        """The sources that each kind of input moves."""
        probe, stacks = self.probe, self.probe.stacks
        return {
            "cells": [*probe.cells, *(each for s in stacks for each in (s.highest, s.lowest))],
            "cs": [probe.cs],
            "vm": [probe.vm],
            "temp": [stack.temp for stack in stacks],
            "open": [*probe.wires, *(stack.open_wires for stack in stacks)],
            **{name: [source] for name, source in probe.controls.items()},
        }

    def history(self, first: int = 0) -> History:
        return History(self.probe, self.reach.sights, first)

    def hits(self, bins: Iterable[Bin], stimulus: Stimulus, until_ns: int) -> dict[str, int]:
        """The bins that a run hits, each with the time by which it has."""
        self.probe.play(stimulus, until_ns)
        return self.hits_so_far(bins)

    def hits_so_far(self, bins: Iterable[Bin]) -> dict[str, int]:
        history = self.history()
        times = ((each.name, history.first_hit_ns(each)) for each in bins)
        return {name: time_ns for name, time_ns in times if time_ns is not None}


def boards(main: Device) -> list[Device]:
    """The main board; then one for every other cell count, and a cascade if the chip has one."""
    family, board = main.family, main.board
    others = [replace(board, cells=(count,), upper=None) for count in family.straps]
    if family.options.cascades:
        others.append(replace(board, cells=_CASCADE, upper=_UPPER))
    return [main, *(replace(main, board=each) for each in others if each.cells != board.cells)]


@lru_cache(maxsize=16)
def derived(device: Device, is_main: bool) -> tuple[Bin, ...]:
    """The bins of a board. They serve any `Space` of it, since all number their sources alike."""
    space = Space(device)
    made = _main_bins(space) if is_main else _count_bins(space)
    if device.chips > 1:
        made = iter([*made, *_cascade_bins(space)])
    return tuple(map(space.reach.judge, made))


def _main_bins(space: Space) -> Iterator[Bin]:
    d = Deriver(space.reach)
    yield from (*d.paths(), *d.floating(), *thresholds(d), *d.delays(), *d.dips())
    yield from d.positions("position/", d.stack.cells, "cells.position")
    yield from d.wires("position/", d.stack.wires, "cells.position")
    yield from (*interlocks(d), *d.crosses(), *d.supply())


def _count_bins(space: Space) -> Iterator[Bin]:
    """The top cell of a smaller pack is watched; the unused channels above it are not."""
    if space.device.chips == 1:
        d = Deriver(space.reach)
        yield from _ends(d, f"count/{space.device.cells} cells: ", [-1], "cells.count")


def _ends(d: Deriver, name: str, ends: list[int], clause: str) -> Iterator[Bin]:
    cells = [d.stack.cells[end] for end in ends]
    yield from d.positions(name, cells, clause)
    yield from d.wires(name, [d.stack.wires[-1]], clause)
    for cell in cells if d.chip.balancer else ():
        pin = f"BAL{cell - d.probe.cells[0] + 1}"
        bleeds = d.phase(at(d.probe.pins[pin], YES), at(d.latches["balancing"], YES), least_ns=MS)
        yield Bin(f"{name}{pin} bleeds", clause, (bleeds,))


def _cascade_bins(space: Space) -> Iterator[Bin]:
    lowest, top = Deriver(space.reach), Deriver(space.reach, space.device.chips - 1)
    yield from _ends(lowest, "cascade/lowest chip: ", [-1], "cascade.numbering")
    yield from _ends(top, "cascade/top chip: ", [0, -1], "cascade.numbering")
    cchg = lowest.probe.source(lowest.chip.front.cchg)
    for way in top.ways_of(top.protections.values()):
        # An upper chip has no sense resistor, so its current protections are no part of a cascade.
        if not all(
            space.logic.boxes(sets.condition, YES) for sets in space.probe.ways[way.latch][NO]
        ):
            continue
        for text, terms in top.alone(way).items():
            clause = "cascade.cchg" if cchg in space.logic.support(way.condition) else None
            name = f"cascade/top chip: {top.name(way)}: {text}"
            yield top.change(name, clause or "cascade.outputs", way, terms)
        if way.value:
            flowing = (at(lowest.latches["discharging"], YES),)
            name = f"cascade/top chip: {top.name(way)} while the lowest is discharging"
            yield top.change(name, "cascade.lowest_senses", way, flowing)
    for label, dead, alive in (("top", top, lowest), ("lowest", lowest, top)):
        terms = (at(dead.stack.powered, NO), at(alive.stack.powered, YES))
        phases = (top.phase(at(space.probe.pins["DO"], YES)), top.phase()._replace(terms=terms))
        yield Bin(f"cascade/the {label} chip alone loses its supply", "cascade.outputs", phases)
