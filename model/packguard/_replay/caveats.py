"""What a log cannot show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from packguard._inputs import beyond_ratings
from packguard._replay.margins import thresholds_on
from packguard._replay.play import Watch
from packguard._replay.trips import Trip
from packguard._replay.waveform import Waveform
from packguard._trace import show_time
from packguard._units import SECOND


def unchecked(waveform: Waveform, reasons: dict[str, str]) -> dict[str, str]:
    """By cause, for the levels that `reasons` says are not known."""
    return {t.cause: reasons[t.levels] for t in thresholds_on(waveform) if t.levels in reasons}


def limits_of_a_log(
    waveform: Waveform, watches: Sequence[Watch], trips: Sequence[Trip], rest: str | None
) -> Iterator[str]:
    """`rest` is the current below which nothing counts as attached; None without a current."""
    yield _sampling(waveform, watches)
    if rest is None:
        yield "the log has neither VM nor current, so no load or charger is ever seen as attached"
    else:
        yield (
            f"VM is inferred from the current: a charger above {rest}, a load below -{rest}, and "
            "nothing between; a charger or a load that passes no current is not seen"
        )
    yield "a broken sense wire shows only if the log has its cell near 0 V"
    if trips:
        yield (
            "the log goes on as recorded, but a real pack would have behaved otherwise from the "
            "first trip that turns an output off; take later trips and releases as hints"
        )


def _sampling(waveform: Waveform, watches: Sequence[Watch]) -> str:
    steps_ns = np.diff(waveform.time_ns)
    steps_ns = steps_ns[steps_ns > 0]
    usual_ns, longest_ns = int(np.quantile(steps_ns, 0.5, method="lower")), int(steps_ns.max())
    figures = waveform.device.figures[0]
    delays = dict.fromkeys(arc.delay for watch in watches for arc, _ in watch.latch.arcs[0])
    short = [
        figures[d].meaning.symbol for d in delays if d in figures and figures[d].typ < usual_ns
    ]
    text = f"rows are mostly {SECOND.show(usual_ns)} apart"
    if longest_ns > usual_ns:
        text += f", and at most {SECOND.show(longest_ns)}"
    text += "; each holds until the next, so what happened between them is unseen"
    if short:
        text += f", and one row alone outlasts {', '.join(short)}"
    return text


def beyond_the_chip(waveform: Waveform, start_ns: int) -> Iterator[str]:
    """Levels at which the chip has no supply, or would be damaged."""
    device, held = waveform.device, waveform.held
    first, seen = 0, dict[str, str]()
    for count in device.board.cells:
        vdd_uv = np.zeros(len(waveform.time_ns), np.int64)
        for cell in waveform.cells_uv[first : first + count]:
            vdd_uv += cell
        first += count
        if (dark := vdd_uv[held] < device.figures[0]["vdd_min"].typ).any():
            row = held[np.argmax(dark)]
            seen["supply"] = (
                f"at {show_time(int(waveform.time_ns[row]) + start_ns)} (line "
                f"{waveform.lines[row]}) the cells add up to less than the chip's lowest supply, "
                "which resets it and turns DO off without a trip; did the logger drop out?"
            )
        cs_uv = waveform.cs_uv
        rows = [vdd_uv.argmax(), cs_uv.argmax(), cs_uv.argmin(), waveform.lowest_uv.argmin()]
        for row, (_, inputs) in zip(rows, waveform.stimulus(np.array(rows)), strict=True):
            for name, text in beyond_ratings(device, inputs):
                seen.setdefault(name, f"line {waveform.lines[row]}: {text}")
    yield from seen.values()
