"""Comparator flags: packguard stands in for an analog front end with typical thresholds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations_with_replacement

from packguard._inputs import Inputs, level_of, with_level

from .lanes import Lanes, Reading
from .spec import Flag, Port
from .thresholds import Threshold

Levels = tuple[int, ...]


class ImpossibleFlagsError(Exception):
    """No level of an input gives the flags that a bench drives."""


class Comparators:
    """All the flags on one input: `cells` (with their sum), `cs`, `vm` or `temp`."""

    def __init__(
        self,
        key: str,
        flags: Sequence[Flag],
        limits: Mapping[str, Threshold],
        ports: Mapping[str, Port],
        channels: int,
    ) -> None:
        self.key = key
        self.lanes = [Lanes(f.pin, ports, channels if f.cells == "each" else 1) for f in flags]
        self._flags = [(flag, limits[flag.threshold]) for flag in flags]
        self._own = [(flag, level) for flag, level in self._flags if level.input == key]
        self._bands = [level for level in limits.values() if level.input == key]
        marks = {mark for band in self._bands for mark in (band.low, band.typical, band.high)}
        self._candidates = sorted({mark + step for mark in marks for step in (-1, 0, 1)})

    @property
    def symbols(self) -> list[str]:
        return list(dict.fromkeys(level.symbol for _, level in self._flags))

    def encode(self, inputs: Inputs) -> dict[str, int | float]:
        values: dict[str, int | float] = {}
        for lanes, states in zip(self.lanes, self._states(self._levels(inputs)), strict=True):
            values |= lanes.pack_switches(states)
        return values

    def received(self, inputs: Inputs) -> Inputs:
        """Levels that give the same flags, moved out of the flagged thresholds' limits.

        The design sees only the flag, so it has no excuse to doubt a level that is inside them.
        """
        levels = self._levels(inputs)
        moved = tuple(map(self._decided, levels))
        return self._with(inputs, moved) if self._states(moved) == self._states(levels) else inputs

    def decode(self, readings: Mapping[str, Reading], rest: Inputs) -> Inputs:
        """`rest` with levels that give these flags, and are otherwise as harmless as can be."""
        resting = self._levels(rest)
        count = len(resting)
        wanted = [
            lanes.switches(readings, count if flag.cells == "each" else 1)
            for lanes, (flag, _) in zip(self.lanes, self._flags, strict=True)
        ]
        usual = resting[0]
        ranked = sorted({usual, *self._candidates}, key=lambda v: (self._doubt(v), abs(v - usual)))
        choices = {self._sides(level): level for level in reversed(ranked)}
        ordered = sorted(choices.values(), key=ranked.index)
        for levels in self._packs(ordered, wanted, count):
            if self._states(levels) == wanted:
                return self._with(rest, levels)
        shown = ", ".join(f"{p.name} = {readings[p.name]}" for ls in self.lanes for p in ls.ports)
        raise ImpossibleFlagsError(f"no level of {self.key} gives the flags {shown}")

    def _packs(self, levels: list[int], wanted: list[list[bool]], count: int) -> Iterable[Levels]:
        """Packs that obey the flags of single cells, with up to two cells that stand out."""
        each = [
            (flag, limits, states)
            for (flag, limits), states in zip(self._flags, wanted, strict=True)
            if flag.cells == "each"
        ]
        allowed = [
            [v for v in levels if all(_raised(f, t, v) == states[cell] for f, t, states in each)]
            for cell in range(count)
        ]
        if not all(allowed):
            return
        # Only cells near 0 V can explain a flag that says the supply is lost.
        for common in [*levels, *[0] * (self.key == "cells")]:
            base = [common if common in own or not each else own[0] for own in allowed]
            for outliers in [(), *combinations_with_replacement(levels, 2)]:
                pack, free = list(base), list(range(count))
                for level in dict.fromkeys(outliers):
                    if (cell := next((c for c in free if level in allowed[c]), None)) is not None:
                        pack[cell] = level
                        free.remove(cell)
                yield tuple(pack)

    def _states(self, levels: Levels) -> list[list[bool]]:
        states = []
        for flag, limits in self._flags:
            seen = [sum(levels)] if limits.input == "vdd" else levels
            raised = [_raised(flag, limits, level) for level in seen]
            if flag.cells in ("any", "all"):
                raised = [any(raised) if flag.cells == "any" else all(raised)]
            states.append(raised)
        return states

    def _sides(self, level: int) -> tuple[bool, ...]:
        return tuple(_raised(flag, limits, level) for flag, limits in self._own)

    def _doubt(self, level: int) -> int:
        return sum(band.low <= level <= band.high for band in self._bands)

    def _decided(self, level: int) -> int:
        if not any(limits.low <= level <= limits.high for _, limits in self._own):
            return level
        sides = self._sides(level)
        alike = [other for other in (level, *self._candidates) if self._sides(other) == sides]
        return min(alike, key=lambda other: (self._doubt(other), abs(other - level)))

    def _levels(self, inputs: Inputs) -> Levels:
        level = level_of(inputs, self.key)
        assert isinstance(level, int | tuple)
        return level if isinstance(level, tuple) else (level,)

    def _with(self, inputs: Inputs, levels: Levels) -> Inputs:
        return with_level(inputs, self.key, levels if self.key == "cells" else levels[0])


def _raised(flag: Flag, limits: Threshold, level: int) -> bool:
    return level > limits.typical if flag.above else level < limits.typical
