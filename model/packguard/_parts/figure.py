"""A datasheet figure with its limits, and the table rows that figures are made from."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from packguard._units import AMPERE, CELSIUS, OHM, SECOND, VOLT, Unit, parse


@dataclass(frozen=True)
class Meaning:
    """What a figure's name stands for. `sooner` is the limit at which a die reacts sooner."""

    symbol: str
    unit: Unit
    text: str
    sooner: str = "min"


def _delay(symbol: str, text: str) -> Meaning:
    return Meaning(symbol, SECOND, text)


# Figures that decide when a pin changes. A die has one value for each that its part has.
LOGIC = {
    "voc": Meaning("VOC", VOLT, "overcharge threshold"),
    "vocr": Meaning("VOCR", VOLT, "overcharge release", "max"),
    "vod": Meaning("VOD", VOLT, "over-discharge threshold", "max"),
    "vodr": Meaning("VODR", VOLT, "over-discharge release"),
    "vbal": Meaning("VBAL", VOLT, "balancing threshold"),
    "vec1": Meaning("VEC1", VOLT, "over-current 1 threshold"),
    "vec2": Meaning("VEC2", VOLT, "over-current 2 threshold"),
    "vshr": Meaning("VSHR", VOLT, "short-circuit threshold"),
    "vcoc": Meaning("VCOC", VOLT, "charge over-current threshold", "max"),
    "vlv": Meaning("VLV", VOLT, "low-voltage inhibit threshold", "max"),
    "vow": Meaning("VOW", VOLT, "open-wire threshold", "max"),
    "vdch": Meaning("VDCH", VOLT, "discharge detection threshold"),
    "vld": Meaning("VLD", VOLT, "load detection threshold", "max"),
    "vchg_rm": Meaning("VCHG_RM", VOLT, "charger removal threshold"),
    "vctl_high": Meaning("VCTLH", VOLT, "control input is high above"),
    "vctl_low": Meaning("VCTLL", VOLT, "control input is low below"),
    "vctl_band": Meaning("VCTLx", VOLT, "CTLC, CTLD: off band, above VSS and VDD"),
    "vdd_min": Meaning("VDD(min)", VOLT, "lowest working supply"),
    "v0v": Meaning("V0V", VOLT, "supply for 0 V charging"),
    "charge_hot": Meaning("TCOT", CELSIUS, "charge hot threshold"),
    "charge_hot_hyst": Meaning("TCOTR", CELSIUS, "charge hot hysteresis"),
    "charge_cold": Meaning("TCUT", CELSIUS, "charge cold threshold", "max"),
    "charge_cold_hyst": Meaning("TCUTR", CELSIUS, "charge cold hysteresis"),
    "discharge_hot": Meaning("TDOT", CELSIUS, "discharge hot threshold"),
    "discharge_hot_hyst": Meaning("TDOTR", CELSIUS, "discharge hot hysteresis"),
    "discharge_cold": Meaning("TDUT", CELSIUS, "discharge cold threshold", "max"),
    "discharge_cold_hyst": Meaning("TDUTR", CELSIUS, "discharge cold hysteresis"),
    "toc": _delay("tOC", "overcharge delay"),
    "treset": _delay("tRESET", "longest masked overcharge dip"),
    "tocr": _delay("tOCR", "overcharge release delay"),
    "tod": _delay("tOD", "over-discharge delay"),
    "todr": _delay("tODR", "over-discharge release delay"),
    "tec1": _delay("tEC1", "over-current 1 delay"),
    "tec2": _delay("tEC2", "over-current 2 delay"),
    "tshort": _delay("tSHORT", "short-circuit delay"),
    "tecr": _delay("tECR", "over-current release delay"),
    "tcoc": _delay("tCOC", "charge over-current delay"),
    "tcocr": _delay("tCOCR", "charge over-current release delay"),
    "tbal": _delay("tBAL", "balancing start delay"),
    "tbal_turn": _delay("tTURN", "balancing turn of odd or even cells"),
    "tllr": _delay("tLLR", "load lock release delay"),
    "tslp": _delay("tSLP", "sleep delay"),
    "tcot": _delay("tCOT", "charge hot delay"),
    "tcotr": _delay("tCOTR", "charge hot release delay"),
    "tcut": _delay("tCUT", "charge cold delay"),
    "tcutr": _delay("tCUTR", "charge cold release delay"),
    "tdot": _delay("tDOT", "discharge hot delay"),
    "tdotr": _delay("tDOTR", "discharge hot release delay"),
    "tdut": _delay("tDUT", "discharge cold delay"),
    "tdutr": _delay("tDUTR", "discharge cold release delay"),
    "tlv": _delay("tLV", "low-voltage inhibit delay"),
    "tlvr": _delay("tLVR", "low-voltage release delay"),
    "tow": _delay("tOW", "open-wire delay"),
    "towr": _delay("tOWR", "open-wire release delay"),
    "tdch": _delay("tDCH", "discharge detection delay"),
    "tcctl": _delay("tCCTL", "CCTL filter delay"),
    "tdctl": _delay("tDCTL", "DCTL filter delay"),
}

