"""The elements that the rules are written in, here with the figures of one die."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from packguard._chip.comparators import Comparator, Quantity
from packguard._chip.kernel import Kernel
from packguard._chip.latch import AT_ONCE, PROMPTLY, Arc, DieLatch, Latch
from packguard._chip.logic import NO, YES, Signal
from packguard._inputs import Inputs
from packguard._parts.device import Device


class Circuit:
    """One chip of a device. The window check subclasses it to stand for all legal dies at once."""

    inputs: Inputs

    def __init__(self, kernel: Kernel, device: Device, chip: int) -> None:
        self.kernel = kernel
        self.device = device
        self.chip = chip
        self.figures = device.figures[chip]
        self.options = device.family.options
        self.first_cell = sum(device.board.cells[:chip])
        """How many cells lie below this chip."""
        self.cells = device.board.cells[chip]
        self.always = Signal(kernel, None, YES)
        self.never = Signal(kernel, None, NO)
        self.powered = self.always
        """Resets the latches made from now on. The front end wires it to the supply."""
        self.latches: dict[str, Latch] = {}
        self.comparators: dict[tuple[str, bool, tuple[str, ...]], Comparator] = {}
        self.observers: list[Callable[[Latch], None]] = []
        """Called with each latch that changes."""

    def has(self, figure: str) -> bool:
        return figure in self.figures

    def where(self, option: bool, signal: Signal) -> Signal:
        """`signal` on a part that has this option, and otherwise never."""
        return signal if option else self.never

    def switch(self, name: str) -> bool:
        return name in self.device.switches

    def span(self, figure: str) -> tuple[int, int]:
        """The least and the greatest value that this figure can have here."""
        value = self.device.dies[self.chip].get(figure, self.figures[figure].typ)
        return value, value

    def delay_ns(self, arc: Arc) -> tuple[int, int]:
        return (0, 0) if arc.delay in (AT_ONCE, PROMPTLY) else self.span(arc.delay)

    def quantity(self, name: str) -> Quantity:
        return Quantity(self.kernel, name)

    def above(self, quantity: Quantity, figure: str, plus: str | None = None) -> Signal:
        """Whether a quantity is above a figure; never, on a part that lacks the figure."""
        return self._compare(quantity, True, figure, plus)

    def below(self, quantity: Quantity, figure: str, minus: str | None = None) -> Signal:
        return self._compare(quantity, False, figure, minus)

    def latch(
        self,
        name: str,
        sets: Sequence[Arc],
        clears: Sequence[Arc],
        initial: Signal | None = None,
    ) -> Signal:
        """A latch's output. One that nothing on this part can set is left out."""
        if initial is None:
            initial = self.never
        if initial.is_always(NO) and all(arc.condition is None for arc in sets):
            return self.never
        self.latches[name] = self._make_latch(name, (sets, clears), initial)
        return self.latches[name].output

    def promptly(self, signal: Signal) -> Signal:
        """`signal`, where a pin follows it with no delay that the datasheet lists."""
        return signal

    def leniently(self, ours: Signal, other: Callable[[], Signal]) -> Signal:
        """Our reading of the datasheet, where other designs may follow the `other` one."""
        return ours

    def unspecified(self, ours: Signal, during: Callable[[], Signal]) -> Signal:
        """Our reading of the datasheet, where other designs may do anything `during` a state."""
        return ours

    def waivable(self, clause: str, signal: Signal) -> Signal:
        """`signal`, where a design may be excused for lacking a function that has no latch."""
        return signal

    def _make_latch(
        self, name: str, arcs: tuple[Sequence[Arc], Sequence[Arc]], initial: Signal
    ) -> Latch:
        return DieLatch(self, name, arcs, initial, self.powered)

    def _compare(self, quantity: Quantity, above: bool, figure: str, offset: str | None) -> Signal:
        if not self.has(figure):
            return self.never
        figures = (figure, offset) if offset else (figure,)
        key = (quantity.name, above, figures)
        if key not in self.comparators:
            low, high = self.span(figure)
            least, most = self.span(offset) if offset else (0, 0)
            low, high = (low + least, high + most) if above else (low - most, high - least)
            self.comparators[key] = Comparator(quantity, above, low, high, figures)
        return self.comparators[key].output
