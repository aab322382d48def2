"""The kinds of measurement, and the readings so far, which later measurements build on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from packguard._inputs import ROOM_MC, Inputs, resting_inputs
from packguard._parts.device import Device
from packguard._parts.figure import Figure
from packguard._units import MS, SECOND, S

from .limits import limits_of
from .search import Search
from .tester import History, Hold, NoReadingError, Subject, Tester, word

POWER_UP_NS = 100 * MS
"""Several times the longest that a legal chip takes to turn its outputs on."""
PROMPT_NS = 20 * MS
"""How long to wait for a reaction for which the datasheet lists no delay."""
LOAD_UV = 4_000_000
NOTHING_ATTACHED_UV = 1_000_000
"""On VM: above every VCHG_RM and below every VLD. At 0 V a charger is present."""


@dataclass(frozen=True)
class Reading:
    values: tuple[int, ...]
    resolution: int
    late: bool = False
    """It runs from an input to a pin, and so holds the design's latency."""
    note: str = ""


@dataclass(frozen=True)
class Step:
    """After `before`, one input goes from `quiet` to `active`, and `pin` should go on or off."""

    before: History
    inputs: Callable[[int], Inputs]
    kind: str
    quiet: int
    active: int
    pin: str
    on: bool

    def taken(self, duration_ns: int) -> History:
        return (*self.before, Hold(self.inputs(self.active), duration_ns))

    def back(self, after_ns: int, to: int | None = None) -> Step:
        """The opposite step, once this one has had its effect."""
        return replace(
            self,
            before=self.taken(after_ns),
            quiet=self.active,
            active=self.quiet if to is None else to,
            on=not self.on,
        )


class Floor:
    def __init__(self, device: Device, subject: Subject) -> None:
        self.device = device
        self.subject = subject
        self.tester = Tester(device, subject)
        self.figures = limits_of(device)
        self.readings: dict[str, Reading] = {}
        self.tripped: dict[str, History] = {}
        """How to get each protection latched, once it has been seen to latch."""
        self.latency_ns: int | None = None
        self.rest = _at_rest(device)
        self.rest_uv = self.rest.cells_uv[0]

    def start(self, inputs: Inputs | None = None) -> History:
        return (Hold(inputs or self.rest, POWER_UP_NS),)

    def latched(self, *protections: str) -> History:
        """A history that ends with the first of these that works latched."""
        for name in protections:
            if name in self.tripped:
                return self.tripped[name]
        raise NoReadingError("unseen", f"it shows only through {' or '.join(protections)}")

    def longest(self, name: str) -> int:
        """The greatest reading of a figure that another measurement depends on."""
        if name not in self.readings:
            raise NoReadingError("unseen", f"it needs {self.figures[name].meaning.symbol}")
        return max(self.readings[name].values)

    def enough(self, delay: str) -> int:
        """A time that outlasts a delay which has been measured, from any start."""
        return self.whole(max(self.longest(delay) * 5 // 4, self.figures[delay].max * 21 // 20, 1))

    def whole(self, time_ns: int) -> int:
        step_ns = self.subject.steps["time"]
        return -(-time_ns // step_ns) * step_ns

    def reaction(self, step: Step, wait_ns: int, level: int | None = None) -> int | None:
        hold = Hold(step.inputs(step.active if level is None else level), self.whole(wait_ns))
        return self.tester.reaction(step.before, (hold,), step.pin, step.on)

    def time(self, step: Step, expected_ns: int) -> int:
        """How long the pin takes to react. A design that overruns is given three times as long."""
        for wait_ns in (expected_ns * 11 // 10 + MS, expected_ns * 3 + PROMPT_NS):
            taken_ns = self.reaction(step, wait_ns)
            if taken_ns is not None:
                return taken_ns
        waited = SECOND.show(wait_ns if wait_ns < S else wait_ns // MS * MS)
        raise NoReadingError("missing", f"{step.pin} did not go {word(step.on)} in {waited}")

    def times(self, step: Step, expected_ns: int) -> list[int]:
        """`time`, from each of the subject's starts."""
        *earlier, (inputs, duration_ns) = step.before
        starts = (Hold(inputs, duration_ns + self.whole(ns)) for ns in self.subject.shifts_ns)
        return [self.time(replace(step, before=(*earlier, hold)), expected_ns) for hold in starts]

    def delay(self, name: str, *steps: Step) -> int:
        """Measure a delay, and return a time that outlasts it."""
        values = [ns for step in steps for ns in self.times(step, self.figures[name].max)]
        self.readings[name] = Reading(tuple(values), self.subject.steps["time"], late=True)
        return self.enough(name)

    def search(self, step: Step, wait_ns: int) -> Search:
        return Search(
            lambda level: self.reaction(step, wait_ns, level) is not None, step.quiet, step.active
        )

    def threshold(self, name: str, step: Step, wait_ns: int) -> Search:
        """Measure a threshold, with a step that is known to draw a reaction."""
        search = self.search(step, wait_ns)
        self.level(name, step.kind, search)
        return search

    def level(self, name: str, kind: str, search: Search, origin: int = 0) -> None:
        """Comparisons are strict, so a threshold is the last level that draws no reaction."""
        search.narrow(self.subject.steps[kind], [origin + self.figures[name].typ])
        self.settle(name, kind, [search], lambda: search.quiet - origin)

    def settle(
        self, name: str, kind: str, searches: Sequence[Search], value: Callable[[], int]
    ) -> None:
        """Add a reading. One that might lie on either side of a limit is first made exact."""
        figure, step = self.figures[name], self.subject.steps[kind]
        if self.subject.finer and min(abs(value() - figure.min), abs(value() - figure.max)) <= step:
            step = 1
            for search in searches:
                search.narrow(step)
        earlier = self.readings[name].values if name in self.readings else ()
        self.readings[name] = Reading((*earlier, value()), step)


def with_top_cell(inputs: Inputs) -> Callable[[int], Inputs]:
    """The datasheets' tests move the top cell."""
    return lambda level_uv: inputs._replace(cells_uv=(*inputs.cells_uv[:-1], level_uv))


def _at_rest(device: Device) -> Inputs:
    """The usual resting levels, unless a custom part or board has a threshold too near them."""
    figures, usual = device.figures[0], resting_inputs(device)

    def clear(level: int, lower: Sequence[Figure], upper: Sequence[Figure], gap: int) -> int:
        low, high = max(f.max for f in lower), min(f.min for f in upper)
        return level if low + gap < level < high - gap else round((low + high) // 2, -3)

    def named(*names: str) -> list[Figure]:
        return [figures[name] for name in names if name in figures]

    cell_uv = clear(usual.cells_uv[0], named("vodr"), named("vocr", "vbal"), 50_000)
    temp_mc = clear(ROOM_MC, named("charge_cold"), named("charge_hot", "discharge_hot"), 15_000)
    return usual._replace(cells_uv=(cell_uv,) * device.cells, temps_mc=(temp_mc,))
