"""The tests that move a cell's voltage."""

from __future__ import annotations

from dataclasses import replace

from packguard._inputs import Inputs
from packguard._units import S

from .floor import NOTHING_ATTACHED_UV, Floor, Reading, Step, with_top_cell
from .lock import release_delay, with_vm
from .search import Search
from .tester import Hold, NoReadingError

_OVERDRIVE_UV = 200_000


def _cell_step(floor: Floor, to_uv: int, pin: str, on: bool, rest: Inputs | None = None) -> Step:
    rest = rest or floor.rest
    return Step(floor.start(rest), with_top_cell(rest), "cell", floor.rest_uv, to_uv, pin, on)


def _overcharging(floor: Floor) -> Step:
    return _cell_step(floor, floor.figures["voc"].typ + _OVERDRIVE_UV, "CO", False)


def overcharge(floor: Floor) -> None:
    """With a charger present and no current, only VOCR can release it."""
    trip = _overcharging(floor)
    wait_ns = floor.delay("toc", trip)
    floor.tripped["overcharge"] = trip.taken(wait_ns)
    floor.threshold("voc", trip, wait_ns)
    release = trip.back(wait_ns)
    floor.threshold("vocr", release, floor.delay("tocr", release))


def overcharge_dip(floor: Floor) -> None:
    """tRESET is the shortest dip, half way through tOC, that makes the trip come late."""
    trip, toc_ns = _overcharging(floor), floor.longest("toc")
    high = trip.inputs(trip.active)
    half_ns = floor.whole(toc_ns // 2)

    def restarts(dip_ns: int) -> bool:
        then = (Hold(high, half_ns), Hold(floor.rest, dip_ns), Hold(high, half_ns * 3 // 2))
        return floor.tester.reaction(trip.before, then, "CO", False) is None

    search = Search(restarts, 0, floor.whole(toc_ns * 2 // 5))
    if not restarts(search.active):
        raise NoReadingError("missing", "no dip restarted tOC")
    search.narrow(floor.subject.steps["time"], [floor.figures["treset"].typ])
    floor.readings["treset"] = Reading((search.active,), floor.subject.steps["time"])


def overdischarge(floor: Floor) -> None:
    """With neither charger nor load, only VODR can release it."""
    figures, rest = floor.figures, floor.rest._replace(vm_uv=NOTHING_ATTACHED_UV)
    dead_uv = max(figures[name].max for name in ("vlv", "vow") if name in figures)
    low_uv = max(figures["vod"].typ - 2 * _OVERDRIVE_UV, (figures["vod"].min + dead_uv) // 2)
    trip = _cell_step(floor, low_uv, "DO", False, rest)
    wait_ns = floor.delay("tod", trip)
    floor.tripped["overdischarge"] = trip.taken(wait_ns)
    floor.threshold("vod", trip, wait_ns)
    release = trip.back(wait_ns)
    # The cell is low again for less than tOD, so a latch that has cleared stays clear.
    floor.threshold("vodr", release, release_delay(floor, "todr", release, trip.inputs(low_uv)))


def charger_detection(floor: Floor) -> None:
    """Between VOD and VODR, only a charger releases over-discharge."""
    between_uv = (floor.longest("vod") + floor.longest("vodr")) // 2
    if between_uv - floor.longest("vod") < floor.subject.steps["cell"]:
        raise NoReadingError("unseen", "it shows only with a cell between VOD and VODR")
    inputs = with_vm(with_top_cell(floor.rest)(between_uv))
    step = Step(floor.latched("overdischarge"), inputs, "vm", NOTHING_ATTACHED_UV, 0, "DO", True)
    wait_ns = floor.time(step, floor.enough("todr")) + floor.enough("todr") // 2
    if floor.reaction(step, wait_ns, step.quiet) is not None:
        raise NoReadingError("missing", "DO went on below VODR without a charger")
    floor.threshold("vchg_rm", step, wait_ns)


def low_voltage(floor: Floor) -> None:
    trip = _cell_step(floor, floor.figures["vlv"].min * 3 // 4, "CO", False)
    wait_ns = floor.delay("tlv", trip)
    floor.threshold("vlv", trip, wait_ns)
    floor.delay("tlvr", trip.back(wait_ns))


def open_wire(floor: Floor) -> None:
    def wires(opened: int) -> Inputs:
        return floor.rest._replace(open_wires=frozenset([3] * opened))

    trip = Step(floor.start(), wires, "cell", 0, 1, "CO", False)
    wait_ns = floor.delay("tow", trip)
    floor.tripped["open_wire"] = trip.taken(wait_ns)
    floor.delay("towr", trip.back(wait_ns))


def dead_cell(floor: Floor) -> None:
    """Low voltage turns CO off too, but only open wire keeps it off once the cell is back."""
    recovery = Hold(floor.rest, floor.whole(floor.longest("towr") // 2))
    wait_ns = floor.enough("tow")

    def latches(level_uv: int) -> bool:
        low = Hold(with_top_cell(floor.rest)(level_uv), wait_ns)
        return not floor.tester.is_on((*floor.start(), low, recovery), "CO")

    search = Search(latches, floor.figures["vow"].max + _OVERDRIVE_UV, 0)
    if not latches(0):
        raise NoReadingError("missing", "a cell at 0 V was not taken for an open wire")
    if latches(search.quiet):
        search.quiet = floor.rest_uv
    floor.level("vow", "cell", search)


def _bleeding(floor: Floor) -> Step:
    level_uv = floor.figures["vbal"].typ + _OVERDRIVE_UV // 2
    return _cell_step(floor, level_uv, f"BAL{floor.device.cells}", True)


def balancing(floor: Floor) -> None:
    start = _bleeding(floor)
    wait_ns = floor.delay("tbal", start)
    floor.threshold("vbal", start, wait_ns)
    floor.delay("tbal_off", start.back(wait_ns))


def _mildly_high(floor: Floor) -> int:
    """A cell voltage that bleeds and, on a part that allows it, is not an overcharge."""
    vbal_uv = floor.longest("vbal")
    return vbal_uv + max(5_000, (floor.figures["voc"].min - vbal_uv) // 2)


def balancing_turn(floor: Floor) -> None:
    """Two neighbours ask. The turn is the time between their starts."""
    high_uv = _mildly_high(floor)
    both = floor.rest._replace(cells_uv=(high_uv, high_uv, *floor.rest.cells_uv[2:]))
    for wait_ns in (floor.enough("tbal") + 2 * floor.figures["tbal_turn"].typ, 10 * S):
        then = (Hold(both, floor.whole(wait_ns)),)
        odd, even = (floor.tester.reaction(floor.start(), then, f"BAL{n}", True) for n in (1, 2))
        if odd is not None and even is not None:
            if odd == even:
                raise NoReadingError("fail", "BAL1 and BAL2 went on together")
            floor.readings["tbal_turn"] = Reading((abs(even - odd),), floor.subject.steps["time"])
            return
    raise NoReadingError("unseen", "BAL1 and BAL2 did not both have a turn in 10 s")


def sleep(floor: Floor) -> None:
    """From DO going off to CO going off or, where sleep leaves CO on, to balancing's end."""
    *start, (low, _) = floor.latched("overdischarge")
    pin, stop_ns, shows_on_co = "CO", 0, "vchg_rm" in floor.figures
    if not shows_on_co:
        if "vbal" not in floor.figures:
            raise NoReadingError("unseen", "on this part sleep changes only the supply current")
        pin, stop_ns = "BAL1", floor.longest("tbal_off")
        cells_uv = (_mildly_high(floor), *floor.rest.cells_uv[1:])
        start.append(Hold(low._replace(cells_uv=cells_uv), floor.enough("tbal")))
        low = low._replace(cells_uv=(*cells_uv[:-1], low.cells_uv[-1]))
    step = Step(tuple(start), lambda _: low, "cell", 0, 0, pin, False)
    latched_ns = floor.time(replace(step, pin="DO"), floor.enough("tod"))
    asleep_ns = floor.time(step, latched_ns + floor.figures["tslp"].max)
    if not shows_on_co and asleep_ns <= latched_ns + floor.enough("tbal_off"):
        raise NoReadingError("unseen", "over-discharge stops balancing, the only sign of sleep")
    # The stop delay was timed with the latency in it, which the difference of two edges is without.
    value_ns = asleep_ns - latched_ns - max(0, stop_ns - (floor.latency_ns or 0))
    floor.readings["tslp"] = Reading((value_ns,), floor.subject.steps["time"])
