"""Tells from a port's name which pin it is, for binding by prefix and for drafting a map."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from packguard._parts.device import Device

from .spec import Port, input_keys, output_keys

_STEMS = {
    "clock": ("clk", "clock"),
    "reset": ("rst", "reset"),
    "cells": ("cells", "cell", "vc", "vcell"),
    "cs": ("cs", "vcs", "isense"),
    "vm": ("vm",),
    "temp": ("temp", "temperature"),
    "open": ("open", "open_wire", "open_wires"),
    "sel": ("sel",),
    "co": ("co", "chg"),
    "do": ("do", "dsg"),
    "bal": ("bal", "bleed"),
}
_NUMBERED = ("cells", "open", "sel", "bal")
_MOST_NUMBERS = 57
# What an ending says of the level at which the pin is on. `_oe` enables an open drain.
_ENDINGS = {
    **dict.fromkeys(("", "_i", "_o", "_in", "_out")),
    **dict.fromkeys(("n", "_n", "_b", "_ni", "_no", "_n_i", "_n_o"), "low"),
    **dict.fromkeys(("_oe", "_oe_o", "_en"), "high"),
}


@dataclass(frozen=True)
class Guess:
    """The ports that seem to be one pin, lowest number first."""

    ports: tuple[Port, ...]
    active: str | None
    marked: bool
    """Whether the name says that it is a port, as `co_o` does and `co` does not."""

    @property
    def names(self) -> list[str]:
        return [port.name for port in self.ports]


def keys_of(device: Device) -> tuple[str, ...]:
    return ("clock", "reset", *input_keys(device), "sel", *output_keys(device))


def likely_names(device: Device, prefix: str) -> Iterator[list[str]]:
    """Every name that `guess` knows, in lists whose later names exist only if an early one does."""
    for key in keys_of(device):
        for start in _starts(key, prefix):
            for stem in _STEMS.get(key, (key,)):
                for ending in _ENDINGS:
                    for case in (str, str.upper):
                        head, tail = start + case(stem), case(ending)
                        yield [head + tail]
                        for form in ("{}{}{}", "{}_{}{}", "{0}{2}[{1}]") * (key in _NUMBERED):
                            yield [form.format(head, n, tail) for n in range(_MOST_NUMBERS)]


def guess(key: str, ports: Iterable[Port], prefix: str = "") -> list[Guess]:
    """The best readings of the names for one key. More than one means that it cannot be told."""
    ports = list(ports)
    stems, endings = "|".join(_STEMS.get(key, (key,))), "|".join(_ENDINGS)
    number, index = (r"(?:_?(\d+))?", r"(?:\[(\d+)\])?") if key in _NUMBERED else ("()", "()")
    for start in _starts(key, prefix):
        pattern = f"{re.escape(start)}((?:[io]_)?(?:{stems})){number}({endings}){index}"
        groups: dict[tuple[str, str, bool], list[tuple[int, Port]]] = {}
        for port in ports:
            if match := re.fullmatch(pattern, port.name, re.IGNORECASE):
                stem, count, ending = match[1], match[2] or match[4], match[3].lower()
                groups.setdefault((stem, ending, bool(count)), []).append((int(count or 0), port))
        found = [
            Guess(
                tuple(port for _, port in sorted(members, key=lambda member: member[0])),
                _ENDINGS[ending],
                bool(re.search(r"_(n?[io]|in|out)$", ending)),
            )
            for (_, ending, _), members in groups.items()
        ]
        if found:
            return [one for one in found if one.marked] or found
    return []


def _starts(key: str, prefix: str) -> list[str]:
    """A clock and a reset are often shared, and then have no prefix."""
    start = f"{prefix.removesuffix('_')}_" if prefix else ""
    return [start, ""] if start and key in ("clock", "reset") else [start]
