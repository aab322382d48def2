"""What a pin map says, once it is read and before it has met the design's ports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from packguard._errors import InputError
from packguard._inputs import CONTROLS
from packguard._parts.device import Device

FORMAT_VERSION = 1
LEVELS = ("cells", "cs", "vm", "temp")
INPUTS = (*LEVELS, "open", *CONTROLS)
OUTPUTS = ("co", "do", "do_pwm", "cchg", "bal")


@dataclass(frozen=True)
class Port:
    """One port of a design. A `real` has no width; cocotb cannot tell a port's direction."""

    name: str
    width: int | None
    direction: str | None = None
    signed: bool = False


@dataclass(frozen=True)
class Pin:
    """The ports behind one key. A level is `offset` + code * `scale`, in µV or m°C."""

    key: str
    ports: tuple[str, ...]
    line: int | None = None
    active_low: bool = False
    open_drain: bool = False
    scale: Fraction | None = None
    offset: int = 0
    signed: bool = False
    bits: int | None = None
    clip: bool = False

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.key}: {cause}", line=self.line)


@dataclass(frozen=True)
class Flag:
    """A comparator's output. For a cell threshold, `cells` is `any`, `all` or `each`."""

    pin: Pin
    threshold: str
    above: bool
    cells: str | None = None


@dataclass(frozen=True)
class Spec:
    """`pins` has None for a key that the design is said to lack, and nothing for one left out."""

    device: Device
    pins: Mapping[str, Pin | None]
    flags: tuple[Flag, ...]
    ties: tuple[tuple[Pin, int], ...]
    sel_codes: Mapping[int, int]
    """The value on the `sel` ports for each cell count."""
    clock_period_ps: int | None
    reset_clocks: int
    settle_ns: int
    waived: frozenset[str]
    file: str | None = None

    @property
    def cell_counts(self) -> list[int]:
        return sorted({self.device.cells, *self.sel_codes})


def input_keys(device: Device) -> tuple[str, ...]:
    return (*LEVELS, "open", *device.family.controls)


def output_keys(device: Device) -> tuple[str, ...]:
    return (*(pin.lower() for pin in device.family.outputs), "bal")
