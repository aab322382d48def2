"""The bins of a device, read off its netlist: no bin here knows a particular protection."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations

from packguard._chip.comparators import Comparator
from packguard._chip.kernel import FOREVER
from packguard._chip.logic import NO, YES
from packguard._chip.rules.frontend import FLOATING_UV

from .bins import TICK_NS, Bin, Phase, Seen
from .logic import Term, Terms, at
from .probe import Way
from .reach import FOLLOW_NS, Reach

_DIP_MASK = "dip_mask"
_STATE_CLAUSES = {
    "sleep": "sleep.outputs",
    "load_lock": "load_lock.detect",
    "discharging": "discharging.overrides",
    "balancing": "balancing.inhibit",
}


class Deriver:
    """Makes the bins of one chip. Every phase asks for a supply, unless it is about the supply."""

    def __init__(self, reach: Reach, chip: int = 0) -> None:
        self.reach = reach
        self.logic = reach.logic
        self.probe = probe = reach.probe
        self.chip = probe.netlist.chips[chip]
        self.stack = probe.stacks[chip]
        latches = self.chip.circuit.latches
        self.latches = {name: probe.source(latch.output) for name, latch in latches.items()}
        self.protections = {k: v for k, v in self.latches.items() if k in self.chip.latched}
        # The mask shows only in when overcharge sets, so it has bins of its own.
        self._mask = self.latches.pop(_DIP_MASK, None)
        self.ways = self.ways_of(self.latches.values())

    def ways_of(self, latches: Iterable[int]) -> list[Way]:
        return [way for each in latches for out in self.probe.ways[each].values() for way in out]

    def phase(self, *terms: Term, least_ns: int = 0, most_ns: int = FOREVER) -> Phase:
        return Phase((*terms, *self.reach.powered), least_ns, most_ns)

    def name(self, way: Way, happens: bool = True) -> str:
        verb = "set" if way.value else "clear"
        name = (
            f"{self.probe.latches[way.latch].name} {f'{verb}s' if happens else f'does not {verb}'}"
        )
        if len(self.probe.ways[way.latch][way.value ^ YES]) == 1:
            return name
        return f"{name} after {self._symbol(way)}" if way.delay_ns else f"{name} at once"

    def change(self, name: str, clause: str, way: Way, terms: Terms, then: Terms = ()) -> Bin:
        """A latch changes, with `terms` true all through its delay, and `then` true after it."""
        old, new = at(way.latch, way.value ^ YES), at(way.latch, way.value)
        if not way.delay_ns:
            phases = (self.phase(old), self.phase(*terms, new, *then))
            return Bin(name, clause, phases, way.latch, Seen.LATER)
        timing = self.phase(*terms, old, at(way.condition, YES), least_ns=way.delay_ns)
        return Bin(name, clause, (timing, self.phase(new, *then)), way.latch, Seen.EDGE)

    def no_change(self, name: str, clause: str, way: Way, terms: Terms, for_ns: int) -> Bin:
        still = (*terms, at(way.latch, way.value ^ YES), at(way.condition, NO))
        phase = self.phase(*still, least_ns=for_ns + FOLLOW_NS)
        return Bin(name, clause, (phase,), way.latch, Seen.HELD)

    def alone(self, way: Way) -> dict[str, Terms]:
        """For each path of an arc, the terms for it to hold while no other does."""
        sources = {text: self.probe.source(on) for text, on in way.arc.paths.items()}
        return {
            text.format(highest="a cell", lowest="a cell"): tuple(
                at(other, YES if other == source else NO) for other in sources.values()
            )
            for text, source in sources.items()
        }

    def limits_ns(self, way: Way) -> tuple[int, int]:
        """The datasheet's limits of a delay, on the clock's grid and never inside them."""
        if not way.delay_ns:
            return 0, 0
        figure = self.chip.circuit.figures[way.arc.delay]
        return _on_grid(figure.min), -_on_grid(-figure.max)

    def paths(self) -> Iterator[Bin]:
        for way in self.ways:
            paths = self.alone(way)
            for text, terms in paths.items():
                yield self.change(f"path/{self.name(way)}: {text}", way.arc.clause, way, terms)
            if way.delay_ns > 4 * TICK_NS:
                for (one, first), (other, second) in permutations(paths.items(), 2):
                    name = f"path/{self.name(way)}: {one}, then {other}"
                    yield self._handover(name, way, first, second)

    def _handover(self, name: str, way: Way, first: Terms, second: Terms) -> Bin:
        old, quarter_ns = at(way.latch, way.value ^ YES), _on_grid(way.delay_ns // 4)
        phases = (
            self.phase(*first, old, least_ns=quarter_ns),
            self.phase(*second, old, least_ns=quarter_ns),
            self.phase(at(way.latch, way.value)),
        )
        clause = way.arc.clause if way.value else "normal.one_release_timer"
        return Bin(name, clause, phases, way.latch, Seen.EDGE)

    def delays(self) -> Iterator[Bin]:
        for way in (way for way in self.ways if way.delay_ns):
            name = f"delay/{self._symbol(way)}, {self.name(way).partition(' after')[0]}"
            least_ns, most_ns = self.limits_ns(way)
            on, off = at(way.condition, YES), at(way.condition, NO)
            short_ns = (way.delay_ns - TICK_NS,) * 2
            yield typical(self._broken_off(f"{name}: one clock short, then in full", way, short_ns))
            if TICK_NS < least_ns < way.delay_ns:
                label = f"{name}: short of its minimum, then in full"
                yield self._broken_off(label, way, _just_under(least_ns))
            ends = f"{name}: runs out as its condition ends"
            yield typical(self.change(ends, "normal.same_instant", way, (), then=(off,)))
            if most_ns > way.delay_ns:
                ran = self.change(f"{name}: held past its maximum", way.arc.clause, way, (), (on,))
                yield lasting(ran, most_ns - way.delay_ns + TICK_NS)

    def _broken_off(self, name: str, way: Way, held_ns: tuple[int, int]) -> Bin:
        """A timer that failed to start again would show in the second, full run of the delay."""
        old = at(way.latch, way.value ^ YES)
        short = self.phase(at(way.condition, YES), old, least_ns=held_ns[0], most_ns=held_ns[1])
        pause = self.phase(at(way.condition, NO), old)
        full = self.change(name, "normal.unbroken", way, ())
        return Bin(name, full.clause, (short, pause, *full.phases), way.latch, Seen.EDGE)

    def dips(self) -> Iterator[Bin]:
        if self._mask is None:
            return
        (rise,), (fall,) = self.probe.ways[self._mask].values()
        (way,) = self.probe.ways[self.latches["overcharge"]][NO]
        least_ns, most_ns = self.limits_ns(fall)
        high = self.phase(at(rise.condition, YES), at(way.latch, NO), least_ns=FOLLOW_NS)
        latched = self.phase(at(way.latch, YES))
        low = self.phase(at(rise.condition, NO), at(way.latch, NO))

        def dip(name: str, *phases: Phase) -> Bin:
            return Bin(f"dip/{name}", fall.arc.clause, (*phases, latched), way.latch, Seen.EDGE)

        def lasts(name: str, shortest_ns: int, longest_ns: int) -> Bin:
            return dip(name, high, Phase(low.terms, shortest_ns, longest_ns), high)

        reset_ns = fall.delay_ns
        yield lasts("masked: short of the minimum tRESET", *_just_under(least_ns))
        yield typical(lasts("masked: one clock short of tRESET", *(reset_ns - TICK_NS,) * 2))
        yield typical(lasts("unmasked: exactly tRESET", reset_ns, reset_ns))
        yield lasts("unmasked: past the maximum tRESET", most_ns + TICK_NS, 2 * most_ns)
        almost = high._replace(least_ns=way.delay_ns - reset_ns + TICK_NS)
        yield typical(dip("masked: tOC ends in it", almost, low))

    def positions(self, name: str, cells: Iterable[int], clause: str) -> Iterator[Bin]:
        """Each of these cells as the only one to trip a protection."""
        stack = self.stack
        for way in self.ways_of(self.protections.values()):
            for comparator in self.comparators(way.condition) if way.value else ():
                source = self.probe.source(comparator.quantity)
                if source not in (stack.highest, stack.lowest):
                    continue
                on_top = source == stack.highest
                edge = comparator.low + comparator.above
                over, under = (edge, FOREVER), (-FOREVER, edge - 1)
                for cell in cells:
                    terms = tuple(
                        (each, *(over if (each == cell) == on_top else under))
                        for each in stack.cells
                    )
                    side = "above" if on_top else "below"
                    label = f"{name}cell {cell - self.probe.cells[0] + 1} alone {side}"
                    yield self.change(f"{label} {self.symbol_of(comparator)}", clause, way, terms)

    def wires(self, name: str, wires: Iterable[int], clause: str) -> Iterator[Bin]:
        (way,) = self.probe.ways[self.latches["open_wire"]][NO]
        for wire in wires:
            terms = tuple(at(each, each == wire) for each in self.probe.wires)
            label = f"{name}wire {wire - self.probe.wires[0]} alone open"
            yield self.change(label, clause, way, (*terms, *next(iter(self.alone(way).values()))))

    def crosses(self) -> Iterator[Bin]:
        states = {name: self.latches[name] for name in _STATE_CLAUSES if name in self.latches}
        controls = self.chip.controls
        pins = {name: self.probe.source(getattr(controls, name)) for name in self.probe.controls}
        for way in self.ways_of(self.protections.values()):
            clause = "overlap.independent" if way.value else "overlap.shared_output"
            for name, other in self.protections.items():
                if other != way.latch:
                    yield self._while("overlap", clause, way, name, other, still=True)
            for name, other in states.items():
                yield self._while("cross", _STATE_CLAUSES[name], way, name, other)
            for name, other in pins.items():
                yield self._while("cross", f"control.{name}", way, name.upper(), other)
        for state, latch in states.items():
            for way in self.ways_of([latch]):
                if 0 < way.delay_ns < FOLLOW_NS:
                    for name, other in self.protections.items():
                        yield self._while("cross", _STATE_CLAUSES[state], way, name, other, True)
        for name, latch in self.protections.items():
            terms = (at(latch, YES), at(states["discharging"], YES))
            overridden = not self.logic.meet(self.logic.solve(terms), self.reach.views(latch, YES))
            shown = states["discharging"] if overridden else latch
            phase = self.phase(*terms, least_ns=FOLLOW_NS)
            label = f"cross/{name} stays latched while discharging"
            yield Bin(label, "discharging.overrides", (phase,), shown, Seen.HELD)

    def _while(
        self, group: str, clause: str, way: Way, name: str, other: int, still: bool = False
    ) -> Bin:
        active = (at(other, YES),)
        label = f"{group}/{self.name(way)} during {name}"
        made = self.change(label, clause, way, active, active if still else ())
        return replace(made, seen=Seen.LATER)

    def supply(self) -> Iterator[Bin]:
        dead = Phase((at(self.stack.powered, NO),), TICK_NS)
        for name, source in self.latches.items():
            latch = self.probe.latches[source]
            if latch.powered.is_always(YES):
                continue
            was, initial = self.phase(at(source, YES)), self.probe.source(latch.initial)
            phases = (was, dead, self.phase(at(source, NO), at(initial, NO)))
            yield Bin(f"supply/a loss clears {name}", "supply.brownout", phases, source, Seen.LATER)
            if not latch.initial.is_always(NO):
                started = (dead, self.phase(at(initial, YES), at(source, YES)))
                label = f"supply/{name} starts set"
                yield Bin(label, "supply.power_up", started, source, Seen.LATER)

    def floating(self) -> Iterator[Bin]:
        for name in self.probe.device.family.floating_controls:
            (way,) = self.probe.ways[self.latches[name]][NO]
            terms = ((self.probe.controls[name], FLOATING_UV // 2, FOREVER),)
            yield self.change(f"path/{self.name(way)}: it floats", way.arc.clause, way, terms)

    def comparators(self, source: int) -> list[Comparator]:
        """The comparators with a datasheet figure that a signal is computed from."""
        drivers = map(self.probe.driver, sorted(self.logic.support(source)))
        return [each for each in drivers if isinstance(each, Comparator) and each.figures]

    def symbol_of(self, comparator: Comparator) -> str:
        return self.chip.circuit.figures[comparator.figures[-1]].meaning.symbol

    def _symbol(self, way: Way) -> str:
        return self.chip.circuit.figures[way.arc.delay].meaning.symbol


def lasting(made: Bin, least_ns: int) -> Bin:
    """The same bin, with its last phase held for this long."""
    last = made.phases[-1]._replace(least_ns=least_ns)
    return replace(made, phases=(*made.phases[:-1], last))


def typical(made: Bin) -> Bin:
    return replace(made, typical=True)


def _on_grid(time_ns: int) -> int:
    return time_ns - time_ns % TICK_NS


def _just_under(time_ns: int) -> tuple[int, int]:
    """Up to a quarter less, so that a design with any clock can be given such a time."""
    return max(TICK_NS, _on_grid(time_ns * 3 // 4)), time_ns - TICK_NS
