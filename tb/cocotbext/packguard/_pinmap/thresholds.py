"""The levels that a protector compares its inputs with."""

from __future__ import annotations

from dataclasses import dataclass

from packguard._parts.device import Device
from packguard._parts.figure import MEANINGS

# For each input: its thresholds, with the function that is out of reach without each.
_FIGURES = {
    "cells": {
        "voc": "overcharge",
        "vocr": "overcharge",
        "vod": "overdischarge",
        "vodr": "overdischarge",
        "vbal": "balancing",
        "vlv": "low_voltage",
        "vow": "open_wire",
    },
    "vdd": {"vdd_min": "brownout", "v0v": "zero_volt"},
    "cs": {
        "vec1": "overcurrent1",
        "vec2": "overcurrent2",
        "vshr": "short_circuit",
        "vcoc": "charge_overcurrent",
        "vdch": "discharging",
    },
    "vm": {"vld": "", "vchg_rm": ""},
    "temp": {
        name: name for name in ("charge_hot", "charge_cold", "discharge_hot", "discharge_cold")
    },
}


@dataclass(frozen=True)
class Threshold:
    """A level of `input` that lies from `low` to `high` on a legal chip."""

    symbol: str
    input: str
    function: str
    low: int
    typical: int
    high: int


def thresholds(device: Device) -> dict[str, Threshold]:
    """By the names that flags use. A temperature's release level is its name and `_release`."""
    figures, found = device.figures[0], {}
    for key, functions in _FIGURES.items():
        for name in filter(figures.__contains__, functions):
            trip, symbol = figures[name], MEANINGS[name].symbol
            found[name] = Threshold(symbol, key, functions[name], trip.min, trip.typ, trip.max)
            if key != "temp":
                continue
            back, way = figures[f"{name}_hyst"], -1 if name.endswith("hot") else 1
            least, most = sorted((way * back.min, way * back.max))
            levels = trip.min + least, trip.typ + way * back.typ, trip.max + most
            found[f"{name}_release"] = Threshold(f"the release of {symbol}", key, name, *levels)
    for control in device.family.controls:
        for name in filter(figures.__contains__, ("vctl_high", "vctl_low", "vctl_band")):
            levels = (figures[name].typ,) * 3
            found[f"{control}.{name}"] = Threshold(MEANINGS[name].symbol, control, control, *levels)
    return found
