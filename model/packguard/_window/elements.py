"""The gates that only a window needs: each stands for a freedom that the datasheet leaves."""

from __future__ import annotations

from packguard._chip.kernel import TimedModule
from packguard._chip.logic import MAYBE, NO, Gate, Signal


class Hull(Gate):
    """Either of two readings."""

    def evaluate(self) -> None:
        first, second = self.inputs
        self.output.write(first.value if first.value == second.value else MAYBE)


class Unspecified(Gate):
    """The first input, except that it may be anything while the second may hold."""

    def evaluate(self) -> None:
        ours, during = self.inputs
        self.output.write(MAYBE if during.value else ours.value)


class Settling(TimedModule):
    """Follows its input within an allowance, starting from NO."""

    def __init__(self, signal: Signal, settle_ns: int) -> None:
        super().__init__(signal.kernel)
        self.input = signal.wakes(self)
        self.output = Signal(self.kernel, self)
        self._settle_ns = settle_ns
        self._level = NO

    def evaluate(self) -> None:
        if self.input.value != self._level:
            self._level = self.input.value
            self.output.write(MAYBE)
            self.wake_at(self.kernel.now_ns + self._settle_ns)

    def expire(self) -> None:
        self.output.write(self._level)
