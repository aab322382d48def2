"""The names that expressions and conditions may use, and what each is on a given device."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Protocol

from packguard._errors import InputError, suggest
from packguard._inputs import CONTROLS, Inputs, resting_inputs
from packguard._parts.catalogue import FAMILIES, catalogue, is_lfp
from packguard._parts.device import Device
from packguard._parts.family import Options
from packguard._parts.figure import MEANINGS
from packguard._parts.part import SWITCHES
from packguard._units import VOLT, Unit

_NAME = re.compile(r"(?:chip([1-9])\.)?(\w+)(?:\.(\w+))?")
_COLUMNS = ("min", "typ", "max")


class State(Protocol):
    """What an expression is worked out against."""

    @property
    def device(self) -> Device: ...

    @property
    def inputs(self) -> Inputs: ...


class MissingFigureError(InputError):
    """The part lacks a figure, which `or` can make up for."""


def quantity_named(name: str) -> tuple[Unit | None, Callable[[State], int]]:
    """The unit of a name such as `rest` or `chip2.voc.max`, and the way to its value."""
    if name == "top":
        return None, lambda state: state.device.cells
    if name == "rest":
        return VOLT, lambda state: resting_inputs(state.device).cells_uv[0]
    if name == "vdd":
        return VOLT, lambda state: sum(state.inputs.cells_uv)
    match = _NAME.fullmatch(name)
    number, figure, column = match.groups() if match else (None, name, None)
    chip = int(number or 1) - 1
    if number and figure == "vdd" and not column:
        return VOLT, lambda state: _supply(state, chip)
    if figure not in MEANINGS:
        raise InputError(f"unknown name {name!r}; {_nearest(figure)}")
    if column and column not in _COLUMNS:
        raise InputError(f"{figure} has no .{column}; write .min, .typ or .max")
    return MEANINGS[figure].unit, lambda state: _figure(state.device, chip, figure, column)


def _nearest(name: str) -> str:
    nearest = suggest(name, [*MEANINGS, "rest", "vdd", "top"])
    if nearest.startswith("did"):
        return nearest
    return f"write a quantity like 4.2 V, a figure like voc, or ${name} for a variable"


def _check_chip(device: Device, chip: int) -> None:
    if chip >= device.chips:
        raise InputError(f"there is no chip{chip + 1}: this board has {device.chips}")


def _supply(state: State, chip: int) -> int:
    _check_chip(state.device, chip)
    counts = state.device.board.cells
    return sum(state.inputs.cells_uv[sum(counts[:chip]) : sum(counts[: chip + 1])])


def _figure(device: Device, chip: int, name: str, column: str | None) -> int:
    _check_chip(device, chip)
    figure = device.figures[chip].get(name)
    if figure is None:
        raise MissingFigureError(
            f"the {device.part.name} has no {name}; "
            f"add needs: [{name}] or when: {name}, or write ({name} or 0)"
        )
    value: int = getattr(figure, column) if column else device.dies[chip].get(name, figure.typ)
    return value


def check_feature(name: str) -> None:
    known = _known_features()
    if name not in known:
        raise InputError(f"unknown condition {name!r}; {suggest(name, known)}")


def has_feature(device: Device, name: str) -> bool:
    family = device.family
    traits = {"lfp": is_lfp(device.part), "full_limits": bool(family.wide_rows)}
    return (
        name in device.figures[0]
        or name in device.switches
        or name in family.controls
        or name.upper() in (*family.outputs, family.name, device.part._base)
        or getattr(family.options, name, False)
        or traits.get(name, False)
    )


@cache
def _known_features() -> tuple[str, ...]:
    outputs = (pin for family in FAMILIES.values() for pin in family.outputs)
    upper_case = (*outputs, *FAMILIES, *(part.name for part in catalogue()))
    options = (option.name for option in fields(Options))
    lower_case = (*MEANINGS, *SWITCHES, *CONTROLS, *options, "lfp", "full_limits")
    return (*lower_case, *map(str.lower, upper_case))
