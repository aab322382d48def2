"""The functions that a design may be excused for lacking."""

from __future__ import annotations

from collections.abc import Iterable

from packguard._errors import InputError, suggest

WAIVABLE = {
    "overcharge": "overcharge.detect",
    "dips": "overcharge.dip",
    "overdischarge": "overdischarge.detect",
    "overcurrent1": "overcurrent1.detect",
    "overcurrent2": "overcurrent2.detect",
    "short_circuit": "short_circuit.detect",
    "charge_overcurrent": "charge_overcurrent.detect",
    "charge_hot": "charge_hot.detect",
    "charge_cold": "charge_cold.detect",
    "discharge_hot": "discharge_hot.detect",
    "discharge_cold": "discharge_cold.detect",
    "open_wire": "open_wire.detect",
    "low_voltage": "low_voltage.detect",
    "load_lock": "load_lock.detect",
    "sleep": "sleep.detect",
    "discharging": "discharging.detect",
    "balancing": "balancing.detect",
    "dctrl": "control.dctrl",
    "cctl": "control.cctl",
    "dctl": "control.dctl",
    "ctlc": "control.ctlc",
    "ctld": "control.ctld",
    "brownout": "supply.brownout",
    "zero_volt": "supply.zero_volt",
}
"""Each name, with the clause that then need not act. If it does act, it is judged as usual."""


def check_waivers(names: Iterable[str]) -> frozenset[str]:
    waived = frozenset(name.strip().lower().replace("-", "_") for name in names)
    for name in sorted(waived - WAIVABLE.keys()):
        raise InputError(f"there is no function {name!r} to waive; {suggest(name, WAIVABLE)}")
    return waived
