"""The levels that steps give to inputs and expect of pins, checked against the device."""

from __future__ import annotations

from collections.abc import Iterable

from packguard._errors import InputError, suggest
from packguard._inputs import Level, check_level, check_name, check_wire, read_level, unit_of
from packguard._pack.quantities import quantities
from packguard._parts.catalogue import FAMILIES
from packguard._parts.device import Device
from packguard._scenario.scope import Scope
from packguard._units import normalise
from packguard._yamlfile import Node


def input_level(scope: Scope, name: str, node: Node) -> Level:
    device, node = scope.state.device, scope.resolve(node)
    try:
        if name in ("load", "charger"):
            raise InputError(f"{name} is not a pin to set; make it a key of the step, beside at")
        check_name(device, name)
        if name == "open":
            return frozenset(_wire(scope, item) for item in node.items())
        if name == "cells" and isinstance(node.value, list):
            if len(node.value) != device.cells:
                raise InputError(f"cells needs {device.cells} voltages, not {len(node.value)}")
            return tuple(_measured(scope, name, item) for item in node.value)
        if node.text(name).lower() == "float":
            return read_level(device, name, "float")
        return _measured(scope, name, node)
    except InputError as error:
        raise error.at(None, node.line) from None


def _measured(scope: Scope, name: str, node: Node) -> int:
    return check_level(name, scope.quantity(node, name, unit_of(name)))


def _wire(scope: Scope, node: Node) -> int:
    text = scope.text(node, "a wire of open ([] mends them all)")
    wire = text if text.lower().startswith("vc") else scope.integer(node, "a sense wire")
    return check_wire(scope.state.device, wire)


def pin_levels(scope: Scope, key: str, node: Node, has_pack: bool) -> tuple[tuple[str, str], ...]:
    """The pins that one key of an `expect` stands for, each with its level."""
    device, pin = scope.state.device, key.upper()
    if pin == "BAL":
        return _bleeding(scope, scope.resolve(node))
    if pin not in device.pins:
        raise node.error(_no_such_pin(device, pin, quantities(device.cells) if has_pack else ()))
    on, off = device.level(pin, True), device.level(pin, False)
    text = normalise(scope.text(node, pin))
    level = {"on": on, "off": off}.get(text, text)
    if level not in (on, off):
        raise node.error(
            f"{pin} of the {device.family.name} is never {text[:60]!r}; "
            f"write on (or {on}), or off (or {off})"
        )
    return ((pin, level),)


def _bleeding(scope: Scope, node: Node) -> tuple[tuple[str, str], ...]:
    device = scope.state.device
    if not isinstance(node.value, list):
        raise node.error("BAL takes a list of the cells that bleed, like [1, 3], or [] for none")
    pins = [f"BAL{scope.integer(item, 'a cell of BAL')}" for item in node.value]
    for pin in pins:
        if pin not in device.pins:
            raise node.error(_no_such_pin(device, pin))
    all_pins = (pin for pin in device.pins if pin.startswith("BAL"))
    return tuple((pin, device.level(pin, pin in pins)) for pin in all_pins)


def _no_such_pin(device: Device, pin: str, others: Iterable[str] = ()) -> str:
    if pin.startswith("BAL") and pin[3:].lstrip("-").isdigit():
        return f"there is no {pin}: this board has BAL1 to BAL{device.cells}"
    if any(pin in family.outputs for family in FAMILIES.values()):
        outputs = ", ".join(device.family.outputs)
        return f"the {device.family.name} has no {pin} pin; it has {outputs} and BAL"
    return f"unknown pin {pin[:60]!r}; {suggest(pin[:60], [*device.pins, 'BAL', *others])}"
