"""The levels that a log puts on the pins, as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from packguard._errors import InputError
from packguard._inputs import ROOM_MC, Inputs
from packguard._logs.log import Floats, Integers, Levels, Log
from packguard._parts.device import Device
from packguard._trace import show_time

# A log has no VM. These levels lie clear of every die's VCHG_RM and VLD.
VM_CHARGER_UV = -100_000
VM_NOTHING_UV = 1_000_000
VM_LOAD_UV = 3_000_000

_LARGEST_CS_UV = 1_000_000_000
_BATCH_ROWS = 4096


@dataclass(frozen=True, eq=False)
class Waveform:
    """An entry a row. Time starts at 0 and never falls; of rows at one time, the last holds."""

    device: Device
    lines: Integers
    time_ns: Integers
    cells_uv: tuple[Levels, ...]
    cs_uv: Levels
    vm_uv: Levels
    temp_mc: Levels
    current_a: Floats

    @property
    def until_ns(self) -> int:
        return int(self.time_ns[-1])

    @cached_property
    def highest_uv(self) -> Levels:
        return reduce(np.maximum, self.cells_uv)

    @cached_property
    def lowest_uv(self) -> Levels:
        return reduce(np.minimum, self.cells_uv)

    @cached_property
    def held(self) -> Integers:
        """The rows that last for some time, and the last row."""
        return np.flatnonzero(np.diff(self.time_ns, append=self.time_ns[-1] + 1))

    def row_at(self, time_ns: int) -> int:
        return int(self.time_ns.searchsorted(time_ns, "right")) - 1

    def take(self, rows: Integers, time_ns: Integers) -> Waveform:
        """These rows, at these times."""
        taken = {id(cell): cell for cell in self.cells_uv}
        taken = {key: cell[rows] for key, cell in taken.items()}
        cells_uv = tuple(taken[id(cell)] for cell in self.cells_uv)
        others = (self.cs_uv[rows], self.vm_uv[rows], self.temp_mc[rows])
        return Waveform(
            self.device, self.lines[rows], time_ns, cells_uv, *others, self.current_a[rows]
        )

    def stimulus(self, rows: Integers) -> Iterator[tuple[int, Inputs]]:
        """The inputs at these rows. Levels that repeat are one object, which the model skips."""
        thermistors = self.device.board.thermistors
        cells_uv: tuple[int, ...] = ()
        temps_mc: tuple[int, ...] = ()
        for start in range(0, len(rows), _BATCH_ROWS):
            batch = rows[start : start + _BATCH_ROWS]
            stacks = zip(*(cell[batch].tolist() for cell in self.cells_uv), strict=True)
            others = (self.time_ns, self.cs_uv, self.vm_uv, self.temp_mc)
            for stack, time_ns, cs_uv, vm_uv, temp_mc in zip(
                stacks, *(levels[batch].tolist() for levels in others), strict=True
            ):
                if stack != cells_uv:
                    cells_uv = stack
                if not temps_mc or temp_mc != temps_mc[0]:
                    temps_mc = (temp_mc,) * thermistors
                yield time_ns, Inputs(cells_uv, cs_uv, vm_uv, temps_mc)


def make_waveform(log: Log, device: Device, rsense_ohm: float | None, rest_a: float) -> Waveform:
    """A current within `rest_a` of zero means that nothing is attached."""
    rows = len(log.time_ns)
    current_a = np.zeros(rows) if log.current_a is None else log.current_a
    cs_uv = np.rint(current_a * (-1e6 * (rsense_ohm or 0)))
    vm_uv = np.full(rows, VM_NOTHING_UV, np.int32)
    vm_uv[current_a > rest_a] = VM_CHARGER_UV
    vm_uv[current_a < -rest_a] = VM_LOAD_UV
    return Waveform(
        device,
        log.lines,
        log.time_ns,
        _cells(log, device.cells),
        np.clip(cs_uv, -_LARGEST_CS_UV, _LARGEST_CS_UV).astype(np.int32),
        vm_uv,
        np.full(rows, ROOM_MC, np.int32) if log.temp_mc is None else log.temp_mc,
        current_a,
    )


def _cells(log: Log, count: int) -> tuple[Levels, ...]:
    """Repeating the log's cells leaves the highest and the lowest as they are."""
    cells: Sequence[Levels] = log.cells_uv
    if log.whole_pack:
        cells = [np.rint(cells[0] / count).astype(np.int32)]
    return tuple(cells[cell % len(cells)] for cell in range(count))


def stretch(waveform: Waveform, start_ns: int, end_ns: int | None) -> Waveform:
    """The part from `start_ns` to `end_ns`, with its time counted from its own start."""
    if start_ns == 0 and end_ns is None:
        return waveform
    last_ns = waveform.until_ns if end_ns is None else min(end_ns, waveform.until_ns)
    if not 0 <= start_ns < last_ns:
        raise InputError(
            f"--from and --to leave nothing of a log that runs from 0 to "
            f"{show_time(waveform.until_ns)}; count them from its first row"
        )
    rows = np.arange(waveform.row_at(start_ns), waveform.row_at(last_ns) + 1)
    time_ns = np.maximum(waveform.time_ns[rows], start_ns)
    if time_ns[-1] < last_ns:
        rows, time_ns = np.append(rows, rows[-1]), np.append(time_ns, last_ns)
    return waveform.take(rows, time_ns - start_ns)


def load_after_power_up(waveform: Waveform) -> Waveform:
    """A chip that powers up locked lets DO on only without a load, which the log's pack has had."""
    device = waveform.device
    if not device.family.options.powers_up_locked:
        return waveform
    unlocked_ns = device.figures[0]["tllr"].max
    last = waveform.row_at(unlocked_ns)
    if not (waveform.vm_uv[: last + 1] == VM_LOAD_UV).any():
        return waveform
    if unlocked_ns < waveform.until_ns:
        rows = np.insert(np.arange(len(waveform.time_ns)), last, last)
        waveform = waveform.take(rows, np.insert(waveform.time_ns, last + 1, unlocked_ns))
    vm_uv = waveform.vm_uv.copy()
    vm_uv[: last + 1] = np.minimum(vm_uv[: last + 1], VM_NOTHING_UV)
    return replace(waveform, vm_uv=vm_uv)
