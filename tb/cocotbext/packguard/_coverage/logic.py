"""The netlist read backwards: the input levels and latch states that make a signal true."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packguard._chip.comparators import Comparator
from packguard._chip.kernel import FOREVER
from packguard._chip.logic import NO, YES, And, Not

from .probe import Probe, Stack, State

Term = tuple[int, int, int]
"""A source, and the least and the greatest value that it may have."""
Terms = tuple[Term, ...]
Box = dict[int, tuple[int, int]]
"""Ranges of levels and latch states that hold together. A box is never changed once made."""
Forced = tuple[tuple[int, int], ...]

ANY = (-FOREVER, FOREVER)


def at(source: int, value: int) -> Term:
    return source, value, value


def terms_of(box: Box) -> Terms:
    return tuple((source, low, high) for source, (low, high) in box.items())


def on_steps(span: tuple[int, int], step: int) -> tuple[int, int]:
    """The part of a span that a converter with this step can give."""
    low, high = span
    return low + (-low % step if low > -FOREVER else 0), high - (
        high % step if high < FOREVER else 0
    )


def holds(terms: Iterable[Term], state: State) -> bool:
    for source, low, high in terms:  # noqa: SIM110 (twice as fast as all())
        if not low <= state[source] <= high:
            return False
    return True


class Logic:
    """`ranges` bounds some levels. `never` lists the boxes that no settled state lies in."""

    def __init__(self, probe: Probe, ranges: Mapping[int, tuple[int, int]]) -> None:
        self.probe = probe
        self.ranges = dict(ranges)
        self.never: list[Box] = []
        self._stack_of = {
            source: stack
            for stack in probe.stacks
            for source in (*stack.cells, stack.highest, stack.lowest, stack.vdd)
        }
        self._supports: dict[int, frozenset[int]] = {}
        self._boxes: dict[tuple[int, int, Forced], list[Box]] = {}
        self._solved: dict[Terms, list[Box]] = {}

    def forbid(self, boxes: Iterable[Box]) -> None:
        self.never += boxes
        self._solved.clear()

    def support(self, source: int) -> frozenset[int]:
        """The source and all that it is computed from, as far back as latches and comparators."""
        if source not in self._supports:
            driver = self.probe.driver(source)
            inputs = () if driver is None or isinstance(driver, Comparator) else driver.inputs
            below = (self.support(self.probe.source(signal)) for signal in inputs)
            self._supports[source] = frozenset({source}).union(*below)
        return self._supports[source]

    def boxes(self, source: int, value: int, forced: Forced = ()) -> list[Box]:
        """Every way for a signal to have a value, were the `forced` signals as given."""
        if forced:
            forced = tuple(pair for pair in forced if pair[0] in self.support(source))
        key = (source, value, forced)
        if key not in self._boxes:
            self._boxes[key] = self._expand(source, value, forced)
        return self._boxes[key]

    def solve(self, terms: Terms) -> list[Box]:
        """Every way for a settled state to meet all the terms."""
        if terms not in self._solved:
            found: list[Box] = [{}]
            for source, low, high in terms:
                analog = source in self.probe.steps
                found = self.both(
                    found, self._within(source, low, high) if analog else self.boxes(source, low)
                )
            self._solved[terms] = [box for box in map(self.settled, found) if box is not None]
        return self._solved[terms]

    def both(self, left: Sequence[Box], right: Sequence[Box]) -> list[Box]:
        return _widest([box for a in left for b in right if (box := self.join(a, b)) is not None])

    def meet(self, left: Sequence[Box], right: Sequence[Box]) -> bool:
        return any(self.join(a, b) is not None for a in left for b in right)

    def join(self, left: Box, right: Box) -> Box | None:
        box, stacks = left.copy(), []
        for source, span in right.items():
            if source in left:
                low, high = left[source]
                span = (max(low, span[0]), min(high, span[1]))
                if span[0] > span[1]:
                    return None
            box[source] = span
            if (stack := self._stack_of.get(source)) and stack not in stacks:
                stacks.append(stack)
        return box if all(_cells_fit(box, stack) for stack in stacks) else None

    def settled(self, box: Box) -> Box | None:
        """The box with the latch states that follow from it, or None if it cannot last."""
        for never in self.never:
            undecided = None
            for source, (low, high) in never.items():
                least, most = box.get(source, ANY)
                if low <= least and most <= high:
                    continue
                if undecided is not None or source in box or source not in self.probe.latches:
                    break
                undecided = source
            else:
                if undecided is None:
                    return None
                other = never[undecided][0] ^ YES
                return self.settled({**box, undecided: (other, other)})
        return box

    def _within(self, source: int, low: int, high: int) -> list[Box]:
        low, high = on_steps((low, high), self.probe.steps[source])
        least, most = self.ranges.get(source, ANY)
        low, high = max(low, least), min(high, most)
        return [{source: (low, high)}] if low <= high else []

    def _expand(self, source: int, value: int, forced: Forced) -> list[Box]:
        probe = self.probe
        for other, level in forced:
            if other == source:
                return [{}] if level == value else []
        if source in probe.latches:
            return [{source: (value, value)}]
        driver = probe.driver(source)
        if driver is None:
            return [{}] if probe.watched[source].value == value else []
        if isinstance(driver, Comparator):
            quantity, edge = probe.source(driver.quantity), driver.low + driver.above
            if driver.above == (value == YES):
                return self._within(quantity, edge, FOREVER)
            return self._within(quantity, -FOREVER, edge - 1)
        inputs = [probe.source(signal) for signal in driver.inputs]
        if isinstance(driver, Not):
            return self.boxes(inputs[0], value ^ YES, forced)
        if isinstance(driver, And) == (value == NO):
            return _widest([box for each in inputs for box in self.boxes(each, value, forced)])
        found: list[Box] = [{}]
        for each in inputs:
            found = self.both(found, self.boxes(each, value, forced))
        return found


def _widest(boxes: list[Box]) -> list[Box]:
    """The boxes that lie inside no other."""
    kept: list[Box] = []
    for box in sorted(boxes, key=len) if len(boxes) > 1 else boxes:
        if not any(_inside(box, other) for other in kept):
            kept.append(box)
    return kept


def _inside(box: Box, other: Box) -> bool:
    return other.keys() <= box.keys() and all(
        low <= box[source][0] and box[source][1] <= high for source, (low, high) in other.items()
    )


def _cells_fit(box: Box, stack: Stack) -> bool:
    """False only if no cell voltages give this highest cell, lowest cell and sum."""
    highest, lowest = box.get(stack.highest, ANY), box.get(stack.lowest, ANY)
    vdd, count = box.get(stack.vdd, ANY), len(stack.cells)
    floor, ceiling = lowest[0], highest[1]
    if floor > ceiling or floor * count > vdd[1] or ceiling * count < vdd[0]:
        return False
    cells = [box[cell] for cell in stack.cells if cell in box]
    if any(low > ceiling or high < floor for low, high in cells):
        return False
    return len(cells) < count or (
        max(high for _, high in cells) >= highest[0] and min(low for low, _ in cells) <= lowest[1]
    )
