"""The limits that readings are judged by, where they are not simply the datasheet's."""

from __future__ import annotations

from dataclasses import replace

from packguard._parts.device import Device
from packguard._parts.figure import Figure

# No converter switches exactly on a figure that is printed without a tolerance.
_ASSUMED_PERCENT = 2


def limits_of(device: Device) -> dict[str, Figure]:
    figures = dict(device.figures[0])

    def widen(name: str, **limits: int) -> None:
        if name in figures:
            assumed = tuple(dict.fromkeys((*figures[name].assumed, *limits)))
            low, high = limits.get("min", figures[name].min), limits.get("max", figures[name].max)
            figures[name] = replace(figures[name], min=low, max=high, assumed=assumed)

    for name in figures.keys() & {"vdd_min", "vctl_band", "v0v"}:
        tolerance = figures[name].typ * _ASSUMED_PERCENT // 100
        widen(name, min=figures[name].typ - tolerance, max=figures[name].typ + tolerance)
    # Lenient rulings: CO may stay on without a supply, an input may switch anywhere between its
    # two levels, and delays that the datasheet does not list may be as short as they like.
    widen("v0v", min=0)
    if "vctl_high" in figures:
        widen("vctl_high", min=figures["vctl_low"].typ)
        widen("vctl_low", max=figures["vctl_high"].typ)
    if "tlv" in figures and "typ" in figures["tlv"].assumed:
        widen("tlv", min=0)
        widen("tlvr", min=0)
    return figures
