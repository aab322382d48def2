"""The load lock, and release delays that DO shows only with the lock's delay added."""

from __future__ import annotations

from collections.abc import Callable

from packguard._inputs import Inputs
from packguard._units import MS

from .floor import LOAD_UV, PROMPT_NS, Floor, Reading, Step
from .search import Search
from .tester import History, Hold, NoReadingError

_CTLD_OFF_UV = 5_000_000


def with_vm(inputs: Inputs) -> Callable[[int], Inputs]:
    return lambda level_uv: inputs._replace(vm_uv=level_uv)


def load_lock(floor: Floor) -> None:
    """tLLR, with the lock set and no protection latched."""
    options, loaded = floor.device.family.options, floor.rest._replace(vm_uv=LOAD_UV)
    if not options.load_lock:
        raise NoReadingError("unseen", "the datasheet lists it but describes no lock")
    before = floor.start(loaded)
    if not options.powers_up_locked:
        before = (*floor.start(), *_locking(floor, loaded))
    floor.delay("tllr", Step(before, with_vm(floor.rest), "vm", LOAD_UV, 0, "DO", True))


def _locking(floor: Floor, loaded: Inputs) -> History:
    if "ctld" not in floor.subject.waived:
        return Hold(loaded._replace(ctld_uv=_CTLD_OFF_UV), PROMPT_NS), Hold(loaded, PROMPT_NS)
    opened = floor.latched("open_wire")[-1]
    return opened, Hold(loaded, floor.enough("towr"))


def release_delay(floor: Floor, name: str, step: Step, holding: Inputs, locks: bool = True) -> int:
    """Measure the delay of a release on DO, and return a time that outlasts DO's return.

    The lock may add its delay or overlap it. A pulse tells which: the latch's own delay is the
    shortest release that clears it, after which `holding` leaves it as it is.
    """
    figures, step_ns = floor.figures, floor.subject.steps["time"]
    has_lock = floor.device.family.options.load_lock
    if has_lock and (not locks or "load_lock" in floor.subject.waived):
        return floor.delay(name, step)
    lock_ns = floor.longest("tllr") if "tllr" in floor.readings else figures["tllr"].max
    totals = floor.times(step, figures[name].max + lock_ns)
    released = step.inputs(step.active)
    # A lock opens only while the load is gone, which may itself be the release.
    unlock = holding._replace(vm_uv=released.vm_uv) if has_lock else holding
    after = (Hold(holding, floor.whole(PROMPT_NS)), Hold(unlock, floor.whole(lock_ns * 3 // 2)))

    def clears(width_ns: int) -> bool:
        pulse = (Hold(released, width_ns), *after)
        return floor.tester.reaction(step.before, pulse, "DO", True) is not None

    # Whatever the lock cannot account for counts against the release delay.
    least_ns = max(0, totals[0] - lock_ns)
    search = Search(clears, floor.whole(least_ns) - step_ns, floor.whole(totals[0]))
    search.narrow(step_ns, [least_ns, totals[0]])
    share_ns = totals[0] - max(least_ns, min(search.active, totals[0]))
    floor.readings[name] = Reading(tuple(total - share_ns for total in totals), step_ns)
    return floor.enough(name) + floor.whole(2 * lock_ns + MS)
