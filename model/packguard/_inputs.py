"""The levels on a device's inputs at one instant, and the names that users set them by."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from packguard._errors import InputError, suggest
from packguard._parts.catalogue import is_lfp
from packguard._parts.device import Device
from packguard._units import CELSIUS, VOLT, Unit, normalise, parse

ROOM_MC = 25_000
CONTROLS = ("dctrl", "cctl", "dctl", "ctlc", "ctld")

_LARGEST_UV = 1_000_000_000
_TEMPERATURES_MC = (-273_150, 1_000_000)


class Inputs(NamedTuple):
    """Cells run from the bottom up, over all chips. A control pin is None while it floats."""

    cells_uv: tuple[int, ...]
    cs_uv: int = 0
    vm_uv: int = 0
    temps_mc: tuple[int, ...] = (ROOM_MC,)
    open_wires: frozenset[int] = frozenset()
    dctrl_uv: int | None = 0
    cctl_uv: int | None = 0
    dctl_uv: int | None = 0
    ctlc_uv: int | None = 0
    ctld_uv: int | None = 0


Stimulus = Sequence[tuple[int, Inputs]]
"""The inputs from each time on, in nanoseconds. Times rise strictly, and the first is 0."""

Level = int | None | tuple[int, ...] | frozenset[int]


def resting_inputs(device: Device) -> Inputs:
    """The inputs at power-up unless a scenario sets them."""
    cell_uv = 3_300_000 if is_lfp(device.part) else 3_700_000
    return Inputs((cell_uv,) * device.cells, temps_mc=(ROOM_MC,) * device.board.thermistors)


def input_names(device: Device) -> list[str]:
    cells = (f"cell{cell}" for cell in range(1, device.cells + 1))
    upper_temps = (f"temp{chip}" for chip in range(2, device.board.thermistors + 1))
    return ["cells", *cells, "cs", "vm", "temp", *upper_temps, "open", *device.family.controls]


def check_name(device: Device, name: str) -> None:
    names = input_names(device)
    if name in names:
        return
    if re.fullmatch(r"cell\d+", name):
        raise InputError(f"there is no {name}: this board has cell1 to cell{device.cells}")
    if name in CONTROLS:
        controls = " and ".join(device.family.controls)
        raise InputError(f"the {device.family.name} has no {name} pin; it has {controls}")
    raise InputError(f"unknown input {name!r}; {suggest(name, names)}")


def unit_of(name: str) -> Unit:
    """The unit of any input but `open`."""
    return CELSIUS if name.startswith("temp") else VOLT


def level_of(inputs: Inputs, name: str) -> Level:
    if name == "cells":
        return inputs.cells_uv
    if name == "open":
        return inputs.open_wires
    if name.startswith("cell"):
        return inputs.cells_uv[int(name[4:]) - 1]
    if name.startswith("temp"):
        return inputs.temps_mc[int(name[4:] or 1) - 1]
    level: int | None = getattr(inputs, f"{name}_uv")
    return level


def with_level(inputs: Inputs, name: str, level: Level) -> Inputs:
    """`inputs` with one of them changed. The name and the level are taken as checked."""
    changed: object = level
    if name == "open":
        field = "open_wires"
    elif name == "cells":
        field = "cells_uv"
        changed = level if isinstance(level, tuple) else (level,) * len(inputs.cells_uv)
    elif name.startswith(("cell", "temp")):
        field = "cells_uv" if name.startswith("cell") else "temps_mc"
        levels = list(getattr(inputs, field))
        levels[int(name[4:] or 1) - 1] = level
        changed = tuple(levels)
    else:
        field = f"{name}_uv"
    return inputs._replace(**{field: changed})  # type: ignore[arg-type]


def read_level(device: Device, name: str, value: object) -> Level:
    """The checked level for what a user gave: text with a unit, a number, a list or `float`."""
    check_name(device, name)
    listed = isinstance(value, Iterable) and not isinstance(value, str)
    items: list[object] = list(value) if listed else [value]  # type: ignore[call-overload]
    if name == "open":
        return frozenset(check_wire(device, item) for item in items)
    if name == "cells" and listed:
        if len(items) != device.cells:
            raise InputError(f"cells lists {len(items)} voltages, but there are {device.cells}")
        return tuple(check_level(name, parse(item, VOLT)) for item in items)
    if isinstance(value, str) and normalise(value) == "float":
        if name not in device.family.floating_controls:
            raise InputError(f"the datasheet does not define a floating {name}; give it a level")
        return None
    return check_level(name, parse(value, unit_of(name)))


def check_level(name: str, level: int) -> int:
    unit = unit_of(name)
    low, high = _TEMPERATURES_MC if unit is CELSIUS else (-_LARGEST_UV, _LARGEST_UV)
    if not low <= level <= high:
        raise InputError(
            f"{name} is {unit.show(level)}, outside {unit.show(low)} to {unit.show(high)}; "
            "check its unit"
        )
    return level


def check_wire(device: Device, wire: object) -> int:
    text = normalise(str(wire)).removeprefix("vc")
    if text not in map(str, range(device.cells + 1)):
        raise InputError(f"there is no sense wire {wire}: this board has 0 to {device.cells}")
    return int(text)


def beyond_ratings(device: Device, inputs: Inputs) -> Iterator[tuple[str, str]]:
    """Each input that lies beyond an absolute maximum rating, with a sentence that says so."""
    rating = device.family.rating
    levels = {name: level_of(inputs, name) for name in ("cs", "vm", *device.family.controls)}
    first = 0
    for count in device.board.cells:
        stack = inputs.cells_uv[first : first + count]
        levels["vdd"] = max(sum(stack), levels.get("vdd") or 0)
        first += count
    for name, level in levels.items():
        if isinstance(level, int) and not rating.below_vss_uv <= level <= rating.pins_uv[name]:
            limit = rating.pins_uv[name] if level > 0 else rating.below_vss_uv
            yield name, _beyond(name.upper(), level, limit)
    if min(inputs.cells_uv) < rating.below_vss_uv:
        yield "cells", _beyond("a cell", min(inputs.cells_uv), rating.below_vss_uv)


def _beyond(what: str, level_uv: int, limit_uv: int) -> str:
    level, limit = VOLT.show(level_uv), VOLT.show(limit_uv)
    return f"{what} at {level} is beyond its absolute maximum rating of {limit}"
