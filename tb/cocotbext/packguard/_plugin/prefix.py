"""A pin map from the names of a design's signals."""

from __future__ import annotations

from collections.abc import Mapping

from packguard._errors import InputError
from packguard._parts.device import Device

from .._pinmap.guess import Guess, guess, keys_of, likely_names
from .._pinmap.pinmap import PinMap
from .._pinmap.spec import Port
from .handles import Signals

# The codes of packguard's own RTL.
_SCALES = {"cells": "1 mV", "cs": "0.1 mV", "vm": "1 mV", "temp": "0.1 C"}


def map_by_prefix(signals: Signals, prefix: str, keys: Mapping[str, object]) -> PinMap:
    """A key without a `port` adds to what is found. Any other replaces it."""
    device = PinMap(**{k: keys[k] for k in ("part", "board") if k in keys})._spec.device
    ports = _existing(signals, device, prefix)
    merged = dict(keys)
    for key in keys_of(device):
        given = keys.get(key, {})
        if not isinstance(given, Mapping) or "port" in given:
            continue
        found = guess(key, ports, prefix)
        if len(found) > 1:
            names = " and ".join(one.names[0] for one in found)
            raise InputError(f"{names} could each be {key}; choose with {key}=dut.NAME")
        if found:
            merged[key] = _defaults(key, found[0], device) | dict(given)
    return PinMap(**merged)


def _existing(signals: Signals, device: Device, prefix: str) -> list[Port]:
    ports: dict[str, Port] = {}
    for names in likely_names(device, prefix):
        for number, name in enumerate(names):
            if name in signals:
                ports[name] = signals[name]
            elif number:
                break
    return list(ports.values())


def _defaults(key: str, found: Guess, device: Device) -> dict[str, object]:
    options: dict[str, object] = {"port": found.names}
    port, counts = found.ports[0], device.family.straps
    if key == "sel":
        options["values"] = {count: count - min(counts) for count in counts}
    elif key in _SCALES and port.width is not None:
        options |= {"scale": _SCALES[key], "signed": key != "cells" or port.signed, "clip": True}
    elif key == "reset" or (found.active and key != "clock"):
        options["active"] = found.active or "high"
    return options
