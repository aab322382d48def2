"""Why a pin is as it is, in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from packguard._chip.circuit import Circuit
from packguard._chip.latch import Cause, DieLatch, Latch
from packguard._chip.logic import YES
from packguard._chip.names import latch_name
from packguard._chip.netlist import Netlist
from packguard._chip.rules.outputs import Hold, Output
from packguard._trace import show_time
from packguard._units import SECOND

_DRIVEN_BY = {"ctlc": "CO", "ctld": "DO"}


@dataclass(frozen=True)
class Reason:
    text: str
    clause: str


def what_happened(circuit: Circuit, cause: Cause) -> str:
    """For example `cell 2 passed VOC`."""
    cells = cause.inputs.cells_uv[circuit.first_cell : circuit.first_cell + circuit.cells]

    def cell(level_uv: int) -> str:
        return f"cell {circuit.first_cell + cells.index(level_uv) + 1}"

    return cause.path.format(highest=cell(max(cells)), lowest=cell(min(cells)))


def title(latch: Latch) -> str:
    """A latch's name, with its chip if there are several."""
    name, circuit = latch_name(latch.name), latch.circuit
    return f"{name} of chip {circuit.chip + 1}" if circuit.device.chips > 1 else name


def all_holds(netlist: Netlist, output: Output) -> Iterator[Hold]:
    """An output's holds, with those of the chips above it in place of CTLC and CTLD."""
    for hold in output.holds:
        above = netlist.chips[hold.circuit.chip].above
        if above and hold.name in _DRIVEN_BY:
            yield from all_holds(netlist, above.outputs[_DRIVEN_BY[hold.name]])
        else:
            yield hold


def reasons_off(netlist: Netlist, pin: str) -> list[Reason]:
    """Everything that holds a pin off now; nothing if it is on."""
    output = netlist.outputs[pin]
    if output.on.value == YES:
        return []
    active = [hold for hold in all_holds(netlist, output) if hold.active.value == YES]
    if active[0].name == "supply":
        del active[1:]
    return [
        Reason(hold.text, hold.clause)
        if hold.text
        else _last_change(hold.circuit.latches[hold.name])
        for hold in active
    ]


def story(netlist: Netlist, pin: str) -> Reason:
    """Why a pin is on now: what is overridden or still being timed, or what cleared last."""
    holds = list(all_holds(netlist, netlist.outputs[pin]))
    if holds[0].active.value == YES:
        return Reason("0 V charging is allowed", "supply.zero_volt")
    if pin.startswith("BAL"):
        return _last_change(holds[0].circuit.latches["balancing"])
    latches = [hold.circuit.latches[hold.name] for hold in holds if not hold.text]
    for latch in latches:
        if latch.output.value == YES and latch.name == "sleep":
            return Reason("a charger is present, although the chip sleeps", "sleep.detect")
        if latch.output.value == YES:
            return Reason(f"the pack discharges, overriding {title(latch)}", "discharging.detect")
    cleared = max(latches, key=lambda latch: latch.changed_ns, default=None)
    timers = [timer for latch in latches for timer in _timers(latch)]
    # A release is the news at its own instant, and afterwards until another timer starts.
    news_ns = netlist.kernel.now_ns if timers else netlist.trace[pin][-1][0]
    if cleared and cleared.cause and cleared.changed_ns >= news_ns:
        return _last_change(cleared)
    if timers:
        return min(timers, key=lambda timer: timer[0])[1]
    if pin == "CCHG":
        return Reason("a charger is present", "control.cchg")
    return Reason("nothing holds it off", "normal.on")


def _timers(latch: Latch) -> Iterator[tuple[int, Reason]]:
    assert isinstance(latch, DieLatch)
    for due_ns, cause in latch.running.values():
        way = "clear" if latch.output.value == YES else "set"
        text = f"{title(latch)} is not due to {way} until {show_time(due_ns)}"
        yield due_ns, Reason(f"{text}, {_after(latch, cause)}", cause.arc.clause)


def _last_change(latch: Latch) -> Reason:
    way = "set" if latch.output.value == YES else "cleared"
    text = f"{title(latch)} {way} at {show_time(latch.changed_ns)}"
    if latch.cause is None:
        reason = Reason(f"{text}, at power-up", "supply.power_up")
    else:
        reason = Reason(f"{text}, {_after(latch, latch.cause)}", latch.cause.arc.clause)
    releasing = min(_timers(latch), key=lambda timer: timer[0], default=None)
    if releasing and latch.output.value == YES:
        return Reason(f"{reason.text}; {releasing[1].text}", releasing[1].clause)
    return reason


def _after(latch: Latch, cause: Cause) -> str:
    event = what_happened(latch.circuit, cause)
    delay_ns = latch.circuit.delay_ns(cause.arc)[0]
    if not delay_ns:
        return f"when {event}"
    symbol = latch.circuit.figures[cause.arc.delay].meaning.symbol
    return f"{symbol} ({SECOND.show(delay_ns)}) after {event} at {show_time(cause.since_ns)}"
