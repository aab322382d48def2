"""What the netlist alone says of a bin: whether a run can hit it, and whether pins can show it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from packguard._chip.logic import NO, YES
from packguard._chip.why import title
from packguard._units import MS

from .bins import Bin, Phase, Seen, Sight
from .logic import Box, Forced, Logic, Terms, at, terms_of
from .probe import Way

FOLLOW_NS = 40 * MS
"""A latch shows through another, such as the load lock, that follows it in less than this."""


class Reach:
    """`pins` names the outputs that are watched."""

    def __init__(self, logic: Logic, pins: Collection[str]) -> None:
        self._pins = [source for pin, source in logic.probe.pins.items() if pin in pins]
        self.logic = logic
        self.probe = probe = logic.probe
        self.powered = tuple(at(stack.powered, YES) for stack in probe.stacks)
        self._ways = [way for both in probe.ways.values() for out in both.values() for way in out]
        self._sights: dict[tuple[int, int], list[Sight]] = {}
        self._views: dict[tuple[int, int], list[Box]] = {}
        self._endings: dict[tuple[Terms, int], list[Way]] = {}
        self._laws: list[tuple[Box, str]] = []
        for way in self._ways:
            if not way.delay_ns:
                self._forbid_waiting(way)
        for source, latch in probe.latches.items():
            dead = logic.solve((at(probe.source(latch.powered), NO), at(source, YES)))
            self._laws += [(box, "no latch is set without a supply") for box in dead]
        logic.forbid(box for box, _ in self._laws)
        for source, latch in probe.latches.items():
            starts = [way.condition for way in probe.ways[source][NO]]
            if not any(logic.solve((at(k, YES),)) for k in (*starts, probe.source(latch.initial))):
                self._laws.append(({source: (YES, YES)}, f"{title(latch)} never sets"))
                logic.forbid([{source: (YES, YES)}])
        pairs = list(self._impossible_pairs())
        self._laws += pairs
        logic.forbid(box for box, _ in pairs)
        self._endings.clear()

    def judge(self, wanted: Bin) -> Bin:
        """The bin, excluded if no run can hit it, and asking no more of the pins than they can."""
        solve, phases = self.logic.solve, wanted.phases
        ends: list[Terms] = []
        carried: Terms = ()
        for phase in phases:
            if not solve(phase.terms):
                return replace(wanted, excluded=self._why_never(phase.terms))
        for phase, following in zip(phases, (*phases[1:], None), strict=True):
            ends.append((*phase.terms, *(carried if following is None and not phase[1] else ())))
            carried = ()
            for way in self._ending(phase.terms, phase.least_ns):
                fact = at(way.latch, way.value)
                if way.delay_ns < phase.least_ns:
                    ends[-1] += (fact,)
                    if not solve(ends[-1]):
                        return replace(wanted, excluded=f"{self._change(way)} sooner")
                if following and self._outlives_instant(way, following):
                    carried += (fact,)
                    if not solve((*following.terms, *carried)):
                        return replace(wanted, excluded=f"{self._change(way)} no later")
        return replace(wanted, seen=self._can_be_seen(wanted, ends))

    def sights(self, latch: int, value: int) -> list[Sight]:
        """The states in which a pin would move if this latch lost this value."""
        if (latch, value) not in self._sights:
            found = [(box, 0) for box in self.decides_pin(((latch, value),))]
            for way in self._ways:
                if way.delay_ns < FOLLOW_NS and way.latch != latch:
                    found += [(box, way.delay_ns) for box in self._through(way, latch, value)]
            pinned = [(self.logic.join(box, {latch: (value, value)}), ns) for box, ns in found]
            possible = [(box, ns) for box, ns in pinned if box and self.logic.settled(box)]
            self._sights[latch, value] = [Sight(terms_of(box), ns) for box, ns in possible]
            self._views[latch, value] = [box for box, _ in possible]
        return self._sights[latch, value]

    def views(self, latch: int, value: int) -> list[Box]:
        self.sights(latch, value)
        return self._views[latch, value]

    def decides(self, target: int, real: Forced, value: int) -> list[Box]:
        """Where `target` has `value`, and would not if the `real` signals were all inverted."""
        if not any(source in self.logic.support(target) for source, _ in real):
            return []
        wrong = tuple((source, level ^ YES) for source, level in real)
        boxes = self.logic.boxes
        return self.logic.both(boxes(target, value, real), boxes(target, value ^ YES, wrong))

    def decides_pin(self, real: Forced) -> list[Box]:
        pins = dict.fromkeys(self._pins)
        return [box for pin in pins for on in (YES, NO) for box in self.decides(pin, real, on)]

    def _through(self, way: Way, latch: int, value: int) -> list[Box]:
        old = way.value ^ YES
        starts = self.decides(way.condition, ((latch, value),), NO)
        starts = self.logic.both(starts, [{way.latch: (old, old)}])
        if not starts:
            return []
        return self.logic.both(starts, self.decides_pin(((latch, value), (way.latch, old))))

    def _forbid_waiting(self, way: Way) -> None:
        supply = self.probe.source(self.probe.latches[way.latch].powered)
        terms = (at(way.latch, way.value ^ YES), at(way.condition, YES), at(supply, YES))
        self._laws += [(box, f"{self._change(way)} at once") for box in self.logic.solve(terms)]

    def _impossible_pairs(self) -> Iterator[tuple[Box, str]]:
        """Two latch states not found at power-up, of which neither can join the other."""
        latches = self.probe.latches
        ruled_out = {
            (latch, value): self._ruled_out_by(latch, value)
            for latch, value in product(latches, (NO, YES))
        }
        for one, other in combinations(ruled_out, 2):
            if other not in ruled_out[one] or one not in ruled_out[other] or one[0] == other[0]:
                continue
            start = (at(self.probe.source(latches[k].initial), v) for k, v in (one, other))
            if YES in (one[1], other[1]) and not self.logic.solve(tuple(start)):
                a, b = (
                    f"{title(latches[k])} is {'set' if v else 'clear'}" for k, v in (one, other)
                )
                yield {k: (v, v) for k, v in (one, other)}, f"it is never so that {a} while {b}"

    def _ruled_out_by(self, latch: int, value: int) -> set[tuple[int, int]]:
        """The states that other latches cannot be in as this one takes a value."""
        each = []
        for way in self.probe.ways[latch][value ^ YES]:
            terms = (at(way.condition, YES), *self.powered)
            boxes = self.logic.solve(terms)
            known = {(end.latch, end.value) for end in self._ending(terms, way.delay_ns)}
            known |= {
                (other, level)
                for other, level in product(self.probe.latches, (NO, YES))
                if all(box.get(other) == (level, level) for box in boxes)
            }
            each.append({(other, level ^ YES) for other, level in known})
        return set.intersection(*each) if each else set()

    def _ending(self, terms: Terms, lasting_ns: int) -> list[Way]:
        """The changes that are sure to have happened, and stuck, once terms have held this long."""
        key = (terms, lasting_ns)
        if key not in self._endings:
            logic, boxes = self.logic, self.logic.solve(terms)
            self._endings[key] = [
                way
                for way in (self._ways if lasting_ns and set(self.powered) <= set(terms) else ())
                if 0 < way.delay_ns <= lasting_ns
                and not logic.meet(boxes, logic.boxes(way.condition, NO))
                and (
                    all(box.get(way.latch, (way.value,))[0] != way.value for box in boxes)
                    or not any(
                        logic.meet(boxes, logic.boxes(back.condition, YES))
                        for back in self.probe.ways[way.latch][way.value]
                    )
                )
            ]
        return self._endings[key]

    def _outlives_instant(self, way: Way, following: Phase) -> bool:
        backs = self.probe.ways[way.latch][way.value]
        return set(self.powered) <= set(following.terms) and all(back.delay_ns for back in backs)

    def _can_be_seen(self, wanted: Bin, ends: Sequence[Terms]) -> Seen:
        """`ends` has what is known of the last state of each phase."""
        if wanted.seen is Seen.EDGE and self._in_sight(wanted.latch, ends[-2], wanted.phases[-2]):
            return Seen.EDGE
        if wanted.seen is Seen.HELD:
            return Seen.HELD if self._in_sight(wanted.latch, ends[-1]) else Seen.ANYHOW
        if wanted.seen is Seen.ANYHOW:
            return Seen.ANYHOW
        meanwhile = self._meanwhile(wanted)
        if ends[:-1] and self._in_sight(wanted.latch, (*ends[-2], *meanwhile), wanted.phases[-2]):
            return Seen.LATER
        for box in self.logic.solve((*ends[-1], *meanwhile)) or self.logic.solve(ends[-1]):
            own = (wanted.latch, box[wanted.latch][0])
            stuck = tuple(
                at(latch, YES)
                for latch in self.probe.latches
                if box.get(latch) == (YES, YES) and latch != wanted.latch and self._ends(latch, own)
            )
            if self._in_sight(wanted.latch, (at(*own), *stuck, *self.powered)):
                return Seen.LATER
        return Seen.ANYHOW

    def _meanwhile(self, wanted: Bin) -> Terms:
        """The other latches that are set after a bin's last delay, if those it names are held."""
        if len(wanted.phases) < 2:
            return ()
        terms, lasting_ns, _ = wanted.phases[-2]
        held = [s for s, low, _ in terms if s in self.probe.latches and low and s != wanted.latch]
        steady = [at(way.condition, NO) for latch in held for way in self.probe.ways[latch][YES]]
        if not steady or not self.logic.solve((*terms, *steady)):
            return ()
        ended = self._ending((*terms, *steady), lasting_ns)
        held += [way.latch for way in ended if way.value and way.latch != wanted.latch]
        return tuple(at(latch, YES) for latch in held)

    def _ends(self, latch: int, own: tuple[int, int]) -> bool:
        """Whether clearing one latch takes long enough to change the other, whichever way."""
        return all(
            any(
                end.latch == own[0]
                for end in self._ending(
                    (at(way.condition, YES), at(*own), *self.powered), way.delay_ns
                )
            )
            for way in self.probe.ways[latch][YES]
        )

    def _in_sight(self, latch: int, terms: Terms, timed: Phase | None = None) -> bool:
        longest_ns = timed.least_ns if timed and timed.least_ns else FOLLOW_NS
        return any(
            sight.after_ns < longest_ns
            and (joined := self.logic.join(box, view)) is not None
            and self.logic.settled(joined) is not None
            for box in self.logic.solve(terms)
            if latch in box
            for sight, view in zip(
                self.sights(latch, box[latch][0]), self.views(latch, box[latch][0]), strict=True
            )
        )

    def _why_never(self, terms: Terms) -> str:
        """The first law of the netlist without which the terms could hold."""
        free = Logic(self.probe, self.logic.ranges)
        free._boxes = self.logic._boxes
        boxes = free.solve(terms)
        if not boxes:
            return "its conditions rule each other out"
        for box, reason in self._laws:
            free.forbid([box])
            if not any(free.settled(each) is not None for each in boxes):
                return reason
        raise AssertionError("the terms can hold")

    def _change(self, way: Way) -> str:
        return f"{title(self.probe.latches[way.latch])} {'sets' if way.value else 'clears'}"
