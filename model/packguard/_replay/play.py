"""Playing a waveform through the typical die, and through all legal dies at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from packguard._chip.kernel import Module
from packguard._chip.latch import Arc, Cause, Latch
from packguard._chip.logic import NO, YES, Signal
from packguard._chip.netlist import Netlist
from packguard._logs.log import Integers
from packguard._parts.device import Device
from packguard._replay.thinning import alarming_rows, changing_rows
from packguard._replay.waveform import VM_CHARGER_UV, Waveform
from packguard._window.circuit import Terms, WindowCircuit
from packguard._window.latch import WindowLatch

_BLOCK_ROWS = 64
_PIN_STATES = ("discharging", "load_lock", "load_long_gone", "late_return")


@dataclass(slots=True)
class Spell:
    """A time during which a latch is set on some die, with the times at which it is on all.

    `cause` is None at power-up, and `end_ns` if the latch is still set at the end.
    """

    start_ns: int
    cause: Cause | None
    sure_ns: list[int]
    end_ns: int | None = None


class Watch(Module):
    """Keeps a protection's spells."""

    def __init__(self, latch: Latch) -> None:
        super().__init__(latch.kernel)
        self.latch = latch
        self.spells: list[Spell] = []
        self._output = latch.output.wakes(self)
        self._value = NO

    def evaluate(self) -> None:
        before, value, now_ns = self._value, self._output.value, self.kernel.now_ns
        self._value = value
        if before == NO and value != NO:
            self.spells.append(Spell(now_ns, self._cause(), []))
        if before != YES and value == YES:
            self.spells[-1].sure_ns.append(now_ns)
        if before != NO and value == NO:
            self.spells[-1].end_ns = now_ns

    def _cause(self) -> Cause | None:
        if not isinstance(self.latch, WindowLatch):
            return self.latch.cause
        ended = [timers for timers in self.latch.timers if timers.target and timers.may]
        first = min(ended, key=lambda t: t.may.since_ns + t.least_ns if t.may else 0, default=None)
        if first is None or first.may is None:
            # The condition ended, or the slowest die followed, in the instant that the latch set.
            broken = [t.broken for t in self.latch.timers if t.target and t.broken]
            return self.latch.cause or next((cause for cause, _ in broken), None)
        return first.may if first.open else None


def watch(netlist: Netlist) -> list[Watch]:
    """A watch on each protection of each chip, in the same order for any netlist of a device."""
    return [
        Watch(chip.circuit.latches[name])
        for chip in netlist.chips
        for name in chip.latched
        if name in chip.circuit.latches
    ]


class _Protections(WindowCircuit):
    """The window over legal dies, without the states that only the pins depend on."""

    def has(self, figure: str) -> bool:
        return figure != "vbal" and super().has(figure)

    def latch(
        self, name: str, sets: Sequence[Arc], clears: Sequence[Arc], initial: Signal | None = None
    ) -> Signal:
        return self.never if name in _PIN_STATES else super().latch(name, sets, clears, initial)


def all_dies(device: Device) -> Netlist:
    """Real dies, so without the time that the window allows a design for settling."""
    return Netlist(device, partial(_Protections, terms=Terms(settle_ns=0)))


def play_typical(waveform: Waveform) -> tuple[Netlist, list[Watch]]:
    netlist = Netlist(waveform.device)
    watches = watch(netlist)
    locks = [chip.circuit.latches.get("load_lock") for chip in netlist.chips]
    latches = [*(watch.latch for watch in watches), *filter(None, locks)]
    balancing, flowing = (changing_rows(waveform, netlist, figure=f) for f in ("vbal", "vdch"))
    for rows, calm in _stretches(waveform, netlist, latches):
        if not calm:
            _play(netlist, waveform, rows)
            continue
        # The last two crossings of VDCH leave the discharging timer as all of them would.
        needed = [_among(balancing, rows), _among(flowing, rows)[-2:], rows[-1:]]
        cchg = netlist.trace.get("CCHG", [])
        known = len(cchg)
        _play(netlist, waveform, np.unique(np.concatenate(needed)))
        if cchg:
            cchg[known:] = _charger_edges(waveform, rows, cchg[known - 1][1])
    return netlist, watches


def play_all_dies(waveform: Waveform) -> list[Watch]:
    """Only the protections come out right, since rows that cannot touch them are passed over."""
    netlist = all_dies(waveform.device)
    watches = watch(netlist)
    for rows, calm in _stretches(waveform, netlist, [watch.latch for watch in watches]):
        _play(netlist, waveform, rows[-1:] if calm else rows)
    return watches


def _stretches(
    waveform: Waveform, netlist: Netlist, latches: list[Latch]
) -> Iterator[tuple[Integers, bool]]:
    """The changing rows, in stretches to play in turn. In a calm one no latch is or can be set.

    A load that comes and goes with every row would otherwise cost a whole settling each time.
    """
    rows = changing_rows(waveform, netlist)
    alarms = np.append(np.flatnonzero(alarming_rows(waveform, netlist)[rows]), len(rows))
    start = 0
    while start < len(rows):
        end = int(alarms[alarms.searchsorted(start - 1)])
        calm = start > 0 and end > start + _BLOCK_ROWS and not any(map(_is_set_or_setting, latches))
        if not calm:
            end = start + _BLOCK_ROWS
        yield rows[start:end], calm
        start = end
    netlist.kernel.advance(waveform.until_ns)


def _is_set_or_setting(latch: Latch) -> bool:
    return any(signal.value != NO for signal in (latch.output, *(on for _, on in latch.arcs[0])))


def _play(netlist: Netlist, waveform: Waveform, rows: Integers) -> None:
    netlist.play(waveform.stimulus(rows), int(waveform.time_ns[rows[-1]]))


def _among(rows: Integers, stretch: Integers) -> Integers:
    return rows[rows.searchsorted(stretch[0]) : rows.searchsorted(stretch[-1], "right")]


def _charger_edges(waveform: Waveform, rows: Integers, level: str) -> Iterator[tuple[int, str]]:
    """While the chip has a supply, CCHG only repeats whether a charger is present."""
    levels = [waveform.device.level("CCHG", on) for on in (False, True)]
    present = waveform.vm_uv[rows] == VM_CHARGER_UV
    changes = np.diff(present, prepend=level == levels[True])
    times_ns = waveform.time_ns[rows[changes]].tolist()
    return zip(times_ns, map(levels.__getitem__, present[changes].tolist()), strict=True)
