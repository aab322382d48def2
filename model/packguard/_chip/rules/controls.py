"""The control inputs. Each signal here is true while its pin turns an output off."""

from __future__ import annotations

from packguard._chip.circuit import Circuit
from packguard._chip.latch import AT_ONCE, Arc
from packguard._chip.logic import Signal
from packguard._chip.rules.frontend import FrontEnd


class Controls:
    """`above` holds the CO and DO of the next chip up in a cascade, which drive CTLC and CTLD.

    Making this also connects the supply, which the levels on the pins themselves outlast.
    """

    def __init__(self, c: Circuit, front: FrontEnd, above: tuple[Signal, Signal] | None) -> None:
        high = {name: _is_high(c, front, name) for name in ("dctrl", "cctl", "dctl")}
        c.powered = front.powered
        self.dctrl = c.promptly(high["dctrl"])
        self.cctl = _filtered(c, "cctl", high["cctl"])
        self.dctl = _filtered(c, "dctl", high["dctl"])
        if above is None:
            ctlc, ctld = _in_band(c, front, "ctlc"), _in_band(c, front, "ctld")
        else:
            ctlc, ctld = ~above[0], ~above[1]
        self.ctlc = c.promptly(c.waivable("control.ctlc", ctlc))
        self.ctld = c.promptly(c.waivable("control.ctld", ctld))


def _is_high(c: Circuit, front: FrontEnd, name: str) -> Signal:
    """Between its two levels a pin keeps its last meaning."""
    if name not in front.controls:
        return c.never
    high = c.above(front.controls[name], "vctl_high")
    low = c.below(front.controls[name], "vctl_low")
    level = c.latch(
        f"{name}_level",
        sets=[Arc(f"control.{name}", AT_ONCE, {f"{name.upper()} went high": high})],
        clears=[Arc(f"control.{name}", AT_ONCE, {f"{name.upper()} went low": low})],
    )
    return c.unspecified(level, during=lambda: ~high & ~low)


def _filtered(c: Circuit, name: str, high: Signal) -> Signal:
    if not c.has(f"t{name}"):
        return c.never
    return c.latch(
        name,
        sets=[Arc(f"control.{name}", f"t{name}", {f"{name.upper()} went high": high})],
        clears=[Arc(f"control.{name}", f"t{name}", {f"{name.upper()} went low": ~high})],
        initial=high,
    )


def _in_band(c: Circuit, front: FrontEnd, name: str) -> Signal:
    if name not in front.controls:
        return c.never
    above_vss = c.above(front.controls[name], "vctl_band")
    return above_vss & c.below(front.controls_over_vdd[name], "vctl_band")
