"""A first pin map from a design's ports. What names cannot tell is left as TODO."""

from __future__ import annotations

import json
from collections.abc import Mapping

from packguard._inputs import CONTROLS
from packguard._parts.device import Device

from .guess import Guess, guess, keys_of
from .reader import UNKNOWN
from .spec import FORMAT_VERSION, LEVELS, OUTPUTS, Port

_MEANINGS = {
    "clock": "such as 32.768 kHz",
    "cells": "one code, such as 1.25 mV; cell 1 is in the lowest bits",
    "cs": "one code, such as 0.5 mV; add offset if code 0 is not 0 V",
    "vm": "one code, such as 10 mV",
    "temp": "one code, such as 0.5 C; add offset if code 0 is not 0 C",
    "open": "a bit for each sense wire, VC0 lowest",
    "sel": "its value for each cell count",
}


def draft(device: Device, ports: Mapping[str, Port], top: str, prefix: str = "") -> str:
    lines = [
        f"# Pin map for {top}, drafted from its ports. Check every line; fill in each {UNKNOWN}.",
        f"version: {FORMAT_VERSION}",
        f"part: {device.part.name}",
        f"board: {{cells: {device.cells}}}",
    ]
    free = dict(ports)
    for key in keys_of(device):
        wrong = "input" if key in OUTPUTS else "output"
        found = guess(key, [port for port in free.values() if port.direction != wrong], prefix)
        if len(found) == 1:
            entry = f"{key}: {{{', '.join(_options(key, found[0], device))}}}"
            is_real = found[0].ports[0].width is None
            meaning = "real, in volts or C" if is_real else _MEANINGS.get(key)
            lines.append(entry + (f"  # {meaning}" if meaning else ""))
            free = {name: port for name, port in free.items() if name not in found[0].names}
        elif found or (key != "sel" and (key != "bal" or "vbal" in device.figures[0])):
            choice = " or ".join(
                one.names[0] for one in found
            ) or "its port, or none" + " (also if it has flags)" * (key in LEVELS)
            lines.append(f"{key}: {UNKNOWN}  # {choice}")
    if inputs := [port for port in free.values() if port.direction == "input"]:
        lines += [
            "# Move each of these inputs to a pin above, or to a list of comparator flags such as",
            "#   flags: [{port: over, above: voc, cells: any}]",
            "# or give it a fixed value here.",
            "tie:",
        ]
        lines += [f"  - {{port: {_quoted(port.name)}, value: {UNKNOWN}}}" for port in inputs]
    if outputs := [name for name, port in free.items() if port.direction != "input"]:
        lines.append(f"# Outputs that are not checked: {', '.join(outputs)}")
    return "\n".join(lines) + "\n"


def _options(key: str, found: Guess, device: Device) -> list[str]:
    names, port = [_quoted(name) for name in found.names], found.ports[0]
    options = [f"port: [{', '.join(names)}]" if names[1:] else f"port: {names[0]}"]
    if key == "clock":
        options.append(f"frequency: {UNKNOWN}")
    elif key == "sel":
        values = ", ".join(f"{count}: {UNKNOWN}" for count in sorted(device.family.straps))
        options.append(f"values: {{{values}}}")
    elif key in LEVELS or (key in CONTROLS and port.width != 1):
        if port.width is not None:
            options += [f"scale: {UNKNOWN}", *["signed: true"] * port.signed, "clip: true"]
    elif found.active is None and key in OUTPUTS and device.level(key.upper(), False) == "z":
        options.append("open_drain: true" if port.direction == "inout" else f"active: {UNKNOWN}")
    else:
        options.append(f"active: {found.active or 'high'}")
    return options


def _quoted(name: str) -> str:
    return name if name.isidentifier() and name.lower() != "null" else json.dumps(name)
