"""Which rows the model needs to see. It reacts only to comparators, so most rows change nothing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from packguard._chip.comparators import Comparator, Quantity
from packguard._chip.netlist import Netlist
from packguard._logs.log import Integers, Levels, Mask
from packguard._replay.margins import THRESHOLDS
from packguard._replay.waveform import Waveform

Sensed = NDArray[np.int32] | NDArray[np.int64]

_TRIPPING = {((t.figure,), t.above) for t in THRESHOLDS} | {(("vdd_min",), False)}


def _sensed(netlist: Netlist, waveform: Waveform) -> Iterator[tuple[Quantity, Sensed]]:
    """Each quantity that the log moves, with its level in every row."""
    for chip in netlist.chips:
        circuit, front = chip.circuit, chip.front
        cells = waveform.cells_uv[circuit.first_cell : circuit.first_cell + circuit.cells]
        yield front.highest, reduce(np.maximum, cells)
        yield front.lowest, reduce(np.minimum, cells)
        yield front.vdd, reduce(np.add, cells[1:], cells[0].astype(np.int64))
        yield from zip(front.cells, cells, strict=False)
        if circuit.chip < netlist.device.board.thermistors:
            yield front.temp, waveform.temp_mc
    yield netlist.chips[0].front.cs, waveform.cs_uv
    yield netlist.chips[0].front.vm, waveform.vm_uv


def _beyond(comparator: Comparator, levels: Sensed, mark: int) -> Mask:
    return levels > mark if comparator.above else levels < mark


def changing_rows(waveform: Waveform, *netlists: Netlist, figure: str | None = None) -> Integers:
    """The first row that holds, and each later one on which a comparator changes its verdict.

    With `figure`, only the comparators on that threshold count.
    """
    held = waveform.held
    every_row_holds = len(held) == len(waveform.time_ns)
    changes = np.zeros(len(held), np.bool_)
    changes[0] = True
    for netlist in netlists:
        for quantity, levels in _sensed(netlist, waveform):
            played = levels if every_row_holds else levels[held]
            for comparator in quantity.comparators:
                if not comparator.output.readers or (figure and figure not in comparator.figures):
                    continue
                for mark in {comparator.low, comparator.high}:
                    changes[1:] |= np.diff(_beyond(comparator, played, mark))
    return held[changes]


def alarming_rows(waveform: Waveform, netlist: Netlist) -> Mask:
    """The rows in which some die could be timing a protection, or losing its supply."""
    alarming = np.zeros(len(waveform.time_ns), np.bool_)
    for quantity, levels in _sensed(netlist, waveform):
        for comparator in quantity.comparators:
            if (comparator.figures, comparator.above) in _TRIPPING:
                nearest = comparator.low if comparator.above else comparator.high
                alarming |= _beyond(comparator, levels, nearest)
    return alarming


def on_steps(waveform: Waveform, cell_uv: int, cs_uv: int, temp_mc: int) -> Waveform:
    """The levels in a converter's steps, each still on its own side of every threshold."""
    fronts = [chip.front for chip in Netlist(waveform.device).chips]

    def rounded(levels: Levels, step: int, quantities: list[Quantity]) -> Levels:
        marks = [c.low for quantity in quantities for c in quantity.comparators]
        nearest = (levels + step // 2) // step * step
        away: Levels = nearest + np.isin(nearest, marks) * np.sign(levels - nearest) * step
        return away

    on_cells = [quantity for front in fronts for quantity in (front.highest, front.lowest)]
    return replace(
        waveform,
        cells_uv=tuple(rounded(cell, cell_uv, on_cells) for cell in waveform.cells_uv),
        cs_uv=rounded(waveform.cs_uv, cs_uv, [fronts[0].cs]),
        temp_mc=rounded(waveform.temp_mc, temp_mc, [front.temp for front in fronts]),
    )
