"""Analog quantities and the comparators that turn them into signals."""

from __future__ import annotations

from bisect import bisect_left, insort
from dataclasses import dataclass, field

from packguard._chip.kernel import FOREVER, Kernel
from packguard._chip.logic import MAYBE, NO, YES, Signal


class Quantity:
    """A voltage or temperature. A change that crosses no threshold costs one range test."""

    def __init__(self, kernel: Kernel, name: str) -> None:
        self.kernel = kernel
        self.name = name
        self.value = 0
        self.comparators: list[Comparator] = []
        self._marks = [-FOREVER, FOREVER]
        self._quiet_above = self._quiet_below = 0

    def attach(self, comparator: Comparator) -> None:
        self.comparators.append(comparator)
        for mark in {comparator.low, comparator.high}:
            insort(self._marks, mark)

    def write(self, value: int) -> None:
        self.value = value
        if self._quiet_above < value < self._quiet_below:
            return
        for comparator in self.comparators:
            comparator.output.write(comparator.verdict(value))
        index = bisect_left(self._marks, value)
        self._quiet_below = self._marks[index]
        self._quiet_above = value if self._quiet_below == value else self._marks[index - 1]


@dataclass(eq=False)
class Comparator:
    """Strictly above or below a threshold that lies from `low` to `high`, made of `figures`."""

    quantity: Quantity
    above: bool
    low: int
    high: int
    figures: tuple[str, ...]
    output: Signal = field(init=False)

    def __post_init__(self) -> None:
        self.output = Signal(self.quantity.kernel, self)
        self.quantity.attach(self)

    def verdict(self, value: int) -> int:
        if self.above:
            return YES if value > self.high else MAYBE if value > self.low else NO
        return YES if value < self.low else MAYBE if value < self.high else NO
