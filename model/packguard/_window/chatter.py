"""Bleed switches and CCHG may differ between chips, but on one chip they move only for a cause."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise

from packguard._chip.netlist import EITHER, Netlist, Recorder
from packguard._inputs import Stimulus
from packguard._parts.device import Device
from packguard._trace import Trace, index_at, show_time
from packguard._units import SECOND
from packguard._verdict import Failure
from packguard._window.spans import spans_of

_Levels = Mapping[str, str]


def cchg_chatter(
    device: Device, stimulus: Stimulus, trace: Trace, settle_ns: int
) -> Iterator[Failure]:
    """CCHG follows VM and the supply with no delay, but for an allowance on each chip."""
    causes = [(0, "")]
    for (_, before), (time_ns, now) in pairwise(stimulus if "CCHG" in trace else ()):
        if (before.vm_uv, before.cells_uv) != (now.vm_uv, now.cells_uv):
            causes.append((time_ns, ""))
    for time_ns, _ in trace.get("CCHG", ()):
        steady_ns = time_ns - causes[index_at(causes, time_ns)][0]
        if steady_ns > settle_ns * device.chips:
            text = f"CCHG changed although VM had been steady for {SECOND.show(steady_ns)}"
            yield _failure(time_ns, "CCHG", text, "control.cchg")
            return


class BleedRules:
    """One chip's. Make it before the window runs, and ask it afterwards."""

    def __init__(self, window: Netlist, chip: int, settle_ns: int) -> None:
        logic = window.chips[chip]
        assert logic.balancer is not None
        circuit = logic.circuit
        self._lag_ns = circuit.figures["tbal_off"].max + settle_ns
        self._states = {
            name: Recorder(state).edges
            for name, state in (*logic.latched.items(), ("sleep", logic.asleep))
        }
        self._states["discharging"] = Recorder(logic.discharging).edges
        self._others = {
            "wanted": Recorder(circuit.latches["balancing"].arcs[0][0][1]).edges,
            "both": Recorder(logic.balancer.both_ask).edges,
            "powered": Recorder(logic.front.powered).edges,
        }
        self._high = {
            f"BAL{circuit.first_cell + number}": Recorder(circuit.above(cell, "vbal")).edges
            for number, cell in enumerate(logic.front.cells, 1)
        }

    def chatter(self, stimulus: Stimulus, trace: Trace, until_ns: int) -> Iterator[Failure]:
        """The first time on each pin that it went off with nothing to stop it."""
        stops = {
            pin: [at_ns for (_, was), (at_ns, _) in pairwise(trace.get(pin, ())) if was == "1"]
            for pin in self._high
        }
        if not any(stops.values()):
            return
        changes = [(time_ns, "") for time_ns, _ in stimulus]
        signals = {**self._states, **self._others, **self._high, "inputs": changes}
        spans = list(spans_of(signals, until_ns))
        starts = [(start_ns, "") for start_ns, _, _ in spans]
        for pin, times_ns in stops.items():
            for time_ns in times_ns:
                since_ns = max(time_ns - self._lag_ns, 0)
                first, last = index_at(starts, max(since_ns - 1, 0)), index_at(starts, time_ns)
                if not any(
                    self._may_stop(pin, levels, changed=start_ns >= since_ns)
                    for start_ns, _, levels in spans[first : last + 1]
                ):
                    text = f"{pin} went off although nothing had happened that can stop it"
                    yield _failure(time_ns, pin, text, "balancing.release")
                    break

    def _may_stop(self, pin: str, levels: _Levels, changed: bool) -> bool:
        if levels["both"] != "0" or levels["powered"] != "1":
            return True
        if levels["wanted"] == levels[pin] == "1":
            return False
        return changed or any(levels[name] == EITHER for name in self._states)


def _failure(time_ns: int, pin: str, text: str, clause: str) -> Failure:
    return Failure(time_ns, pin, "glitch", f"At {show_time(time_ns)}, {text}", clause)
