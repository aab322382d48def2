"""The control inputs and the supply."""

from __future__ import annotations

from packguard._inputs import Inputs, with_level

from .floor import PROMPT_NS, Floor, Reading, Step
from .search import Search
from .tester import Hold, NoReadingError

_TURNS_OFF = {"dctrl": "DO_PWM", "cctl": "CO", "dctl": "DO", "ctlc": "CO", "ctld": "DO"}
_HIGH_UV = 5_000_000


def _raising(floor: Floor, control: str) -> Step:
    def at(level_uv: int) -> Inputs:
        return with_level(floor.rest, control, level_uv)

    return Step(floor.start(), at, "control", 0, _HIGH_UV, _TURNS_OFF[control], False)


def control_filter(floor: Floor, control: str) -> None:
    """The delay is timed in both directions."""
    up = _raising(floor, control)
    floor.delay(f"t{control}", up, up.back(floor.delay(f"t{control}", up)))


def control_levels(floor: Floor) -> None:
    """Each row gets a reading from every control input."""
    for control in floor.device.family.controls:
        if control in floor.subject.waived:
            continue
        up = _raising(floor, control)
        wait_ns = floor.whole(floor.time(up, PROMPT_NS) + 2 * PROMPT_NS)
        if "vctl_band" not in floor.figures:
            down = up.back(wait_ns)
            floor.time(down, wait_ns)
            floor.threshold("vctl_high", up, wait_ns)
            floor.threshold("vctl_low", down, wait_ns)
            continue
        vdd_uv = sum(floor.rest.cells_uv)
        from_above = Search(floor.search(up, wait_ns).reacts, vdd_uv + _HIGH_UV, _HIGH_UV)
        if from_above.reacts(from_above.quiet):
            raise NoReadingError("missing", f"{up.pin} was off with {control.upper()} above VDD")
        floor.threshold("vctl_band", up, wait_ns)
        floor.level("vctl_band", "control", from_above, origin=vdd_uv)


def _supplied(floor: Floor, vdd_uv: int) -> Inputs:
    """The cells share VDD in whole steps, and the top one takes what is left."""
    count, step_uv = floor.device.cells, floor.subject.steps["cell"]
    share_uv = vdd_uv // count // step_uv * step_uv
    return floor.rest._replace(
        cells_uv=(*[share_uv] * (count - 1), vdd_uv - share_uv * (count - 1))
    )


def brown_out(floor: Floor) -> None:
    """Such cells trip protections too, but only a lost supply turns DO off without a delay."""
    rest_uv, low_uv = sum(floor.rest.cells_uv), floor.figures["vdd_min"].typ * 3 // 4
    step = Step(
        floor.start(), lambda uv: _supplied(floor, uv), "cell", rest_uv, low_uv, "DO", False
    )
    floor.time(step, PROMPT_NS)
    floor.threshold("vdd_min", step, 4 * PROMPT_NS)


def zero_volt_charging(floor: Floor) -> None:
    def charges(vdd_uv: int) -> bool:
        return floor.tester.is_on((Hold(_supplied(floor, vdd_uv), 4 * PROMPT_NS),), "CO")

    search = Search(charges, 0, floor.figures["vdd_min"].typ * 3 // 4)
    if not charges(search.active):
        raise NoReadingError("missing", "CO was off below the lowest working supply")
    if charges(0):
        floor.readings["v0v"] = Reading((0,), floor.subject.steps["cell"], note="CO is on at 0 V")
    else:
        floor.level("v0v", "cell", search)
