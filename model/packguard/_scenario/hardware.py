"""The keys of a file that say what is simulated: `part`, `board`, `limits` and `die`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

from packguard._errors import InputError, PackguardWarning
from packguard._inputs import Inputs, resting_inputs
from packguard._parts import custom
from packguard._parts.board import BOARD_KEYS, Board, check_board, default_board, with_setting
from packguard._parts.catalogue import find_part
from packguard._parts.device import Device, check_die, check_limits
from packguard._parts.figure import LOGIC
from packguard._parts.part import CHOICES, SWITCHES, Part
from packguard._scenario.scope import BaseUnits, Scope, Variables
from packguard._scenario.steps import read_switch
from packguard._units import SECOND, normalise
from packguard._yamlfile import Node

DEVICE_KEYS = (*BOARD_KEYS, "limits", "die")

_BARE_NUMBER = re.compile(r"[+-]?(\d{1,20}\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_PINNED = re.compile(r"(?:chip([1-9])\.)?(\w+)")


@dataclass(frozen=True)
class AtRest:
    """A device before any step has run."""

    device: Device

    @property
    def inputs(self) -> Inputs:
        return resting_inputs(self.device)


@dataclass(frozen=True)
class Fixed:
    """What the caller has settled. A variant that asks for something else is left out."""

    board: Board | Mapping[str, object] | None = None
    limits: str | None = None
    die: str | int | None = None

    def settles(self, key: str) -> bool:
        if key not in BOARD_KEYS:
            return getattr(self, key) is not None
        return isinstance(self.board, Board) or key in (self.board or ())

    def imposed_on(self, device: Device) -> Device:
        board = self.board if isinstance(self.board, Board) else device.board
        for key, value in self.board.items() if isinstance(self.board, Mapping) else ():
            board = with_setting(device.family, board, key, value)
        limits = check_limits(device.part, self.limits or device.limits)
        die = device.die if self.die is None else check_die(self.die)
        return _shared(Device(device.part, board, limits, die, device.pinned))


@lru_cache(maxsize=512)
def _shared(device: Device) -> Device:
    """One object for equal devices, so that they work out their figures once."""
    return device


def plain_device(part: Part) -> Device:
    return Device(part, default_board(part._family))


def warn_at(file: str | None, line: int, text: str) -> None:
    warnings.warn(str(InputError(text, file, line)), PackguardWarning, stacklevel=2)


@contextmanager
def _placed(file: str | None, node: Node) -> Iterator[None]:
    """Give the errors and warnings from the part data a file and a line."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except InputError as error:
        raise error.at(None, node.line) from None
    for warning in caught:
        warn_at(file, node.line, str(warning.message))


def read_part(node: Node, file: str | None) -> Part:
    if not isinstance(node.value, dict):
        with _placed(file, node):
            return find_part(node.text("part")[:60])
    keys = node.mapping("a custom part", ("base", "name", "family", *CHOICES, *SWITCHES))
    base = keys.get("base") or keys.get("name")
    if base is None:
        raise node.error("a custom part needs a base, like {base: CW1104ALAS, vbal: 4.125 V}")
    with _placed(file, base):
        part = find_part(base.text("base")[:60].removesuffix("-custom"))
    if "family" in keys and keys["family"].text("family").strip().upper() != part.family:
        raise keys["family"].error(f"the {part.name} is a {part.family}; mend or remove family")
    for key, value in keys.items():
        if key in SWITCHES or key in CHOICES:
            with _placed(file, value):
                change = read_switch(value, key) if key in SWITCHES else _choice(value, key)
                part = custom.with_change(part, key, change)
    with _placed(file, node):
        return custom.finish(part)


def _choice(node: Node, key: str) -> str | float | None:
    if node.value is None:
        return None
    text = normalise(node.text(key))
    return (
        None if text == "none" else float(text) if _BARE_NUMBER.fullmatch(text) else node.text(key)
    )


def make_variant(start: Device, settings: Variables, variables: Variables) -> Device:
    """`start` with a file's `DEVICE_KEYS` applied, each checked by itself."""
    scope = Scope(AtRest(start), variables)
    board, limits, die, pinned = start.board, start.limits, start.die, None
    for key, given in settings.items():
        node = scope.resolve(given)
        try:
            if key == "limits":
                text = normalise(node.text(key)[:60]).replace(" ", "").replace("°", "")
                limits = check_limits(start.part, "25C" if text == "25c" else text)
            elif key != "die":
                board = with_setting(start.family, board, key, _setting(scope, node, key))
            elif isinstance(node.value, dict):
                pinned = dict(node.value)
                die = _die(scope, pinned.pop("base")) if "base" in pinned else die
            else:
                die = _die(scope, node)
        except InputError as error:
            raise error.at(None, node.line) from None
    device = _shared(Device(start.part, board, limits, die))
    if not pinned:
        return device
    scope = Scope(AtRest(device), variables)
    return replace(device, pinned=tuple(_pinned(scope, *entry) for entry in pinned.items()))


def check_whole_board(board: Board, node: Node, file: str | None) -> None:
    with _placed(file, node):
        check_board(board)


def _setting(scope: Scope, node: Node, key: str) -> object:
    def single(item: Node) -> str | float:
        text = scope.text(item, key)
        return float(text) if isinstance(text, BaseUnits) and key != "cells" else text

    if isinstance(node.value, dict):
        return {name: single(item) for name, item in node.value.items()}
    return [single(item) for item in node.value] if isinstance(node.value, list) else single(node)


def _die(scope: Scope, node: Node) -> str | int:
    text = normalise(scope.text(node, "die"))[:80]
    return check_die(int(text) if text.isascii() and text.isdigit() and len(text) < 80 else text)


def _pinned(scope: Scope, key: str, node: Node) -> tuple[int, str, int]:
    device, match = scope.state.device, _PINNED.fullmatch(key)
    chip, name = (int(match[1] or 1) - 1, match[2]) if match else (0, key)
    if chip >= device.chips or name not in device.dies[chip]:
        raise node.error(
            f"this die has no figure {key[:60]!r}; packguard parts {device.part._base} lists them"
        )
    unit = LOGIC[name].unit
    value = scope.quantity(node, key, unit)
    if abs(value) > 10**15 or (unit is SECOND and value < (name == "tbal_turn")):
        raise node.error(f"{key} cannot be {unit.show(value)}; check its sign and unit")
    return chip, name, value
