"""The way in: a log and a part, to a `Replay`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping

import numpy as np

from packguard._errors import InputError, PackguardWarning
from packguard._logs.log import Log, LogFormat
from packguard._logs.reader import read_log
from packguard._parts.device import make_device
from packguard._parts.part import Part
from packguard._replay import caveats
from packguard._replay.board import with_cells, with_few_turns
from packguard._replay.margins import find_margins
from packguard._replay.play import play_all_dies, play_typical
from packguard._replay.result import Replay
from packguard._replay.trips import Judge
from packguard._replay.waveform import load_after_power_up, make_waveform, stretch
from packguard._textfile import FilePath
from packguard._trace import show_time
from packguard._units import AMPERE, LOW_OHM, SECOND, Unit, parse

_REST_SHARE = 0.001
_LEAST_REST_A = 0.001


def replay_log(
    log: FilePath,
    part: str | Part,
    *,
    rsense: str | float | None = None,
    board: Mapping[str, object] | None = None,
    limits: str = "25C",
    log_format: LogFormat | None = None,
    rest_current: str | float | None = None,
    start: str | float | None = None,
    end: str | float | None = None,
) -> Replay:
    """Whether, when and why a part would have tripped on a measured log.

    `board` takes the keys of a scenario's `board:`. With `start` and `end`, only that stretch is
    played. Quantities are text with a unit, or numbers in ohms, amperes and seconds. What looks
    wrong draws a `PackguardWarning`, and is kept in the result's `warnings`.
    """
    device = make_device(part, board, limits)
    rsense_ohm = _sense_resistor(rsense)
    start_ns = _quantity(start, SECOND, "--from") or 0
    end_ns = _quantity(end, SECOND, "--to")
    rest_na = _quantity(rest_current, AMPERE, "--rest-current")

    read = read_log(log, log_format)
    findings = read.findings
    device = with_cells(device, board or {}, read)
    rest_a = _usual_rest_a(read) if rest_na is None else AMPERE.to_si(rest_na)
    waveform = stretch(make_waveform(read, device, rsense_ohm, rest_a), start_ns, end_ns)
    waveform = with_few_turns(load_after_power_up(waveform), findings)
    if rsense_ohm:
        findings.choices["rsense"] = LOW_OHM.show(LOW_OHM.from_si(rsense_ohm))
    if start_ns or end_ns is not None:
        span = f"{show_time(start_ns)} to {show_time(start_ns + waveform.until_ns)}"
        findings.choices["stretch"] = f"{span}; the chip powers up at its start"

    netlist, watches = play_typical(waveform)
    judge = Judge(waveform, netlist, start_ns)
    trips, possible = judge.judge(watches, play_all_dies(waveform))

    unknown = _unknown_levels(read, rsense_ohm)
    if "cs_uv" in unknown:
        findings.warnings.append(
            f"{unknown['cs_uv']}, so CS stays at 0 V: no over-current is checked, and the chip "
            "never sees the pack discharging"
        )
    findings.warnings += caveats.beyond_the_chip(waveform, start_ns)
    findings.warnings += judge.unfinished(watches)
    rest = None if read.current_a is None else AMPERE.show(AMPERE.from_si(rest_a))
    findings.notes += caveats.limits_of_a_log(waveform, watches, trips, rest)
    for text in findings.warnings:
        warnings.warn(f"{read.file}: {text}", PackguardWarning, stacklevel=2)
    known = {"current": rest, "cs": "cs_uv" not in unknown, "temp": "temp_mc" not in unknown}
    return Replay(
        read.file,
        read.samples,
        tuple(trips),
        tuple(possible),
        tuple(find_margins(waveform, unknown, rsense_ohm, start_ns)),
        caveats.unchecked(waveform, unknown),
        findings.choices,
        findings.counts,
        tuple(findings.notes),
        tuple(findings.warnings),
        waveform,
        start_ns,
        netlist.trace,
        tuple(name for name in known if known[name]),
    )


def _quantity(value: str | float | None, unit: Unit, flag: str) -> int | None:
    if value is None:
        return None
    try:
        amount = parse(value, unit)
    except InputError as error:
        raise InputError(f"{flag}: {error.cause}") from None
    if amount < 0:
        raise InputError(f"{flag} is {value}; it cannot be negative")
    return amount


def _sense_resistor(value: str | float | None) -> float | None:
    """In ohms."""
    if (micro_ohms := _quantity(value, LOW_OHM, "--rsense")) is None:
        return None
    if not 1e-6 <= (ohms := LOW_OHM.to_si(micro_ohms)) <= 100:
        raise InputError(f"--rsense is {value}; choose from 1 uOhm to 100 Ohm, such as 5mOhm")
    return ohms


def _usual_rest_a(log: Log) -> float:
    """A meter's offset is a share of its range, for which the log's peak stands."""
    peak_a = 0.0 if log.current_a is None else float(np.abs(log.current_a).max())
    return float(f"{max(peak_a * _REST_SHARE, _LEAST_REST_A):.2g}")


def _unknown_levels(log: Log, rsense_ohm: float | None) -> dict[str, str]:
    unknown = {}
    if log.current_a is None:
        unknown["cs_uv"] = "no current column was found (--current names one)"
    elif rsense_ohm is None:
        unknown["cs_uv"] = "--rsense was not given"
    if log.temp_mc is None:
        unknown["temp_mc"] = "no temperature column is in use (--temp names one); 25 C is played"
    return unknown
