"""The ADC, or the `real` port, between a level and the design."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from packguard._inputs import unit_of

from .lanes import Lanes
from .thresholds import Threshold


class Converter:
    def __init__(self, lanes: Lanes, thresholds: Sequence[Threshold]) -> None:
        pin, bits = lanes.pin, lanes.bits
        self.lanes = lanes
        self._pin = pin
        self._unit = unit_of(pin.key)
        self._thresholds = thresholds
        if pin.scale is None and bits is not None:
            example = "0.5 C" if pin.key == "temp" else "1 mV"
            raise pin.error(f"say what one code of {lanes.port_of(0)} is worth: scale: {example}")
        self._scale = pin.scale or Fraction(self._unit.from_si(1))
        self._range: list[int] | None = None
        if bits is not None:
            least = -(1 << bits - 1) if pin.signed else 0
            self._range = sorted(self.level(code) for code in (least, least + (1 << bits) - 1))

    def level(self, code: int | float) -> int:
        return round(self._pin.offset + Fraction(code) * self._scale)

    def code(self, level: int) -> int | float:
        """The code for a level that `received` gave."""
        exact = (level - self._pin.offset) / self._scale
        if self._range is None:
            return float(exact)
        return round((self._clipped(level) - self._pin.offset) / self._scale)

    def received(self, level: int, lean: int = 0) -> int:
        """The level of the code that the design is given for this one.

        That is the nearest code, unless it would bring a level from outside a threshold's limits
        into them: there either answer passes, so a threshold just outside would go unseen. Where
        no limit is near, a `lean` above or below 0 rounds up or down.
        """
        if self._range is None:
            return level
        if not self._pin.clip and self.clips(level):
            raise self._pin.error(self._too_wide(level))
        level = self._clipped(level)
        exact = (level - self._pin.offset) / self._scale
        under, over = sorted((self.level(math.floor(exact)), self.level(math.ceil(exact))))
        if level in (under, over):
            return level
        up = any(under <= limits.high <= level for limits in self._thresholds)
        down = any(level <= limits.low <= over for limits in self._thresholds)
        way = up - down or lean or (1 if over - level < level - under else -1)
        return over if way > 0 else under

    def clips(self, level: int) -> bool:
        return self._range is not None and level != self._clipped(level)

    def out_of_reach(self) -> Iterator[tuple[Threshold, str]]:
        """Each threshold that the codes cannot straddle, with a sentence that says so."""
        for limits in self._thresholds if self._range else ():
            assert self._range is not None
            if not self._range[0] < limits.low <= limits.high < self._range[1]:
                low, high = self._unit.show(limits.low), self._unit.show(limits.high)
                yield (
                    limits,
                    f"{self._span()}, so it cannot cross {limits.symbol} ({low} to {high})",
                )

    def describe(self) -> str:
        if self._range is None:
            return "real"
        least, most = map(self._unit.show, self._range)
        return f"{least} to {most} in steps of {self._unit.show(round(abs(self._scale)))}"

    def notes(self) -> Iterator[str]:
        coarse = [t.symbol for t in self._thresholds if 0 < t.high - t.low < abs(self._scale)]
        if coarse and self._range:
            yield (
                f"one code of {self._pin.key} is {self._unit.show(round(abs(self._scale)))}, wider "
                f"than the limits of {', '.join(coarse)}: checked only to within one code"
            )

    def _clipped(self, level: int) -> int:
        assert self._range is not None
        return min(max(level, self._range[0]), self._range[1])

    def _span(self) -> str:
        assert self._range is not None
        least, most = map(self._unit.show, self._range)
        return f"{self.lanes.port_of(0)} spans {least} to {most} in {self.lanes.bits} bits"

    def _too_wide(self, level: int) -> str:
        negative = (level - self._pin.offset) / self._scale < 0 and not self._pin.signed
        signed = "signed: true if its codes are, or " if negative else ""
        return (
            f"{self._unit.show(level)} does not fit, as {self._span()}; "
            f"add {signed}clip: true if the ADC saturates"
        )
