"""The names that a chip's pins may have in a trace: the usual ones, a pin map's or the user's."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from packguard._errors import InputError, suggest
from packguard._parts.device import Device

from .._pinmap.spec import Pin, Spec

RESET = "RESET"
BAL = "BAL"

_OUTPUT_FORMS = ("{}", "{}_o", "o_{}", "{}_out", "{}_", "{}_pin", "{}_pad")
_ENABLE_FORMS = ("{}_oe", "{}_oe_o")
_LOW_RESETS = "{0}_n {0}n {0}_ni {0}_n_i {0}n_i n{0} i_{0}_n i_{0}n {0}_b a{0}n a{0}_n"
_HIGH_RESETS = "{0} {0}_i i_{0} a{0}"
_CHOICE = re.compile(r"(?P<pin>[^=]+)=(?P<name>.+?)(?::(?P<active>high|low))?", re.IGNORECASE)


@dataclass(frozen=True)
class Name:
    """A signal, or one bit of it counted from the right. For a reset, on means in reset."""

    text: str
    active_low: bool = False
    open_drain: bool = False
    bit: int | None = None


@dataclass(frozen=True)
class Wanted:
    """Where to look for one pin, or for the BAL vector. If `firm`, it is an error to find none."""

    names: tuple[Name, ...]
    firm: bool = False
    usual: bool = False


def wanted_signals(device: Device, spec: Spec | None, choices: Sequence[str]) -> dict[str, Wanted]:
    """`choices`, as `--signal` takes them, overrule the pin map, which overrules usual names."""
    wanted = {pin: Wanted(tuple(_usual(device, pin)), usual=True) for pin in (BAL, *device.pins)}
    wanted[RESET] = Wanted(tuple(_resets()), usual=True)
    known = list(wanted)
    for bleed in ("BAL0", *spare_bleeds(device)):
        wanted[bleed] = Wanted(tuple(_usual(device, bleed)), usual=True)
    for key, pin in spec.pins.items() if spec else ():
        if key.upper() in known:
            _overrule(wanted, dict(_mapped(device, key.upper(), pin)))
    chosen: dict[str, Wanted] = {}
    for choice in choices:
        pin_name, name = _chosen(device, choice, known)
        if pin_name in chosen:
            raise InputError(f"--signal names {pin_name} twice; keep one")
        chosen[pin_name] = Wanted((name,), firm=True)
    _overrule(wanted, chosen)
    return wanted


def spare_bleeds(device: Device) -> list[str]:
    """The bleed switches that one chip has and this board does not use."""
    return [f"{BAL}{cell}" for cell in range(device.cells + 1, max(device.family.straps) + 1)]


def _overrule(wanted: dict[str, Wanted], others: dict[str, Wanted]) -> None:
    if BAL in others:
        wanted |= {pin: Wanted(()) for pin in wanted if pin.startswith(BAL)}
    wanted |= others


def _as_drawn(device: Device, pin: str, text: str) -> Name:
    open_drain = device.level(pin, False) == "z"
    return Name(text, open_drain, open_drain)


def _usual(device: Device, pin: str) -> Iterator[Name]:
    stems = dict.fromkeys((pin, pin.replace("_", ""), re.sub(r"(?<=L)(?=\d)", "_", pin)))
    for stem in map(str.lower, stems):
        yield from (_as_drawn(device, pin, form.format(stem)) for form in _OUTPUT_FORMS)
        if device.level(pin, False) == "z":
            yield from (Name(form.format(stem)) for form in _ENABLE_FORMS)


def _resets() -> Iterator[Name]:
    for stem in ("rst", "reset", "por"):
        yield from (Name(text, active_low=True) for text in _LOW_RESETS.format(stem).split())
        yield from map(Name, _HIGH_RESETS.format(stem).split())


def _mapped(device: Device, key: str, pin: Pin | None) -> Iterator[tuple[str, Wanted]]:
    if pin is None:
        yield key, Wanted(())
        return
    name, ports = Name("", pin.active_low, pin.open_drain), list(pin.ports)
    # Wave files hold an array of bits as one vector.
    ports[0] = re.sub(r"\[\{[ni]\}\]$", "", ports[0])
    if key == BAL and "{" in ports[0]:
        ports = [ports[0].format(n=index + 1, i=index) for index in range(device.cells)]
    if key == BAL and len(ports) > 1:
        yield BAL, Wanted(())
        for cell, port in enumerate(ports[: device.cells], 1):
            yield f"{BAL}{cell}", Wanted((_with_bit(name, port),))
    else:
        yield key, Wanted((_with_bit(name, ports[0]),))


def _chosen(device: Device, choice: str, known: Sequence[str]) -> tuple[str, Name]:
    match = _CHOICE.fullmatch(choice.strip())
    if not match:
        raise InputError(f"--signal {choice} needs a pin and a name, as in --signal CO=D0")
    pin, text = match["pin"].strip().upper(), match["name"].strip()
    if pin not in known:
        raise InputError(f"the {device.part.name} has no pin {pin}; {suggest(pin, known)}")
    name: Name | None = _as_drawn(device, pin, text)
    if pin == RESET:
        name = next((n for n in _resets() if n.text == text.rpartition(".")[2].lower()), None)
    if match["active"]:
        low = match["active"].lower() == "low"
        name = Name(text, low, open_drain=low and device.level(pin, False) == "z")
    if name is None:
        raise InputError(f"say when the reset is active: --signal RESET={text}:low, or :high")
    return pin, _with_bit(name, text)


def _with_bit(name: Name, text: str) -> Name:
    if match := re.fullmatch(r"(.+?)\s*\[([0-9]{1,6})\]", text):
        return replace(name, text=match[1], bit=int(match[2]))
    return replace(name, text=re.sub(r"\s*\[\d+:\d+\]$", "", text))