# The rest of the electrical tables.
OTHER = {
    "tbal_off": _delay("tBAL(off)", "balancing stop delay"),
    "iopr": Meaning("IOPR", AMPERE, "supply current, awake"),
    "isleep": Meaning("ISLEEP", AMPERE, "supply current, asleep"),
    "icell": Meaning("ICELL", AMPERE, "current into a cell input"),
    "rvm": Meaning("RVMVSS", OHM, "VM to VSS"),
    "rbal": Meaning("RBAL", OHM, "internal bleed resistance"),
    "vout_high": Meaning("VOH", VOLT, "gate output high, where VDD allows"),
    "vout_drop": Meaning("VDD-VOH", VOLT, "gate output high, below a low VDD"),
    "vout_low": Meaning("VOL", VOLT, "gate output low"),
    "rout_high": Meaning("ROH", OHM, "gate output pull-up (CW1073: DO_PWM)"),
    "rout_low": Meaning("ROL", OHM, "gate output pull-down (CW1073: DO_PWM)"),
    "ico_low": Meaning("ICO", AMPERE, "CO current while low"),
    "ido_high": Meaning("IDOH", AMPERE, "DO current while high"),
    "ido_low": Meaning("IDOL", AMPERE, "DO current while low"),
}

MEANINGS = LOGIC | OTHER


@dataclass(frozen=True)
class Figure:
    """A figure's limits in its unit's internal steps; `assumed` lists those the source lacks."""

    name: str
    min: int
    typ: int
    max: int
    source: str
    assumed: tuple[str, ...] = ()

    @property
    def meaning(self) -> Meaning:
        return MEANINGS[self.name]

    def scaled(self, factor: Fraction) -> Figure:
        low, typical, high = (round(value * factor) for value in (self.min, self.typ, self.max))
        return replace(self, min=low, typ=typical, max=high)


@dataclass(frozen=True)
class Row:
    """A table row as `min typ max unit`, with a number in brackets if it is our assumption.

    Where the catalogue or the board picks the typical value, the row has `+` in its place and the
    limits are offsets from it, or `*` and they are multiples of it.
    """

    text: str
    source: str = "electrical table"

    @property
    def follows_choice(self) -> bool:
        return self.text.split()[1] in "+*"

    @lru_cache(maxsize=2048)  # noqa: B019 - rows are constants, so keeping them leaks nothing
    def figure(self, name: str, choice: int = 0, chosen_by: str = "") -> Figure:
        *numbers, unit_text = self.text.split()
        columns = zip(("min", "typ", "max"), numbers, strict=True)
        assumed = tuple(column for column, number in columns if number.startswith("("))
        low, middle, high = (number.strip("()") for number in numbers)

        def value(number: str) -> int:
            if middle == "*":
                return round(choice * Fraction(number))
            return choice + parse(f"{number} {unit_text}", MEANINGS[name].unit)

        typical = choice if self.follows_choice else value(middle)
        source = f"{chosen_by}; {self.source}" if chosen_by else self.source
        return Figure(name, value(low), typical, value(high), source, assumed)
