"""The four temperature protections."""

from __future__ import annotations

from packguard._inputs import Inputs

from .floor import Floor, Step
from .lock import release_delay
from .tester import NoReadingError

DELAYS = {
    "charge_hot": "tcot",
    "charge_cold": "tcut",
    "discharge_hot": "tdot",
    "discharge_cold": "tdut",
}
_OVERDRIVE_MC = 10_000


def temperature(floor: Floor, name: str) -> None:
    """The hysteresis is the distance between the levels found for the trip and for the release."""
    figures, options = floor.figures, floor.device.family.options
    delay, hysteresis = DELAYS[name], f"{name}_hyst"
    sign = 1 if name.endswith("hot") else -1
    pin = "CO" if name.startswith("charge") else "DO"
    rest_mc, far_mc = floor.rest.temps_mc[0], figures[name].typ + sign * _OVERDRIVE_MC
    if name == "charge_hot" and options.discharge_temperature_stops_charge:
        far_mc = min(far_mc, figures["discharge_hot"].min)
        if far_mc <= figures[name].max:
            raise NoReadingError("unseen", "on this board TDOT may turn CO off first")

    def at(temp_mc: int) -> Inputs:
        return floor.rest._replace(temps_mc=(temp_mc,))

    trip = Step(floor.start(), at, "temp", rest_mc, far_mc, pin, False)
    wait_ns = floor.delay(delay, trip)
    sets = floor.threshold(name, trip, wait_ns)

    release = trip.back(wait_ns)
    if pin == "CO":
        wait_ns = floor.delay(f"{delay}r", release)
    else:
        locks = "temperature_load_lock" in floor.device.switches
        locks |= options.any_discharge_stop_may_lock
        wait_ns = release_delay(floor, f"{delay}r", release, at(far_mc), locks)
    clears = floor.search(release, wait_ns)
    clears.narrow(floor.subject.steps["temp"], [sets.quiet - sign * figures[hysteresis].typ])
    floor.settle(hysteresis, "temp", [sets, clears], lambda: sign * (sets.quiet - clears.quiet))
