"""A replay as text: the answer first, then the margins, the choices made and the caveats."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from packguard._replay.margins import Margin
from packguard._replay.result import Replay
from packguard._replay.trips import Trip

from .terminal import printable, table

_MOST_TRIPS_SHOWN = 20
_WIDTH = 100


def replay_lines(replay: Replay) -> Iterator[str]:
    part = replay._waveform.device.part.name
    yield printable(f"{replay.log} on {part}: {replay.samples:,} rows, {_time(replay.duration)}")
    yield _answer(replay)
    for reason, causes in groupby(replay.not_checked, replay.not_checked.get):
        yield _wrapped(f"Not checked: {', '.join(causes)}; {reason}.", "", "  ")
    if replay.trips:
        yield "\nTrips of a typical die"
        yield from _trips(replay.trips, typical=True)
    if replay.possible_trips:
        yield "\nTrips that a typical die misses, but a die at its limits may make"
        yield from _trips(replay.possible_trips, typical=False)
    yield "\nMargins (negative is past the threshold)"
    heading = ["cause", "threshold", "nearest", "margin", "worst die", "where"]
    yield textwrap.indent(table([heading, *map(_margin, replay.margins)], right=(2, 3, 4)), "  ")
    yield "\nRead as"
    for name, choice in replay.choices.items():
        yield _wrapped(choice, f"  {name.replace('_', ' '):<12}", " " * 14)
    yield "\nNotes"
    yield from (_wrapped(note, "  - ", "    ") for note in replay.notes)


def _answer(replay: Replay) -> str:
    if not replay.trips:
        among = " among the protections checked" * bool(replay.not_checked)
        if replay.possible_trips:
            return f"No trip on a typical die{among}, but a die at its limits may trip."
        return f"No trip on any legal die{among}."
    first = replay.trips[0]
    verdict = "certain" if first.certain else "depends on tolerances"
    return f"First trip: {first.cause} at {_time(first.time)} ({verdict})."


def _trips(trips: Sequence[Trip], typical: bool) -> Iterator[str]:
    for trip in trips[:_MOST_TRIPS_SHOWN]:
        text = f"{trip.why} (line {trip.line})"
        if typical:
            off = " and ".join(trip.outputs)
            text += f"; {off} off" if off else "; CO stays on while the pack discharges"
            text += (
                "; still set at the end"
                if trip.released is None
                else f"; clears at {_time(trip.released)}"
            )
        if trip.latest is not None:
            verdict = (
                f"certain: every die trips from {_time(trip.earliest)} to {_time(trip.latest)}"
            )
        else:
            verdict = f"depends on tolerances, from {_time(trip.earliest)} on"
        yield f"  {_time(trip.time):>14}  {trip.cause}" + f", {verdict}" * typical
        yield _wrapped(text, " " * 18, " " * 18)
    if len(trips) > _MOST_TRIPS_SHOWN:
        yield f"  and {len(trips) - _MOST_TRIPS_SHOWN:,} more (see --json)"


def _margin(margin: Margin) -> list[str]:
    def level(value: float, small: bool, sign: str = "") -> str:
        if margin.unit == "V" and small:
            return f"{_number(value * 1000, 3, sign)} mV"
        return f"{_number(value, 6, sign)} {margin.unit}"

    on_cs = margin.current is not None
    threshold = f"{margin.symbol} {level(margin.threshold, on_cs)}"
    if margin.current is not None:
        threshold += f" ({_number(abs(margin.current), 2)} A)"
    cell = f"cell {margin.cell}, " if margin.cell else ""
    return [
        margin.cause,
        threshold,
        level(margin.nearest, on_cs),
        level(margin.margin, True, "+"),
        level(margin.worst_margin, True, "+"),
        f"{cell}line {margin.line}",
    ]


def _number(value: float, places: int, sign: str = "") -> str:
    return f"{value:{sign}.{places}f}".rstrip("0").rstrip(".")


def _time(seconds: float) -> str:
    return f"{_number(seconds, 6)} s"


def _wrapped(text: str, first: str, later: str) -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
    )
