"""The test program: which tests run, in what order, and the verdict on each reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from packguard._parts.device import Device
from packguard._parts.figure import LOGIC, Figure

from . import cells, current, lock, pins, temperature
from .floor import Floor
from .sheet import Row, Sheet
from .tester import NoReadingError, Subject


class _Test(NamedTuple):
    """It runs on parts that have its first figure, unless all its functions are waived."""

    figures: tuple[str, ...]
    functions: tuple[str, ...]
    run: Callable[[Floor], None]


def _tests(device: Device) -> Iterator[_Test]:
    """Each test comes after those whose readings it needs."""
    yield _Test(("toc", "voc", "tocr", "vocr"), ("overcharge",), cells.overcharge)
    yield _Test(("tdch", "vdch"), ("discharging",), current.discharging)
    yield _Test(("treset",), ("dips",), cells.overcharge_dip)
    yield _Test(("tow", "towr"), ("open_wire",), cells.open_wire)
    yield _Test(("vow",), ("open_wire",), cells.dead_cell)
    yield _Test(("tllr",), ("load_lock",), lock.load_lock)
    yield _Test(("tod", "vod", "todr", "vodr"), ("overdischarge",), cells.overdischarge)
    yield _Test(("vchg_rm",), ("overdischarge",), cells.charger_detection)
    yield _Test(("vlv", "tlv", "tlvr"), ("low_voltage",), cells.low_voltage)
    for stage, figures in current.STAGES.items():
        yield _Test(figures, (stage,), partial(current.overcurrent, stage=stage))
    yield _Test(("tecr", "vld"), tuple(current.STAGES), current.overcurrent_release)
    yield _Test(("vcoc", "tcoc", "tcocr"), ("charge_overcurrent",), current.charge_overcurrent)
    for name, delay in temperature.DELAYS.items():
        run = partial(temperature.temperature, name=name)
        yield _Test((name, f"{name}_hyst", delay, f"{delay}r"), (name,), run)
    yield _Test(("vbal", "tbal", "tbal_off"), ("balancing",), cells.balancing)
    if "vbal" in device.figures[0]:
        yield _Test(("tbal_turn",), ("balancing",), cells.balancing_turn)
    for control in ("cctl", "dctl"):
        yield _Test((f"t{control}",), (control,), partial(pins.control_filter, control=control))
    for figures_of_kind in (("vctl_high", "vctl_low"), ("vctl_band",)):
        yield _Test(figures_of_kind, device.family.controls, pins.control_levels)
    yield _Test(("vdd_min",), ("brownout",), pins.brown_out)
    yield _Test(("v0v",), ("zero_volt",), pins.zero_volt_charging)
    yield _Test(("tslp",), ("sleep",), cells.sleep)


def characterize(
    device: Device, subject: Subject, progress: Callable[[], None] = lambda: None
) -> Sheet:
    """Measure `subject`, which should be this part. `progress` is called after each test."""
    floor = Floor(replace(device, die="typical", pinned=()), subject)
    rows: dict[str, Row] = {}
    unread: dict[str, NoReadingError] = {}
    for test in _applicable(device):
        try:
            if subject.waived.issuperset(test.functions):
                raise NoReadingError("waived", f"{', '.join(test.functions)} waived")
            test.run(floor)
            if test.run is current.discharging and subject.fixed_latency:
                current.latency(floor)
        except NoReadingError as error:
            # Should every figure have a reading, then it was the last that met the fault.
            lacking = [name for name in test.figures if name not in floor.readings]
            unread |= dict.fromkeys(lacking or test.figures, error)
        progress()
    for name, figure in floor.figures.items():
        if name in unread:
            rows[name] = Row(figure, unread[name].verdict, note=unread[name].note)
        elif name in floor.readings:
            rows[name] = _judged(floor, figure)
        elif name not in LOGIC:
            rows[name] = Row(figure, "unseen", note="analog")
    tester = floor.tester
    return Sheet(
        device.part.name,
        device.limits,
        subject.name,
        tuple(rows.values()),
        floor.latency_ns,
        tester.trials,
        tester.simulated_ns,
    )


def count_tests(device: Device) -> int:
    return len(_applicable(device))


def _applicable(device: Device) -> list[_Test]:
    return [test for test in _tests(device) if test.figures[0] in device.figures[0]]


def _judged(floor: Floor, figure: Figure) -> Row:
    reading = floor.readings[figure.name]

    def margin(value: int) -> int:
        return min(value - figure.min, figure.max - value)

    worst = min(reading.values, key=margin)
    row = Row(
        figure,
        "pass" if margin(worst) >= 0 else "fail",
        worst - (floor.latency_ns or 0) * reading.late,
        (min(reading.values), max(reading.values)),
        margin(worst),
        reading.resolution,
        reading.note,
    )
    if figure.name == "tbal_turn":
        return replace(row, verdict="info", margin=None, note="any length is right")
    # A pass would only give back the bench's own setting; a failure is still the design's.
    if row.verdict == "pass" and figure.name in floor.subject.in_bench:
        return Row(figure, "unseen", note="the design reacts, but the bench does the comparing")
    return row
