"""Analog quantities and the comparators that turn them into signals."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable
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
        self._verdicts: dict[tuple[int, int], list[tuple[Signal, int]]] = {}
        """What the comparators say on each mark and between each two, once that is known."""

    def attach(self, comparator: Comparator) -> None:
        self.comparators.append(comparator)
        for mark in {comparator.low, comparator.high}:
            insort(self._marks, mark)
        self._verdicts.clear()

    def write(self, value: int) -> None:
        self.value = value
        if self._quiet_above < value < self._quiet_below:
            return
        index = bisect_left(self._marks, value)
        self._quiet_below = below = self._marks[index]
        self._quiet_above = above = value if below == value else self._marks[index - 1]
        verdicts = self._verdicts.get((above, below))
        if verdicts is None:
            verdicts = [(each.output, each.verdict(value)) for each in self.comparators]
            self._verdicts[above, below] = verdicts
        for output, verdict in verdicts:
            if verdict != output.value:
                output.write(verdict)

    @staticmethod
    def write_each(quantities: Iterable[Quantity], values: Iterable[int]) -> None:
        """`write`, without a call for each that crosses nothing. Spare values are dropped."""
        for quantity, value in zip(quantities, values):  # noqa: B905 - a keyword slows zip down
            if quantity._quiet_above < value < quantity._quiet_below:
                quantity.value = value
            else:
                quantity.write(value)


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
