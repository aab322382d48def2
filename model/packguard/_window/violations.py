"""Violations in words: the pin, the time, the clause and the limit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from packguard._chip.comparators import Comparator
from packguard._chip.latch import AT_ONCE, PROMPTLY, Arc
from packguard._chip.logic import NO, YES
from packguard._chip.names import latch_name
from packguard._chip.rules.outputs import Hold
from packguard._chip.why import what_happened
from packguard._trace import show_time
from packguard._units import SECOND, Unit
from packguard._verdict import Failure
from packguard._window.circuit import WindowCircuit
from packguard._window.guided import GuidedWindow
from packguard._window.latch import WindowLatch
from packguard._window.nearest import Miss, Nearest, is_suspect, latches_behind

_WENT = {True: "came on", False: "went off"}
_STILL = {True: "was still on", False: "was still off"}


def unwanted_edge(window: GuidedWindow, pin: str, time_ns: int, on: bool) -> Failure:
    """The pin turned on, or off, where no legal chip has it so."""
    window.run_to(time_ns)
    nearest = Nearest(window.netlist)
    holds = window.netlist.outputs[pin].holds
    misses = [(hold, _blamed(hold, nearest.miss(hold.active, not on))) for hold in holds]
    if on:
        sure = [(hold, miss) for hold, miss in misses if hold.active.value == YES]
        hold, miss = max(sure, key=lambda pair: (not pair[0].follows, pair[1].gap))
        state = f" while {_state(hold)}"
    else:
        hold, miss = min(misses, key=lambda pair: pair[1].gap)
        state = ""
        if not is_suspect(miss):
            text = f"{pin} went off with nothing to hold it off"
            return _failure(time_ns, pin, "extra", text, "normal.on")
    if miss.timer:
        text = _too_soon(miss, time_ns)
        return _failure(time_ns, pin, "early", f"{pin} {_WENT[on]} {text}", miss.clause)
    level = f"{',' if on else ''} with {_level(*miss.comparator)}" if miss.comparator else ""
    return _failure(time_ns, pin, "extra", f"{pin} {_WENT[on]}{state}{level}", miss.clause)


def missing_edge(
    window: GuidedWindow, pin: str, due_ns: int, on: bool, late_ns: int | None
) -> Failure:
    """Every legal chip has turned the pin on, or off, by `due_ns`. This one did at `late_ns`."""
    holds = window.netlist.outputs[pin].holds
    if due_ns:
        window.run_to(due_ns - 1)
    before = [hold.active.value for hold in holds]
    window.run_to(due_ns)
    settled = NO if on else YES
    changed = [h for h, was in zip(holds, before, strict=True) if was != h.active.value == settled]
    hold = min(changed or holds, key=lambda hold: hold.follows)
    did = _STILL[not on] if late_ns is None else _WENT[on]
    kind, time_ns = ("missing", due_ns) if late_ns is None else ("late", late_ns)

    chain = _chain(hold, due_ns)
    if not chain:
        allowance = _allowance(hold.circuit)
        reason = f"{_state(hold)} no longer" if on else _state(hold)
        if on and hold.name == "supply":
            reason = "the chip has its supply"
        text = f"{pin} {did}, although {reason}; {allowance}"
        return _failure(time_ns, pin, kind, text, _clause(hold, on), due_ns)
    first, cause = chain[0], chain[0].cause
    assert cause is not None
    limits = [_delay(latch.circuit, latch.cause.arc) for latch in chain if latch.cause]
    text = (
        f"{pin} {did} {_duration(time_ns - cause.since_ns, first.circuit, cause.arc)} after "
        f"{what_happened(first.circuit, cause)}; {', then '.join(filter(None, limits))}"
    )
    if late_ns is None and cause.arc.condition is not None:
        margin = Nearest(window.netlist).miss(cause.arc.condition, False)
        if margin.comparator and 0 <= margin.gap < 1:
            text += f" (with {_level(*margin.comparator)})"
    return _failure(time_ns, pin, kind, text.removesuffix("; "), cause.arc.clause, due_ns)


def early_return(time_ns: int, pin: str, off_ns: int, suspects: Sequence[Hold]) -> Failure:
    names = " or ".join(latch_name(hold.name) for hold in suspects)
    text = (
        f"{pin} came on {SECOND.show(time_ns - off_ns)} after it went off; only {names} can have "
        "turned it off, and that cannot have cleared"
    )
    return _failure(time_ns, pin, "glitch", text, _clause(suspects[0], True))


def _failure(
    time_ns: int, pin: str, kind: str, text: str, clause: str, due_ns: int | None = None
) -> Failure:
    parts_ns = time_ns if due_ns is None else due_ns
    return Failure(parts_ns, pin, kind, f"At {show_time(time_ns)}, {text}", clause)


def _blamed(hold: Hold, miss: Miss) -> Miss:
    return miss if miss.clause else replace(miss, clause=_clause(hold, hold.active.value == YES))


def _clause(hold: Hold, clearing: bool) -> str:
    if hold.name == "supply" and clearing:
        return "supply.power_up"
    latch = hold.circuit.latches.get(hold.name)
    arcs = latch.arcs[clearing] if latch else []
    return hold.clause or (arcs[0][0].clause if arcs else "normal.on")


def _state(hold: Hold) -> str:
    return hold.text or f"{latch_name(hold.name)} holds it off"


def _chain(hold: Hold, due_ns: int) -> list[WindowLatch]:
    """The latches whose longest delays, one after another, ended at this time."""
    chain: list[WindowLatch] = []
    signal, time_ns = hold.active, due_ns
    assert isinstance(hold.circuit, WindowCircuit)
    slack_ns = hold.circuit.settle_ns * (hold.circuit.device.chips - 1)
    while True:
        for latch in latches_behind(signal):
            cause = latch.cause
            if cause and latch not in chain and 0 <= time_ns - latch.changed_ns <= slack_ns:
                break
        else:
            timed = [link for link in chain if link.cause and link.cause.arc.delay != AT_ONCE]
            return timed or chain
        assert cause is not None
        assert cause.arc.condition is not None
        chain.insert(0, latch)
        signal, time_ns, slack_ns = cause.arc.condition, cause.since_ns, 0


def _too_soon(miss: Miss, time_ns: int) -> str:
    assert miss.timer is not None
    latch, timers = miss.timer
    circuit, arc = latch.circuit, timers.arc
    if timers.may:
        after = _duration(time_ns - timers.may.since_ns, circuit, arc)
        return f"{after} after {what_happened(circuit, timers.may)}; {_delay(circuit, arc)}"
    assert timers.broken is not None
    cause, broken_ns = timers.broken
    lasted = _duration(broken_ns - cause.since_ns, circuit, arc)
    return f"after {what_happened(circuit, cause)} for only {lasted}; {_delay(circuit, arc)}"


def _delay(circuit: WindowCircuit, arc: Arc) -> str:
    if arc.delay == AT_ONCE:
        return ""
    return _allowance(circuit) if arc.delay == PROMPTLY else _limits(circuit, arc.delay)


def _allowance(circuit: object) -> str:
    assert isinstance(circuit, WindowCircuit)
    return f"the settling allowance is {SECOND.show(circuit.settle_ns)}"


def _duration(time_ns: int, circuit: WindowCircuit, arc: Arc) -> str:
    return _like(time_ns, circuit.delay_ns(arc)[1] or time_ns, SECOND)


def _level(circuit: WindowCircuit, comparator: Comparator) -> str:
    """For example `cell 2 at 4.229 V; VOC is 4.23 to 4.27 V`."""
    name, value = comparator.quantity.name, comparator.quantity.value
    if name.endswith("est cell"):
        cells = circuit.inputs.cells_uv[circuit.first_cell : circuit.first_cell + circuit.cells]
        name = f"cell {circuit.first_cell + cells.index(value) + 1}"
    unit = circuit.figures[comparator.figures[0]].meaning.unit
    limits = " and ".join(_limits(circuit, figure) for figure in comparator.figures)
    floating = name.lower() in circuit.device.family.controls and (
        getattr(circuit.inputs, f"{name.lower()}_uv") is None
    )
    return f"{name} {'floating' if floating else f'at {unit.show(value)}'}; {limits}"


def _limits(circuit: WindowCircuit, name: str) -> str:
    figure = circuit.figures[name]
    meaning, span = figure.meaning, circuit.span(name)
    subject = "its hysteresis" if name.endswith("_hyst") else meaning.symbol
    if span != (figure.min, figure.max):
        return f"its other edges put {subject} at {_span(*span, meaning.unit)}"
    return f"{subject} is {_span(*span, meaning.unit)}"


def _span(low: int, high: int, unit: Unit) -> str:
    if low == high:
        return unit.show(low)
    larger = max(abs(low), abs(high))
    return f"{_like(low, larger, unit).split()[0]} to {_like(high, larger, unit)}"


def _like(value: int, other: int, unit: Unit) -> str:
    """A value in the unit that another is shown in, so that the two compare at a glance."""
    if not other:
        return unit.show(value)
    number, symbol = unit.show(other).split()
    return f"{(value * Decimal(number) / other).normalize():f} {symbol}"
