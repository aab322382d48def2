"""Scenarios that only the window check can judge, and only a design with unknown figures needs."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

from packguard._inputs import ROOM_MC, resting_inputs, with_level
from packguard._parts.device import Device
from packguard._scenario.reader import read_templates
from packguard._scenario.scenario import Scenario, make_scenario
from packguard._scenario.template import Template
from packguard._units import MS

_DELAYS = {
    "charge_hot": "tcot",
    "charge_cold": "tcut",
    "discharge_hot": "tdot",
    "discharge_cold": "tdut",
}
_FINE_MC = 100
_SPARE_NS = 20 * MS


def channel_sweeps(device: Device) -> list[Scenario]:
    """Each cell, wire and fault by itself, far enough and for long enough to decide the pins."""
    return [
        scenario
        for template in _templates()
        for scenario in template.scenarios(device.part, board=device.board, limits=device.limits)
    ]


@cache
def _templates() -> tuple[Template, ...]:
    return tuple(read_templates(Path(__file__).with_suffix(".yaml")))


def hysteresis_sweeps(device: Device) -> list[Scenario]:
    """A hysteresis counts from the chip's own threshold, which lies anywhere in its tolerance.

    Each sweep is a staircase, whose first step that trips shows the window check where. After each
    step come a level at which no chip that tripped there may release, and one at which all must.
    """
    return [_sweep(device, name) for name in _DELAYS if name in device.figures[0]]


def _sweep(device: Device, name: str) -> Scenario:
    figures = device.figures[0]
    threshold, hysteresis = figures[name], figures[f"{name}_hyst"]
    delays = (figures[_DELAYS[name]], figures[f"{_DELAYS[name]}r"])
    hold_ns = max(delay.max for delay in delays) + figures["tllr"].max + _SPARE_NS
    tolerance = threshold.max - threshold.typ
    # The steps are finest at the typical value, where most designs put their threshold.
    steps = {
        -_FINE_MC,
        1,
        _FINE_MC,
        tolerance + _FINE_MC,
        *(tolerance * n // 3 for n in range(-3, 3)),
    }
    offsets = [
        offset
        for last, step in pairwise(sorted(steps))
        for offset in (step, step - hysteresis.min, last - hysteresis.max - _FINE_MC)
    ]
    way = 1 if name.endswith("hot") else -1
    temps_mc = [*(threshold.typ + way * offset for offset in [*offsets, max(steps)]), ROOM_MC]
    rest = resting_inputs(device)
    if name.startswith("discharge"):
        # The charge threshold is passed too, and a discharge keeps that from hiding this one on CO.
        rest = rest._replace(cs_uv=(figures["vdch"].max + figures["vec1"].min) // 2)
    stimulus = [(0, rest)] + [
        (_SPARE_NS + index * hold_ns, with_level(rest, "temp", temp_mc))
        for index, temp_mc in enumerate(temps_mc)
    ]
    return replace(
        make_scenario(device, stimulus, stimulus[-1][0] + hold_ns, f"{name}/hysteresis-sweep"),
        title=f"From wherever {threshold.meaning.symbol} lies, its hysteresis is inside its limits",
        clauses=(f"{name}.release",),
    )
