"""How near a log comes to each threshold that can trip the chip."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from packguard._replay.waveform import Waveform
from packguard._units import S


class Threshold(NamedTuple):
    """`levels` names the array of a `Waveform` that is compared with `figure`."""

    cause: str
    figure: str
    levels: str
    above: bool


THRESHOLDS = (
    Threshold("overcharge", "voc", "highest_uv", True),
    Threshold("overdischarge", "vod", "lowest_uv", False),
    Threshold("low_voltage", "vlv", "lowest_uv", False),
    Threshold("open_wire", "vow", "lowest_uv", False),
    Threshold("overcurrent1", "vec1", "cs_uv", True),
    Threshold("overcurrent2", "vec2", "cs_uv", True),
    Threshold("short_circuit", "vshr", "cs_uv", True),
    Threshold("charge_overcurrent", "vcoc", "cs_uv", False),
    Threshold("charge_hot", "charge_hot", "temp_mc", True),
    Threshold("charge_cold", "charge_cold", "temp_mc", False),
    Threshold("discharge_hot", "discharge_hot", "temp_mc", True),
    Threshold("discharge_cold", "discharge_cold", "temp_mc", False),
)


@dataclass(frozen=True)
class Margin:
    """The reading that came `nearest` to a threshold or went furthest past it, in `unit`.

    `margin` is the room left on a typical die and `worst_margin` on the die that trips soonest;
    both are negative past the threshold. `current` is the threshold in amperes, if it is on CS.
    """

    cause: str
    symbol: str
    unit: str
    threshold: float
    nearest: float
    margin: float
    worst_margin: float
    time: float
    line: int
    cell: int | None
    current: float | None


def thresholds_on(waveform: Waveform) -> list[Threshold]:
    return [t for t in THRESHOLDS if t.figure in waveform.device.figures[0]]


def find_margins(
    waveform: Waveform, unmeasured: Collection[str], rsense_ohm: float | None, start_ns: int
) -> Iterator[Margin]:
    for cause, name, source, above in thresholds_on(waveform):
        if source in unmeasured:
            continue
        figure, levels = waveform.device.figures[0][name], getattr(waveform, source)
        row = int(np.argmax(levels) if above else np.argmin(levels))
        level, sign, unit = int(levels[row]), 1 if above else -1, figure.meaning.unit
        cells = [int(cell[row]) for cell in waveform.cells_uv]
        on_cs = source == "cs_uv"
        yield Margin(
            cause,
            figure.meaning.symbol,
            unit.symbol,
            unit.to_si(figure.typ),
            unit.to_si(level),
            unit.to_si(sign * (figure.typ - level)),
            unit.to_si(sign * ((figure.min if above else figure.max) - level)),
            (int(waveform.time_ns[row]) + start_ns) / S,
            int(waveform.lines[row]),
            cells.index(level) + 1 if source in ("highest_uv", "lowest_uv") else None,
            round(-unit.to_si(figure.typ) / rsense_ohm, 6) if rsense_ohm and on_cs else None,
        )
