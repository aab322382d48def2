"""The bins in which one thing decides: a level on each side of a threshold, or another latch."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from packguard._chip.circuit import Circuit
from packguard._chip.comparators import Comparator
from packguard._chip.logic import NO, YES
from packguard._units import MS

from .bins import TICK_NS, Bin, Phase
from .derive import Deriver, lasting
from .logic import Box, Term, Terms, at, terms_of
from .probe import Way

_PIN_CLAUSES = {
    "vdd_min": "supply.brownout",
    "v0v": "supply.zero_volt",
    "vbal": "balancing.cells",
    "vchg_rm": "control.cchg",
}


def thresholds(d: Deriver) -> Iterator[Bin]:
    for way in d.ways:
        for comparator in d.comparators(way.condition):
            yield from _on_arc(d, way, comparator)
    for comparator in d.chip.circuit.comparators.values():
        yield from _on_pin(d, comparator)


def interlocks(d: Deriver) -> Iterator[Bin]:
    """Each latch as the one reason for another to change or not to, and for a FET to be off."""
    for name, latch in d.latches.items():
        active = ((latch, YES),)
        for way in (way for way in d.ways if way.latch != latch):
            old, clause = at(way.latch, way.value ^ YES), way.arc.clause
            starts = d.reach.decides(way.condition, active, YES)
            if terms := _first(d, (at(latch, YES),), starts):
                yield d.change(f"interlock/{d.name(way)}, because of {name}", clause, way, terms)
            stops = d.reach.decides(way.condition, active, NO)
            if terms := _first(d, (at(latch, YES), old), stops):
                label = f"interlock/{d.name(way, happens=False)}, because of {name}"
                yield d.no_change(label, clause, way, terms, d.limits_ns(way)[1])
        for pin in ("CO", "DO"):
            boxes = d.reach.decides(d.probe.pins[pin], active, NO)
            if terms := _first(d, (at(latch, YES),), boxes):
                clause = d.probe.ways[latch][NO][0].arc.clause
                phase = d.phase(*terms, least_ns=MS)
                yield Bin(f"interlock/{name} alone holds {pin} off", clause, (phase,))


def limits_of(circuit: Circuit, comparator: Comparator, step: int) -> tuple[int, int]:
    """The datasheet's limits of a threshold, on the converter's steps and never inside them."""
    figure, *offsets = (circuit.figures[name] for name in comparator.figures)
    low, high = figure.min, figure.max
    for offset in offsets:
        low += offset.min if comparator.above else -offset.max
        high += offset.max if comparator.above else -offset.min
    return low - low % step, high + -high % step


def _levels(d: Deriver, comparator: Comparator) -> Iterator[tuple[str, Term, int, bool]]:
    """Each level's name and term, the comparator's output there, and whether it is at a limit.

    The typical levels try a design that is judged exactly; the limits, one judged by its window.
    """
    source, sign = d.probe.source(comparator.quantity), 1 if comparator.above else -1
    step = d.probe.steps[source]
    symbol, past = d.symbol_of(comparator), "above" if comparator.above else "below"
    low, high = limits_of(d.chip.circuit, comparator, step)
    near, far = (low, high) if comparator.above else (high, low)
    name = comparator.quantity.name.removeprefix("the ")
    yield f"{name} on {symbol}, not {past}", at(source, comparator.low), NO, False
    yield f"{name} one step {past} {symbol}", at(source, comparator.low + sign * step), YES, False
    # The slack lets a converter with coarser steps than ours come near enough.
    slack = sign * max(step, (high - low) // step // 4 * step)
    if near != comparator.low:
        yield f"{name} not {past} any legal {symbol}", _between(source, near, -slack), NO, True
    if far != comparator.low:
        beyond = _between(source, far + sign * step, slack)
        yield f"{name} just {past} every legal {symbol}", beyond, YES, True


def _between(source: int, level: int, slack: int) -> Term:
    return source, min(level, level + slack), max(level, level + slack)


def _on_arc(d: Deriver, way: Way, comparator: Comparator) -> Iterator[Bin]:
    source, old = d.probe.source(comparator.output), at(way.latch, way.value ^ YES)
    most_ns = d.limits_ns(way)[1]
    for text, level, output, at_limit in _levels(d, comparator):
        clause = way.arc.clause if at_limit else "normal.strict"
        if starts := d.reach.decides(way.condition, ((source, output),), YES):
            # A latch that follows the comparator at once, as the dip mask does, hides it.
            terms = _first(d, (level, *([old] if way.delay_ns else [])), starts) or (level,)
            name = f"threshold/{text}: {d.name(way)}"
            if at_limit and way.delay_ns:
                ran = d.change(name, clause, way, terms, then=(level,))
                yield lasting(ran, most_ns - way.delay_ns + TICK_NS)
            else:
                yield replace(d.change(name, clause, way, terms), typical=not at_limit)
        elif stops := d.reach.decides(way.condition, ((source, output),), NO):
            terms = _first(d, (level, old), stops) or (level,)
            name = f"threshold/{text}: {d.name(way, happens=False)}"
            still = d.no_change(name, clause, way, terms, most_ns if at_limit else way.delay_ns)
            yield replace(still, typical=not at_limit)


def _on_pin(d: Deriver, comparator: Comparator) -> Iterator[Bin]:
    """A comparator that reaches a pin through no latch."""
    source, figure = d.probe.source(comparator.output), comparator.figures[0]
    clause = _PIN_CLAUSES.get(figure) or f"control.{comparator.quantity.name[:4].lower()}"
    if figure == "vchg_rm" and "CCHG" not in d.probe.pins:
        clause = "sleep.outputs"
    for text, level, output, at_limit in _levels(d, comparator):
        boxes = d.reach.decides_pin(((source, output),))
        if terms := _first(d, (level,), boxes, powered=False):
            phases = (Phase(terms, MS),)
            yield Bin(f"threshold/{text}, at the pins", clause, phases, typical=not at_limit)


def _first(d: Deriver, terms: Terms, boxes: Sequence[Box], powered: bool = True) -> Terms:
    """The terms with the first of the boxes that they can hold in; nothing if there is none."""
    for box in boxes:
        joined = (*terms, *terms_of(box))
        if d.logic.solve((*joined, *(d.reach.powered if powered else ()))):
            return joined
    return ()
