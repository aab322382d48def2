"""The states that are not protections: sleep, discharging and the load lock."""

from __future__ import annotations

from packguard._chip.circuit import Circuit
from packguard._chip.latch import AT_ONCE, PROMPTLY, Arc
from packguard._chip.logic import Signal
from packguard._chip.rules.controls import Controls
from packguard._chip.rules.frontend import FrontEnd


def sleep(c: Circuit, front: FrontEnd, overdischarge: Signal) -> Signal:
    if c.options.wakes_on_cell_recovery:
        recovered = c.above(front.lowest, "vodr")
        drowsy = overdischarge & ~recovered
        wake = Arc("sleep.release", "todr", {"all cells were above VODR": recovered})
    else:
        drowsy = overdischarge
        wake = Arc("sleep.release", AT_ONCE, {"over-discharge cleared": ~overdischarge})
    fall_asleep = Arc("sleep.detect", "tslp", {"over-discharge latched": drowsy})
    return c.latch("sleep", sets=[fall_asleep], clears=[wake])


def discharging(c: Circuit, front: FrontEnd) -> Signal:
    flowing = c.above(front.cs, "vdch")
    return c.latch(
        "discharging",
        sets=[Arc("discharging.detect", "tdch", {"CS passed VDCH": flowing})],
        clears=[Arc("discharging.release", PROMPTLY, {"CS fell back from VDCH": ~flowing})],
    )


def load_lock(
    c: Circuit,
    front: FrontEnd,
    controls: Controls,
    locking: dict[str, Signal],
    stops_discharge: Signal,
    stops_charge: Signal,
) -> Signal:
    """`locking` sets the lock. The other two say that some latch holds DO, or CO, off."""
    lock = Arc("load_lock.detect", AT_ONCE, locking)
    assert lock.condition is not None
    unlatched = ~lock.condition & ~stops_discharge
    quiet = c.leniently(unlatched, lambda: unlatched & ~stops_charge)
    overlapped = c.leniently(c.never, lambda: unlatched & _load_long_gone(c, front, controls))
    may_power_up_locked = c.leniently(c.never, lambda: c.always)
    return c.latch(
        "load_lock",
        sets=[lock],
        clears=[
            Arc("load_lock.release", "tllr", {"fault and load were gone": quiet & front.vm_low}),
            Arc("load_lock.release", AT_ONCE, {"DCTL disabled DO": quiet & controls.dctl}),
            Arc("load_lock.release", AT_ONCE, {"the fault cleared after the load": overlapped}),
        ],
        initial=c.always if c.options.powers_up_locked else may_power_up_locked,
    )


def late_return(c: Circuit, stops_discharge: Signal) -> Signal:
    """A chip that lists tLLR but describes no lock may, in other designs, keep DO off that long."""
    return c.leniently(
        c.never,
        lambda: c.latch(
            "late_return",
            sets=[Arc("load_lock.detect", AT_ONCE, {"a fault latched": stops_discharge})],
            clears=[Arc("load_lock.release", "tllr", {"the fault cleared": ~stops_discharge})],
        ),
    )


def _load_long_gone(c: Circuit, front: FrontEnd, controls: Controls) -> Signal:
    """Other designs may count tLLR while the protection's own release delay still runs."""
    gone = front.vm_low & ~controls.ctld
    return c.latch(
        "load_long_gone",
        sets=[Arc("load_lock.release", "tllr", {"the load was gone": gone})],
        clears=[Arc("load_lock.release", PROMPTLY, {"the load came back": ~gone})],
    )
