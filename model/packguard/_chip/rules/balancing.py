"""Balancing: which cells bleed, and when."""

from __future__ import annotations

from packguard._chip.circuit import Circuit
from packguard._chip.latch import AT_ONCE, Arc
from packguard._chip.logic import Signal, any_of
from packguard._chip.rules.frontend import FrontEnd


class Balancer:
    """`inhibited` stops balancing; `any_protection` may, in other designs.

    A cell bleeds while balancing is `running`, the cell `asks`, and its side does not wait.
    """

    def __init__(
        self, c: Circuit, front: FrontEnd, inhibited: Signal, any_protection: Signal
    ) -> None:
        uneven = c.above(front.highest, "vbal") & c.below(front.lowest, "vbal")
        allowed = c.leniently(~inhibited, lambda: ~inhibited & ~any_protection)
        wanted = uneven & allowed
        self.running = c.latch(
            "balancing",
            sets=[Arc("balancing.detect", "tbal", {"{highest} passed VBAL": wanted})],
            clears=[Arc("balancing.release", "tbal_off", {"its condition ended": ~wanted})],
        )
        self.asks = [self._asks(c, cell.name, c.above(cell, "vbal")) for cell in front.cells]
        self.both_ask = self.running & any_of(*self.asks[0::2]) & any_of(*self.asks[1::2])
        both = self.both_ask
        even_turn = c.latch(
            "even_turn",
            sets=[Arc("balancing.turns", "tbal_turn", {"the odd cells' turn began": both})],
            clears=[
                Arc("balancing.turns", "tbal_turn", {"the even cells' turn began": both}),
                Arc("balancing.turns", AT_ONCE, {"one side stopped asking": ~both}),
            ],
        )
        # The datasheets' timing diagram is lost, so other designs may take turns of any length.
        even_turn = c.unspecified(even_turn, during=lambda: both)
        self.waits = (even_turn, both & ~even_turn)
        """Whether the odd cells, and the even cells, are waiting for their turn."""

    @staticmethod
    def _asks(c: Circuit, cell: str, high: Signal) -> Signal:
        """In other designs a cell may go on bleeding for the stop delay."""
        asks = c.promptly(high)
        return c.leniently(
            asks,
            lambda: c.latch(
                f"late_stop{len(c.latches)}",
                sets=[Arc("balancing.cells", AT_ONCE, {f"{cell} passed VBAL": asks})],
                clears=[
                    Arc("balancing.release", "tbal_off", {f"{cell} fell below VBAL": ~high & ~asks})
                ],
            ),
        )
