"""One chip, put together: which latch holds which output off."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from packguard._chip.circuit import Circuit
from packguard._chip.logic import NO, Signal, any_of
from packguard._chip.names import latch_name
from packguard._chip.rules import protections, states
from packguard._chip.rules.balancing import Balancer
from packguard._chip.rules.controls import Controls
from packguard._chip.rules.frontend import FrontEnd


@dataclass(frozen=True)
class Hold:
    """A reason for an output to be off: the latch called `name`, or else what `text` says."""

    circuit: Circuit
    name: str
    active: Signal
    text: str = ""
    clause: str = ""
    follows: bool = False
    """It begins only together with another of the output's holds, or at power-up."""


@dataclass(frozen=True)
class Output:
    on: Signal
    holds: Sequence[Hold]


class ChipLogic:
    """`above` is the next chip up in a cascade. `outputs` numbers BAL pins through the stack."""

    outputs: dict[str, Output]

    def __init__(self, c: Circuit, front: FrontEnd, above: ChipLogic | None) -> None:
        self.circuit = c
        self.front = front
        self.above = above
        from_above = (above.outputs["CO"].on, above.outputs["DO"].on) if above else None
        self.controls = Controls(c, front, from_above)
        self._make_latches()
        self._no_supply = Hold(
            c, "supply", ~front.powered, "VDD is below its minimum", "supply.brownout"
        )
        self.outputs = {"CO": self._charge(), "DO": self._discharge()}
        self.outputs |= {"DO_PWM": self._pwm(), "CCHG": self._charger_signal()}
        self.balancer = self._make_balancer() if c.has("vbal") else None
        for index in range(c.cells):
            self.outputs[f"BAL{c.first_cell + index + 1}"] = self._bleed(index)

    def _make_latches(self) -> None:
        c, front, options = self.circuit, self.front, self.circuit.options
        load_gone = front.vm_low | self.controls.dctl
        overdischarge = protections.overdischarge(c, front, load_gone)
        self.asleep = states.sleep(c, front, overdischarge)
        self.discharging = states.discharging(c, front)
        self.latched = {
            "overcharge": protections.overcharge(c, front),
            "overdischarge": overdischarge,
            "overcurrent": protections.overcurrent(c, front, load_gone),
            "charge_overcurrent": protections.charge_overcurrent(c, front, self.asleep),
            "charge_hot": protections.temperature(c, front, "charge_hot", "tcot", load_gone),
            "charge_cold": protections.temperature(c, front, "charge_cold", "tcut", load_gone),
            "discharge_hot": protections.temperature(c, front, "discharge_hot", "tdot", load_gone),
            "discharge_cold": protections.temperature(
                c, front, "discharge_cold", "tdut", load_gone
            ),
            "open_wire": protections.open_wire(c, front, load_gone),
            "low_voltage": protections.low_voltage(c, front),
        }
        discharge_temperature = ["discharge_hot", "discharge_cold"]
        self._like_open_wire = ["open_wire"]
        if options.low_voltage_acts_as_open_wire:
            self._like_open_wire.append("low_voltage")
        self._stop_charge = ["charge_overcurrent", "open_wire", "low_voltage"]
        if options.discharge_temperature_stops_charge:
            self._stop_charge += discharge_temperature
        self._stop_discharge = ["overdischarge", "overcurrent", *self._like_open_wire]
        self._locking = list(self._stop_discharge)
        if c.switch("temperature_load_lock"):
            self._locking += discharge_temperature
        self._stop_discharge += discharge_temperature
        if options.charge_overcurrent_stops_discharge:
            self._stop_discharge.append("charge_overcurrent")

    def _any(self, names: Sequence[str]) -> Signal:
        return any_of(*(self.latched[name] for name in names))

    def _output(self, holds: Sequence[Hold]) -> Output:
        live = [hold for hold in (self._no_supply, *holds) if not hold.active.is_always(NO)]
        return Output(~any_of(*(hold.active for hold in live)), live)

    def _charge(self) -> Output:
        c, front = self.circuit, self.front
        unless_discharging = ("overcharge", "charge_hot", "charge_cold")
        no_charger = c.where(c.has("vchg_rm"), ~c.promptly(front.charger_present))
        output = self._output(
            [
                *(
                    Hold(c, name, self.latched[name] & ~self.discharging)
                    for name in unless_discharging
                ),
                *(Hold(c, name, self.latched[name]) for name in self._stop_charge),
                Hold(c, "sleep", self.asleep & no_charger),
                Hold(c, "cctl", self.controls.cctl),
                Hold(c, "ctlc", self.controls.ctlc, "CTLC is in its off band", "control.ctlc"),
            ]
        )
        # Without a supply only 0 V charging turns CO on; but only VLV promises that it is off.
        charges_from_zero = c.promptly(c.waivable("supply.zero_volt", c.above(front.vdd, "v0v")))
        unpowered = c.unspecified(
            charges_from_zero,
            during=lambda: c.where(not c.has("vlv"), ~front.powered & ~charges_from_zero),
        )
        return Output(output.on | (~front.powered & unpowered), output.holds)

    def _discharge(self) -> Output:
        c = self.circuit
        stopped = self._any(self._stop_discharge)
        if c.options.load_lock:
            lock = Hold(c, "load_lock", self._load_lock(stopped), follows=True)
        else:
            lock = Hold(c, "late_return", states.late_return(c, stopped), follows=True)
        return self._output(
            [
                *(Hold(c, name, self.latched[name]) for name in self._stop_discharge),
                Hold(c, "dctl", self.controls.dctl),
                Hold(c, "ctld", self.controls.ctld, "CTLD is in its off band", "control.ctld"),
                lock,
            ]
        )

    def _load_lock(self, stopped: Signal) -> Signal:
        c = self.circuit
        locking = {f"{latch_name(name)} latched": self.latched[name] for name in self._locking}
        locking["CTLD turned DO off"] = self.controls.ctld
        if c.options.any_discharge_stop_may_lock:
            locking["a fault turned DO off"] = c.leniently(c.never, lambda: stopped)
        charge_only = self._any([name for name in self.latched if name not in self._stop_discharge])
        return states.load_lock(c, self.front, self.controls, locking, stopped, charge_only)

    def _pwm(self) -> Output:
        discharge = self.outputs["DO"]
        dctrl = Hold(self.circuit, "dctrl", self.controls.dctrl, "DCTRL is high", "control.dctrl")
        return Output(discharge.on & ~dctrl.active, [*discharge.holds, dctrl])

    def _charger_signal(self) -> Output:
        absent = Hold(
            self.circuit, "cchg", ~self.front.cchg, "no charger is present", "control.cchg"
        )
        return Output(self.front.cchg, [self._no_supply, absent])

    def _make_balancer(self) -> Balancer:
        inhibiting = self._any([*self._like_open_wire, "discharge_hot", "discharge_cold"])
        any_protection = self._any(list(self.latched))
        return Balancer(self.circuit, self.front, inhibiting | self.asleep, any_protection)

    def _bleed(self, index: int) -> Output:
        c, balancer = self.circuit, self.balancer
        if balancer is None:
            return Output(
                c.never, [Hold(c, "absent", c.always, "the part does not balance", "normal.on")]
            )
        return self._output(
            [
                Hold(c, "idle", ~balancer.running, "balancing is not running", "balancing.detect"),
                Hold(
                    c, "low", ~balancer.asks[index], "the cell is not above VBAL", "balancing.cells"
                ),
                Hold(
                    c,
                    "turn",
                    balancer.waits[index % 2],
                    "it is the other cells' turn",
                    "balancing.turns",
                ),
            ]
        )
