"""What the chip is shown of the circuit: readings that move in steps, but cross on time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence

from packguard._inputs import Inputs
from packguard._pack.circuit import Point
from packguard._parts.device import Device, Die

CELL_BAND_V = 1e-3
_NOISE_V = 1e-10
"""Nearer to a threshold than this is on it, so that 10 A in 5 mOhm is exactly 50 mV."""


class Channel:
    """One voltage. It is read again when it has moved by its band, or crosses a threshold.

    A reading is a whole number of `step_uv`, on the same side of every threshold as the voltage,
    so that a design's converter changes nothing.
    """

    def __init__(
        self, die: Die, figures: Iterable[str], step_uv: int, band_v: float, share: float = 0.0
    ) -> None:
        self._marks_uv = sorted({die[name] for name in figures if name in die})
        self._marks = [uv / 1e6 for uv in self._marks_uv]
        self._vbal = die.get("vbal", 0) / 1e6
        self._step_uv, self._band_v, self._share = step_uv, band_v, share
        self._taken_v = self._low_v = self._high_v = float("nan")
        self.reading_uv = 0

    def band(self, volts: float) -> float:
        return self._band_v + self._share * abs(volts)

    def crossed(self, volts: float, bleeding: bool) -> bool:
        """Without hysteresis, a cell that bleeds down to VBAL would switch on every clock."""
        if self._low_v <= volts <= self._high_v:
            return False
        return not (bleeding and self._vbal - CELL_BAND_V < volts <= self._vbal + _NOISE_V)

    def stale(self, volts: float, bleeding: bool) -> bool:
        return abs(volts - self._taken_v) >= self.band(volts) or self.crossed(volts, bleeding)

    def read(self, volts: float) -> None:
        marks, step = self._marks, self._step_uv
        below, above = bisect_left(marks, volts - _NOISE_V), bisect_right(marks, volts + _NOISE_V)
        self._taken_v = volts
        if below < above:
            self._low_v, self._high_v = marks[below] - 2 * _NOISE_V, marks[below] + 2 * _NOISE_V
            self.reading_uv = self._marks_uv[below]
            return
        self._low_v, self._high_v = -1e9, 1e9
        least_uv, most_uv = -(10**15), 10**15
        if below:
            self._low_v = marks[below - 1] + _NOISE_V
            least_uv = self._nearest(self._marks_uv[below - 1]) + step
        if below < len(marks):
            self._high_v = marks[below] - _NOISE_V
            most_uv = self._nearest(self._marks_uv[below]) - step
        exact_uv = round(volts * 1e6)
        stepped_uv = min(max(self._nearest(exact_uv), least_uv), most_uv)
        self.reading_uv = stepped_uv if least_uv <= most_uv else exact_uv

    def _nearest(self, uv: int) -> int:
        return (uv + self._step_uv // 2) // self._step_uv * self._step_uv


class Sensor:
    """Every voltage that the pack gives a device."""

    def __init__(self, device: Device) -> None:
        thresholds = ("voc", "vocr", "vod", "vodr", "vbal", "vlv", "vow")
        self._cells = [
            Channel(die, thresholds, 1000, CELL_BAND_V)
            for die, count in zip(device.dies, device.board.cells, strict=True)
            for _ in range(count)
        ]
        self._cells_uv: tuple[int, ...] = ()
        lowest = device.dies[0]
        self.cs = Channel(lowest, ("vec1", "vec2", "vshr", "vcoc", "vdch"), 100, 1e-4, 0.01)
        self.vm = Channel(lowest, ("vld", "vchg_rm"), 1000, 0.01, 0.02)

    def crossed(self, point: Point, bleeding: Sequence[bool]) -> bool:
        return any(c.crossed(volts, bleeds) for c, volts, bleeds in self._each(point, bleeding))

    def stale(self, point: Point, bleeding: Sequence[bool]) -> bool:
        return any(c.stale(volts, bleeds) for c, volts, bleeds in self._each(point, bleeding))

    def read(self, point: Point, bleeding: Sequence[bool]) -> None:
        for channel, volts, bleeds in self._each(point, bleeding):
            if channel.stale(volts, bleeds):
                channel.read(volts)
        # The same object for the same levels saves memory, and the model skips it.
        if (cells_uv := tuple(cell.reading_uv for cell in self._cells)) != self._cells_uv:
            self._cells_uv = cells_uv

    def onto(self, inputs: Inputs) -> Inputs:
        return inputs._replace(
            cells_uv=self._cells_uv,
            cs_uv=self.cs.reading_uv,
            vm_uv=self.vm.reading_uv,
        )

    def _each(
        self, point: Point, bleeding: Sequence[bool]
    ) -> Iterator[tuple[Channel, float, bool]]:
        yield self.cs, point.cs_v, False
        yield self.vm, point.vm_v, False
        yield from zip(self._cells, point.cells_v, bleeding, strict=True)
