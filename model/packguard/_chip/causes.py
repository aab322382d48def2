"""What holds each pin off over a whole run, in a word or two: for plots and wave viewers."""

from __future__ import annotations

from packguard._chip.kernel import Module
from packguard._chip.logic import YES
from packguard._chip.netlist import Netlist
from packguard._chip.rules.outputs import Hold, Output
from packguard._chip.why import all_holds
from packguard._trace import Trace, record

_WORDS = {"late_return": "load_lock", "cchg": "no_charger", "supply": "no_supply"}


def record_causes(netlist: Netlist) -> Trace:
    """Call it before the run, which fills in the edges. A pin that is on has the empty cause."""
    return {
        pin: _Causes(netlist, output).edges
        for pin, output in netlist.outputs.items()
        if not pin.startswith("BAL")
    }


class _Causes(Module):
    def __init__(self, netlist: Netlist, output: Output) -> None:
        super().__init__(netlist.kernel)
        self._on = output.on.wakes(self)
        self._holds = list(all_holds(netlist, output))
        for hold in self._holds:
            hold.active.wakes(self)
        self.edges: list[tuple[int, str]] = []

    def evaluate(self) -> None:
        active = [hold for hold in self._holds if hold.active.value == YES]
        if active and active[0].name == "supply":
            del active[1:]
        words = () if self._on.value == YES else dict.fromkeys(map(_word, active))
        record(self.edges, self.kernel.now_ns, "+".join(words))


def _word(hold: Hold) -> str:
    """The three over-current levels share a latch, so it goes by the one that set it."""
    if hold.name == "overcurrent" and (cause := hold.circuit.latches[hold.name].cause):
        return cause.arc.clause.partition(".")[0]
    return _WORDS.get(hold.name, hold.name)
