"""The tests that move CS, and the load detection that releases what they trip."""

from __future__ import annotations

from collections.abc import Callable

from packguard._inputs import Inputs

from .floor import LOAD_UV, NOTHING_ATTACHED_UV, PROMPT_NS, Floor, Step
from .lock import release_delay, with_vm
from .tester import NoReadingError

STAGES = {
    "overcurrent1": ("vec1", "tec1"),
    "overcurrent2": ("vec2", "tec2"),
    "short_circuit": ("vshr", "tshort"),
}


def _with_cs(inputs: Inputs) -> Callable[[int], Inputs]:
    return lambda level_uv: inputs._replace(cs_uv=level_uv)


def overcurrent(floor: Floor, stage: str) -> None:
    """The stages share DO, so each is known by tripping sooner than the one below it."""
    figures, place = floor.figures, list(STAGES).index(stage)
    level, delay = STAGES[stage]
    level_uv = figures[level].max * 5 // 4
    for above, _ in list(STAGES.values())[place + 1 : place + 2]:
        if figures[above].min <= figures[level].max:
            raise NoReadingError("unseen", f"{figures[above].meaning.symbol} may trip first")
        level_uv = (figures[level].max + figures[above].min) // 2
    loaded = floor.rest._replace(vm_uv=LOAD_UV)
    trip = Step(floor.start(), _with_cs(loaded), "cs", 0, level_uv, "DO", False)
    wait_ns = floor.delay(delay, trip)
    floor.tripped[stage] = trip.taken(wait_ns)
    for _, slower in list(STAGES.values())[:place]:
        if slower in floor.readings:
            slower_ns = min(floor.readings[slower].values)
            if floor.longest(delay) >= slower_ns * 9 // 10:
                del floor.readings[delay]
                symbol = figures[slower].meaning.symbol
                raise NoReadingError("missing", f"DO went off no sooner than after {symbol}")
            wait_ns = min(wait_ns, (floor.longest(delay) + slower_ns) // 2)
    floor.threshold(level, trip, wait_ns)


def overcurrent_release(floor: Floor) -> None:
    loaded = floor.rest._replace(vm_uv=LOAD_UV)
    before = (*floor.latched(*reversed(STAGES)), *floor.start(loaded))
    release = Step(before, with_vm(floor.rest), "vm", LOAD_UV, NOTHING_ATTACHED_UV, "DO", True)
    wait_ns = release_delay(floor, "tecr", release, loaded)
    if floor.reaction(release, wait_ns, LOAD_UV) is not None:
        del floor.readings["tecr"]
        raise NoReadingError("missing", "DO went on with the load still attached")
    floor.threshold("vld", release, wait_ns)


def charge_overcurrent(floor: Floor) -> None:
    level_uv = floor.figures["vcoc"].min * 3 // 2
    trip = Step(floor.start(), _with_cs(floor.rest), "cs", 0, level_uv, "CO", False)
    wait_ns = floor.delay("tcoc", trip)
    floor.threshold("vcoc", trip, wait_ns)
    before = (*trip.taken(wait_ns), *floor.start())
    removal = Step(before, with_vm(floor.rest), "vm", 0, NOTHING_ATTACHED_UV, "CO", True)
    floor.delay("tcocr", removal)


def _discharge(floor: Floor) -> Step:
    """A discharge current turns CO on again while overcharge stays latched."""
    before = floor.latched("overcharge")
    level_uv = min(3 * floor.figures["vdch"].max, floor.figures["vec1"].min * 3 // 4)
    return Step(before, _with_cs(before[-1].inputs), "cs", 0, level_uv, "CO", True)


def discharging(floor: Floor) -> None:
    step = _discharge(floor)
    floor.threshold("vdch", step, floor.delay("tdch", step))


def latency(floor: Floor) -> None:
    """CO goes off as soon as that current stops, so all the time that this takes is latency."""
    floor.latency_ns = floor.time(_discharge(floor).back(floor.enough("tdch")), PROMPT_NS)
